package org.archimax.api;

/** A generator that knows its derivatives, which densities and likelihoods need. Immutable and thread-safe. */
public interface SmoothGenerator extends Generator, Derivatives {
    /**
     * Inverts ψ and takes its slope there, once for every value of a density. Override it to share work between the
     * two.
     *
     * @param logU the arguments, in (−∞, 0)
     * @param logT receives log t for t = ψ⁻¹(u)
     * @param logSlope receives log |ψ′(t)|
     * @param n how many
     */
    default void logInverseAndSlope(double[] logU, double[] logT, double[] logSlope, int n) {
        logInverse(logU, logT, n);
        logDerivatives(1, 1, logT, new double[][] {logSlope}, n);
    }

    /**
     * Finds each t at which ψ⁽ᵏ⁾(s + t) / ψ⁽ᵏ⁾(s) has a given value, if the family has a closed form for it. The
     * inverse Rosenblatt transform then needs no search.
     *
     * @param order k, at least 1
     * @param logS log s
     * @param logRatio the logarithms of the values, which are negative
     * @param logT receives log t; never one of the inputs
     * @param n how many
     * @return whether there is such a form
     */
    default boolean invertDerivativeRatio(int order, double[] logS, double[] logRatio, double[] logT, int n) {
        return false;
    }
}
