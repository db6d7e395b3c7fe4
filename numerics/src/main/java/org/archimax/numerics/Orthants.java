package org.archimax.numerics;

/**
 * The probabilities P(X ≤ h, Y ≤ k) of a standard t or normal pair, to the few digits that a search needs. The derivative by
 * the correlation is elementary (Plackett 1954; Genz 2004), and is integrated from a correlation of −1 by the tanh-sinh rule.
 * With t = √((1 + ρ) / (1 − ρ)) and q = (1 + t²) ((h + k)² / t² + (h − k)²) / 4, the integrand in t is
 * (1 + q / ν)^(−ν / 2) / (π (1 + t²)). All terms are positive, so a tiny probability keeps its digits. It belongs to one thread.
 */
final class Orthants {
    /** Farther ends are cut to this, so that q stays finite. */
    private static final double FARTHEST = 1e100;

    /** A pair that needs a finer rule than this lies so far out that it counts for nothing in a search. */
    private static final int MAX_HALVINGS = 5;

    /** Terms are kept within this distance of the peak on the log scale, so that they neither overflow nor slow down as subnormals. */
    private static final double LARGEST_LOG = 300;

    private final double nu;
    private final Scratch scratch;

    /** For each point: (h + k)² / 4, (h − k)² / 4, the end of the range of t, and the least q in that range. */
    private final double[] sum;

    private final double[] gap;
    private final double[] end;
    private final double[] least;

    /** The logs of the probabilities under a correlation of −1. */
    private final double[] logOpposed;

    /** Takes boxes for which {@link #are} holds. A variable that is bounded below is mirrored. */
    Orthants(double nu, double[][] low, double[][] high, double[] correlations, int n, Scratch scratch) {
        this.nu = nu;
        this.scratch = scratch;
        sum = scratch.doubles(n);
        gap = scratch.doubles(n);
        end = scratch.doubles(n);
        least = scratch.doubles(n);
        double[][] between = scratch.columns(2, n);
        for (int i = 0; i < n; i++) {
            double h = Math.max(-FARTHEST, Math.min(FARTHEST, Math.min(high[0][i], -low[0][i])));
            double k = Math.max(-FARTHEST, Math.min(FARTHEST, Math.min(high[1][i], -low[1][i])));
            boolean alike = (high[0][i] <= -low[0][i]) == (high[1][i] <= -low[1][i]);
            double rho = alike ? correlations[i] : -correlations[i];
            sum[i] = (h + k) * (h + k) / 4;
            gap[i] = (h - k) * (h - k) / 4;
            end[i] = Math.sqrt((1 + rho) / (1 - rho));
            double square = end[i] * end[i];
            least[i] = gap[i] * square * square > sum[i]
                    ? Math.max(h * h, k * k)
                    : (1 + square) * (sum[i] / square + gap[i]);
            between[0][i] = -k;
            between[1][i] = h;
        }
        logOpposed = new StudentIntervals(StudentTables.of(nu), between[0], between[1], n, scratch).logProbability;
    }

    /** Whether some boxes have two variables, each with an infinite end. */
    static boolean are(double[][] low, double[][] high, int n) {
        boolean all = low.length == 2;
        for (int i = 0; i < n && all; i++) {
            all = Math.max(high[0][i], -low[0][i]) > Double.MAX_VALUE
                    && Math.max(high[1][i], -low[1][i]) > Double.MAX_VALUE;
        }
        return all;
    }

    /** Writes the logs of the probabilities, and the relative error of each that misses the tolerance. */
    void logProbabilities(double reach, double allowedChange, double[] out, double[] errors, int n) {
        double[] logPeak = scratch.doubles(n);
        logKernel(least, scratch.filled(0, n), logPeak, n);
        double[] opposed = scratch.doubles(n);
        Columns.subtract(logOpposed, logPeak, opposed, n);
        Columns.atLeast(opposed, -LARGEST_LOG, opposed, n);
        Columns.atMost(opposed, LARGEST_LOG, opposed, n);
        Exp.exp(opposed, opposed, n);
        double[] integrals = scratch.filled(0, n);
        int[] open = Vectors.indices(n);
        int count = n;
        for (int halvings = 0; halvings <= MAX_HALVINGS && count > 0; halvings++) {
            double[] added = newNodes(open, count, halvings, reach);
            int left = 0;
            for (int p = 0; p < count; p++) {
                int i = open[p];
                double before = integrals[i];
                integrals[i] = before / 2 + added[p];
                double change = Math.abs(integrals[i] - before) / (integrals[i] + opposed[i]);
                boolean done = halvings > 1 && change < allowedChange;
                errors[i] = done ? 0 : Math.min(1, change);
                open[left] = i;
                left += done ? 0 : 1;
            }
            count = left;
        }
        Columns.add(integrals, opposed, out, n);
        Log.log(out, out, n);
        Columns.add(out, logPeak, out, n);
        Columns.max(out, logOpposed, out, n);
    }

    /** For each open point, the sum over the nodes that one halving of the rule's step adds. */
    private double[] newNodes(int[] open, int n, int halvings, double reach) {
        double[] sums = scratch.filled(0, n);
        double step = Math.scalb(1.0, -halvings);
        int last = (int) (reach / step);
        try (Scratch own = Scratch.open()) {
            double[] terms = own.doubles(n);
            double[] weights = own.doubles(n);
            double[] floor = own.doubles(n);
            for (int node = -last; node <= last; node++) {
                if (halvings == 0 || node % 2 != 0) {
                    double u = 1 / (1 + Math.exp(-Math.PI * Math.sinh(node * step)));
                    fill(open, u, step * Math.cosh(node * step) * u * (1 - u), terms, floor, weights, n);
                    logKernel(terms, floor, terms, n);
                    Columns.atLeast(terms, -LARGEST_LOG, terms, n);
                    Exp.exp(terms, terms, n);
                    Columns.multiply(terms, weights, terms, n);
                    Columns.add(sums, terms, sums, n);
                }
            }
        }
        return sums;
    }

    private void fill(int[] open, double u, double weight, double[] q, double[] floor, double[] weights, int n) {
        for (int p = 0; p < n; p++) {
            int i = open[p];
            double square = u * u * end[i] * end[i];
            floor[p] = least[i];
            q[p] = Math.max(least[i], (1 + square) * (sum[i] / square + gap[i]));
            weights[p] = weight * end[i] / (1 + square);
        }
    }

    /** The log of (1 + q / ν)^(−ν / 2), less that at another q. */
    private void logKernel(double[] q, double[] other, double[] out, int n) {
        if (Double.isInfinite(nu)) {
            Columns.combine(-0.5, q, 0.5, other, 0, out, n);
            return;
        }
        for (int i = 0; i < n; i++) {
            out[i] = (nu + q[i]) / (nu + other[i]);
        }
        Log.log(out, out, n);
        Columns.scale(-nu / 2, out, out, n);
    }
}
