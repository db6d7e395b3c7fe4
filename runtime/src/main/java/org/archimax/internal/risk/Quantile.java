package org.archimax.internal.risk;

import java.io.Serializable;

/**
 * A sample quantile: the least value that is exceeded by rows with at most some total weight.
 *
 * @param lower the quantile for a tail that is heavier by some standard deviations of its weight
 * @param upper that for a tail that is lighter by as much
 * @param tail the weight of the tail, which is n (1 − level)
 * @param variance the variance of the weight beyond the true quantile, which is n p (1 − p) in a plain sample
 */
record Quantile(double value, double lower, double upper, double tail, double variance) implements Serializable {
    /** The standard deviations between the value and each end, in a quantile whose error is wanted. */
    static final double REACH = 2;

    /** It needs no estimate of the density (Woodruff 1952). */
    double standardError() {
        return Double.isFinite(lower) && Double.isFinite(upper)
                ? (upper - lower) / (2 * REACH)
                : Double.POSITIVE_INFINITY;
    }

    /** The number of rows in the tail of a plain sample that would be as precise. */
    double effectiveRows(long rows) {
        double share = tail / rows;
        return rows * Math.min(share, 1 - share) * gain(rows);
    }

    /** The factor by which the variance is below that of a plain sample. */
    double gain(long rows) {
        return tail * (1 - tail / rows) / variance;
    }

    /**
     * The bandwidth for a regression on the sum at this quantile. Of k rows in the tail it takes about k^(4/5), as is
     * best for a local linear fit (Fan and Gijbels 1996). It is 0 where the sum has an atom.
     */
    double bandwidth() {
        return standardError() * Math.max(REACH, Math.pow(tail * tail / variance, 0.3));
    }
}
