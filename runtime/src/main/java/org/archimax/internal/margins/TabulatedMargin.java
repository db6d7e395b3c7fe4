package org.archimax.internal.margins;

import org.archimax.numerics.OctaveTable;

/** A continuous margin whose samples take their quantiles from a table, with twelve digits. */
public final class TabulatedMargin implements MarginDistribution {
    private final MarginDistribution exact;
    /** Its argument is the probability below a quantile, or minus that above it, whichever is smaller. */
    private final OctaveTable table;

    /** The table reaches down to a tail probability of 2 to minus this power. */
    public TabulatedMargin(MarginDistribution exact, int octaves) {
        this.exact = exact;
        table = new OctaveTable(tail -> tail < 0 ? exact.upperQuantile(-tail) : exact.quantile(tail), -octaves, -1);
    }

    @Override
    public void quantiles(double[] values, int n) {
        for (int i = 0; i < n; i++) {
            values[i] -= Math.rint(values[i]);
        }
        table.replace(values, n);
    }

    @Override
    public double cdf(double x) {
        return exact.cdf(x);
    }

    @Override
    public double survival(double x) {
        return exact.survival(x);
    }

    @Override
    public boolean smoothBetween(double a, double b) {
        return exact.smoothBetween(a, b);
    }

    @Override
    public double logDensity(double x) {
        return exact.logDensity(x);
    }

    @Override
    public double quantile(double p) {
        return exact.quantile(p);
    }

    @Override
    public double upperQuantile(double q) {
        return exact.upperQuantile(q);
    }

    @Override
    public double mean() {
        return exact.mean();
    }

    @Override
    public double tailIndex(boolean upper) {
        return exact.tailIndex(upper);
    }
}
