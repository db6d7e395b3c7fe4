package org.archimax.api;

import java.util.OptionalDouble;
import java.util.random.RandomGenerator;

/**
 * A random vector W ≥ 0 with E W_j = 1, called a d-norm generator. It defines the stable tail dependence function ℓ(x)
 * = E max_j x_j W_j. Immutable and thread-safe.
 *
 * <p>With draws of W alone, sampling is approximate and ℓ is simulated. Sampling is exact with a {@link #bound()},
 * {@link WeightedDraws} or a {@link DirectSampler}. {@link Stdf} adds ℓ, and {@link SmoothStdf} densities.
 */
public interface DNormGenerator {
    /** {@return the number of variables} */
    int dimension();

    /**
     * Draws W.
     *
     * @param random the random stream
     * @param w receives one value for each variable
     */
    void draw(RandomGenerator random, double[] w);

    /**
     * The array form of {@link #draw(RandomGenerator, double[])}. It may use the random numbers differently.
     *
     * @param random the random stream
     * @param w receives one column for each variable
     * @param n how many draws
     */
    default void draw(RandomGenerator random, double[][] w, int n) {
        double[] row = new double[dimension()];
        for (int i = 0; i < n; i++) {
            draw(random, row);
            for (int j = 0; j < row.length; j++) {
                w[j][i] = row[j];
            }
        }
    }

    /** {@return a number that no W_j exceeds, if there is one} */
    default OptionalDouble bound() {
        return OptionalDouble.empty();
    }
}
