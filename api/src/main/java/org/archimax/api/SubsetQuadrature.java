package org.archimax.api;

import java.util.Optional;
import java.util.OptionalDouble;

/**
 * A stable tail dependence function that one deterministic quadrature gives for all subsets of some variables at once.
 * Results come in an array whose index has bit k set if the subset holds {@code variables[k]}. Index 0 is not used.
 */
public interface SubsetQuadrature extends SmoothStdf {
    /**
     * {@return log |D_B ℓ(x)| for every subset B}
     *
     * @param logX log x_j for each variable, finite
     * @param variables the variables to differentiate by, in rising order
     */
    double[] logPartials(double[] logX, int[] variables);

    /**
     * {@return for every subset S, the log of the mean number of Poisson points that lie within the intervals of just
     * the variables in S, and beyond all other intervals; or empty if the quadrature cannot reach this point} A point
     * gives variable j the value Γ / W_j, where Γ has the Lebesgue measure. Joint tail probabilities are positive sums
     * of products of these masses.
     *
     * @param logX the log of the start of each variable's interval, which is −∞ for 0
     * @param logLength the log of each interval's length, which is −∞ outside {@code variables}
     * @param variables those whose intervals have a length, in rising order
     */
    Optional<double[]> logMasses(double[] logX, double[] logLength, int[] variables);

    /**
     * {@return the work of one quadrature in evaluations of the normal cdf, or empty if it is that of a simple
     * integral}
     *
     * @param derivatives how many variables it differentiates by; 0 for ℓ itself
     */
    OptionalDouble work(int derivatives);

    /**
     * {@return the same function as quick unbiased estimates, which suit a simulation better; or empty if this one is
     * quick}
     */
    Optional<SmoothStdf> rough();
}
