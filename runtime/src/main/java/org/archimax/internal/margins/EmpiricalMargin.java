package org.archimax.internal.margins;

import org.jspecify.annotations.Nullable;

/**
 * A quantile function that is linear between knots. Beyond the end knots it is constant, or follows a generalised
 * Pareto law of the excess. Equal neighbouring quantiles make an atom, and equal neighbouring probabilities a gap in
 * which no value lies.
 */
public final class EmpiricalMargin implements MarginDistribution {
    private static final int CELLS = 1024;

    private final double[] p;
    private final double[] x;
    private final int last;
    private final @Nullable ExtremeValueMargin lower;
    private final @Nullable ExtremeValueMargin upper;
    /** The last knot before the start of each cell of probability. */
    private final int[] guide = new int[CELLS + 1];

    public EmpiricalMargin(
            double[] probabilities,
            double[] quantiles,
            @Nullable ExtremeValueMargin lower,
            @Nullable ExtremeValueMargin upper) {
        this.p = probabilities;
        this.x = quantiles;
        this.last = p.length - 1;
        this.lower = lower;
        this.upper = upper;
        for (int cell = 0, k = 0; cell <= CELLS; cell++) {
            while (k < last - 1 && p[k + 1] < (double) cell / CELLS) {
                k++;
            }
            guide[cell] = k;
        }
    }

    /** How many knots lie below a value, or also at it. */
    private int count(double value, boolean inclusive) {
        int low = 0;
        int high = x.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (x[middle] < value || (inclusive && x[middle] == value)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private double probability(double value, boolean inclusive) {
        int k = count(value, inclusive);
        if (k == 0) {
            return lower == null ? 0 : p[0] * lower.survival(x[0] - value);
        }
        if (k > last) {
            return 1 - beyond(value);
        }
        return p[k - 1] + (p[k] - p[k - 1]) * (value - x[k - 1]) / (x[k] - x[k - 1]);
    }

    private double beyond(double value) {
        return upper == null ? 0 : (1 - p[last]) * upper.survival(value - x[last]);
    }

    @Override
    public double cdf(double value) {
        return probability(value, true);
    }

    @Override
    public double below(double value) {
        return probability(value, false);
    }

    @Override
    public double survival(double value) {
        return value >= x[last] ? beyond(value) : 1 - cdf(value);
    }

    /** The slope of the cdf between the nearest knots on either side. */
    @Override
    public double logDensity(double value) {
        if (value < x[0]) {
            return lower == null ? Double.NEGATIVE_INFINITY : Math.log(p[0]) + lower.logDensity(x[0] - value);
        }
        if (value > x[last]) {
            return upper == null ? Double.NEGATIVE_INFINITY : Math.log(1 - p[last]) + upper.logDensity(value - x[last]);
        }
        int from = Math.max(0, count(value, false) - 1);
        int to = Math.min(last, count(value, true));
        return Math.log((p[to] - p[from]) / (x[to] - x[from]));
    }

    @Override
    public double quantile(double u) {
        if (u <= p[0]) {
            return lower == null ? x[0] : x[0] - lower.at(Math.log(u / p[0]));
        }
        if (u >= p[last]) {
            return upper == null ? x[last] : x[last] + upper.at(Math.log((1 - u) / (1 - p[last])));
        }
        int k = guide[(int) (u * CELLS)];
        while (p[k + 1] < u) {
            k++;
        }
        return u == p[k + 1] ? x[k + 1] : x[k] + (x[k + 1] - x[k]) * ((u - p[k]) / (p[k + 1] - p[k]));
    }

    @Override
    public double mean() {
        double sum = p[0] * (x[0] - (lower == null ? 0 : lower.mean()))
                + (1 - p[last]) * (x[last] + (upper == null ? 0 : upper.mean()));
        for (int k = 0; k < last; k++) {
            sum += (p[k + 1] - p[k]) * (x[k] + x[k + 1]) / 2;
        }
        return sum;
    }

    @Override
    public double tailIndex(boolean upperSide) {
        ExtremeValueMargin tail = upperSide ? upper : lower;
        return tail == null ? 0 : tail.shape();
    }

    @Override
    public double mass(double value) {
        int first = count(value, false);
        int end = count(value, true);
        return first == end
                ? 0
                : (end > last && upper == null ? 1 : p[end - 1]) - (first == 0 && lower == null ? 0 : p[first]);
    }

    @Override
    public boolean smoothBetween(double a, double b) {
        return count(a, false) == count(b, true);
    }
}
