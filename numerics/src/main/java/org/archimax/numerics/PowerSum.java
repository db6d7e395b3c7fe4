package org.archimax.numerics;

/**
 * Evaluates polynomials with non-negative coefficients at a column of x, in log scale. It applies Horner's rule to x or
 * to 1 / x, whichever is at most 1, which saves an exponential for each term. It lasts as long as its scope.
 */
final class PowerSum {
    /** The widest ratio of two coefficients, as a logarithm, for which Horner's rule is used. */
    private static final double SPAN = 300;
    /** With such coefficients, only the first term counts below this log x. */
    private static final double FLOOR = -340;

    private final double[] logX;
    private final int n;
    private final double[] small;
    private final double[] inverted;
    private final double[] logAbove;
    private final double[] logBelow;

    PowerSum(double[] logX, int n, Scratch scratch) {
        this.logX = logX;
        this.n = n;
        small = scratch.doubles(n);
        inverted = scratch.doubles(n);
        logAbove = scratch.doubles(n);
        logBelow = scratch.doubles(n);
        Columns.positive(logX, inverted, n);
        Columns.atLeast(logX, 0, logAbove, n);
        Columns.scale(-1, logX, logBelow, n);
        Columns.atLeast(logBelow, 0, logBelow, n);
        Columns.combine(-1, logAbove, -1, logBelow, 0, small, n);
        Columns.atLeast(small, FLOOR, small, n);
        Exp.exp(small, small, n);
    }

    /** out = log Σ_{k = 1..degree} exp(logCoefficients[k − 1]) x^k. */
    void log(double[] logCoefficients, int degree, double[] out) {
        double least = Double.POSITIVE_INFINITY;
        double most = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < degree; k++) {
            least = Math.min(least, logCoefficients[k]);
            most = Math.max(most, logCoefficients[k]);
        }
        try (Scratch scratch = Scratch.open()) {
            if (most - least <= SPAN) {
                int padded = (degree + 3) & ~3;
                double[] rising = scratch.filled(0, padded);
                double[] falling = scratch.filled(0, padded);
                double[] other = scratch.doubles(n);
                Columns.affine(1, logCoefficients, -least, rising, degree);
                Exp.exp(rising, rising, degree);
                for (int k = 0; k < degree; k++) {
                    falling[k] = rising[degree - 1 - k];
                }
                Columns.polynomial(rising, padded, small, out, n);
                Columns.polynomial(falling, padded, small, other, n);
                Columns.blend(inverted, other, out, n);
                Log.log(out, out, n);
                Columns.combine(degree, logAbove, -1, logBelow, least, other, n);
                Columns.add(out, other, out, n);
            } else {
                double[][] powers = scratch.columns(degree, n);
                for (int k = 1; k <= degree; k++) {
                    Columns.scale(k, logX, powers[k - 1], n);
                }
                LogSum.weighted(logCoefficients, powers, 0, degree, out, n);
            }
        }
    }
}
