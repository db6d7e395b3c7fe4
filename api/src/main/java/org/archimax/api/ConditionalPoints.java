package org.archimax.api;

import java.util.random.RandomGenerator;

/**
 * A d-norm generator that can draw a Poisson point of which some entries are known. With it, samples given several
 * values of one block are exact and fast (Dombry, Éyi-Minko and Ribatet 2013). A point gives variable j the value y_j =
 * Γ / W_j, where Γ has the Lebesgue measure, and E_j is the smallest y_j of all points.
 */
public interface ConditionalPoints extends WeightedDraws {
    /**
     * {@return the points with y_j = x_j in some variables and y_j &gt; x_j in some others} The runtime asks this for
     * every subset of the given variables, and draws from few of them.
     *
     * @param logX log x_j for each variable, finite in these two sets and not to be read outside them
     * @param equal the variables whose values the point has, in rising order; not empty
     * @param above the variables whose values it stays above, in rising order
     */
    Points points(double[] logX, int[] equal, int[] above);

    /** The law of such a point. Thread-safe. */
    interface Points {
        /**
         * {@return the log of their intensity, or of an unbiased estimate of it} It is |D_B ℓ(x)| for the set B of
         * equal variables, with x = 0 outside the two sets.
         *
         * @param effort the draws that an estimate may use
         */
        double logIntensity(Effort effort);

        /**
         * Draws one.
         *
         * @param random the random stream
         * @param logY receives log y_j, which may be ∞, for every variable outside the two sets; its other entries mean
         *     nothing
         */
        void draw(RandomGenerator random, double[] logY);
    }
}
