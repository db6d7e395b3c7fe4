package org.archimax.api;

/** A generator that knows its derivatives, which densities and likelihoods need. Immutable and thread-safe. */
public interface SmoothGenerator extends Generator, Derivatives {
    /**
     * Inverts ψ and takes its slope there, once for every value of a density. Override it to share work between the two.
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
}
