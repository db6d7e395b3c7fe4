package org.archimax.numerics;

import java.util.random.RandomGenerator;

/**
 * The probability that a normal or t vector with standard margins lies in a box. Few variables are integrated by
 * {@link BoxQuadrature}, and many are estimated by {@link BoxSimulation}. Both sum positive terms in log scale, so that
 * a tiny probability keeps its relative accuracy. The degrees of freedom ν are infinite for a normal vector, and the
 * ends of an interval may be infinite.
 */
public final class BoxProbability {
    /** The most variables that quadrature takes. Each one multiplies its work by about a hundred. */
    public static final int MAX_EXACT = 3;

    /** The most variables for which quadrature costs no more than a rough estimate. */
    public static final int MAX_QUICK = 2;

    /** The tolerance of such a quadrature, whose caller takes it as exact. */
    private static final double TEN_DIGITS = 1e-10;

    private BoxProbability() {}

    /**
     * Writes the logs of the probabilities of n boxes of up to {@link #MAX_EXACT} variables, and the relative error of
     * each that misses the tolerance. It takes a column of each end for each variable, and overwrites them.
     */
    public static void logExact(
            double nu,
            double[][] low,
            double[][] high,
            double[][] correlations,
            double tolerance,
            double[] out,
            double[] errors,
            int n) {
        int m = low.length;
        try (Scratch scratch = Scratch.open()) {
            double[][] pairs = Vectors.columns(
                    m * (m - 1) / 2,
                    k -> scratch.filled(m == 2 ? correlations[0][1] : correlations[(k + 1) % 3][(k + 2) % 3], n));
            new BoxQuadrature(nu, low, high, pairs, tolerance, true).logProbabilities(out, errors, n);
        }
    }

    /**
     * The log of an unbiased estimate for one box of any size, from a number of random points. Up to {@link #MAX_QUICK}
     * variables it is exact, and draws nothing.
     */
    public static double logEstimate(
            double nu, double[] low, double[] high, double[][] correlations, int points, RandomGenerator random) {
        if (low.length > MAX_QUICK) {
            return new BoxSimulation(nu, low, high, correlations).logProbability(points, random);
        }
        double[] log = new double[1];
        if (low.length > 0) {
            logExact(
                    nu,
                    Vectors.columns(low.length, j -> new double[] {low[j]}),
                    Vectors.columns(low.length, j -> new double[] {high[j]}),
                    correlations,
                    TEN_DIGITS,
                    log,
                    new double[1],
                    1);
        }
        return log[0];
    }
}
