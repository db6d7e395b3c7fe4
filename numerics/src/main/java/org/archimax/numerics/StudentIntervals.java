package org.archimax.numerics;

import java.util.stream.IntStream;

/**
 * One interval of a t or normal variable for each of n points: its probability, and the quantiles within it. An
 * interval is mirrored if most of it lies above 0, so that no probability is near 1 at both ends. Its arrays last as
 * long as the scope that they are borrowed from.
 */
public final class StudentIntervals {
    /** The log of each interval's probability. */
    public final double[] logProbability;

    private final StudentTables tables;

    /** −1 for a mirrored interval, and otherwise 1. */
    private final double[] sign;

    /** The log of the cdf at the upper end, and the log of the share of that which lies below the lower end. */
    private final double[] logTop;

    private final double[] logShareBelow;

    /** Takes the ends, which may be infinite. */
    public StudentIntervals(StudentTables tables, double[] low, double[] high, int n, Scratch scratch) {
        this.tables = tables;
        sign = scratch.doubles(n);
        logTop = scratch.doubles(n);
        logShareBelow = scratch.doubles(n);
        logProbability = scratch.doubles(n);
        for (int i = 0; i < n; i++) {
            sign[i] = low[i] > -high[i] ? -1 : 1;
            logShareBelow[i] = Math.min(low[i], -high[i]);
            logTop[i] = Math.min(high[i], -low[i]);
        }
        tables.logCdf(logTop, logTop, n);
        tables.logTails(logShareBelow, logShareBelow, n);
        for (int i = 0; i < n; i++) {
            // The kernels are slower below −354, where a share counts for nothing.
            logShareBelow[i] =
                    low[i] < high[i] && logTop[i] > logShareBelow[i] ? Math.max(-300, logShareBelow[i] - logTop[i]) : 0;
        }
        Log.log1mExp(logShareBelow, logProbability, n);
        Columns.add(logProbability, logTop, logProbability, n);
    }

    /**
     * The values that lie the share u of the way through the intervals of some points, from either end. The output may
     * be u.
     */
    public void quantiles(int[] points, double[] u, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] below = scratch.doubles(n);
            for (int k = 0; k < n; k++) {
                below[k] = logShareBelow[points[k]];
            }
            Exp.exp(below, below, n);
            for (int k = 0; k < n; k++) {
                out[k] = below[k] + u[k] * (1 - below[k]);
            }
        }
        Log.log(out, out, n);
        for (int k = 0; k < n; k++) {
            out[k] += logTop[points[k]];
        }
        tables.quantiles(out, out, n);
        for (int k = 0; k < n; k++) {
            out[k] *= sign[points[k]];
        }
    }

    /** The same for the first n points. */
    public void quantiles(double[] u, double[] out, int n) {
        quantiles(IntStream.range(0, n).toArray(), u, out, n);
    }
}
