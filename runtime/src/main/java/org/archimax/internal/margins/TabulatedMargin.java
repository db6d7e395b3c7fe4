package org.archimax.internal.margins;

import org.archimax.numerics.Columns;
import org.archimax.numerics.OctaveTable;
import org.archimax.numerics.Scratch;

/** A continuous margin whose samples take their quantiles from a table for each tail, with twelve digits. */
final class TabulatedMargin implements MarginDistribution {
    private final MarginDistribution exact;
    private final OctaveTable[] tails;

    /** The tables reach down to a tail probability of 2 to minus this power. */
    TabulatedMargin(MarginDistribution exact, int octaves) {
        this.exact = exact;
        tails = new OctaveTable[] {
            new OctaveTable(tail -> exact.quantile(1 - tail), -octaves, -1),
            new OctaveTable(exact::quantile, -octaves, -1)
        };
    }

    @Override
    public void quantiles(double[] values, int n) {
        try (Scratch scratch = Scratch.open()) {
            // In a loop of its own, the minimum is vectorised.
            double[] tail = scratch.doubles(n);
            for (int i = 0; i < n; i++) {
                tail[i] = Math.min(values[i], 1 - values[i]);
            }
            for (int i = 0; i < n; i++) {
                values[i] = tails[Columns.negative(values[i] - 0.5)].at(tail[i]);
            }
        }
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
    public double logDensity(double x) {
        return exact.logDensity(x);
    }

    @Override
    public double quantile(double p) {
        return exact.quantile(p);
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
