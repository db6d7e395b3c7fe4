package org.archimax.internal.margins;

import org.apache.commons.statistics.distribution.ContinuousDistribution;

/** The law of location + scale × X for a continuous X. A negative scale mirrors it. */
public record ScaledMargin(MarginDistribution standard, double location, double scale) implements MarginDistribution {
    /** The same for a law with light tails from Commons Statistics. */
    public static ScaledMargin of(ContinuousDistribution standard, double location, double scale) {
        return new ScaledMargin(new LibraryMargin(standard, 0), location, scale);
    }

    private double z(double x) {
        return (x - location) / scale;
    }

    @Override
    public double cdf(double x) {
        return scale > 0 ? standard.cdf(z(x)) : standard.survival(z(x));
    }

    @Override
    public double survival(double x) {
        return scale > 0 ? standard.survival(z(x)) : standard.cdf(z(x));
    }

    @Override
    public double logDensity(double x) {
        return standard.logDensity(z(x)) - Math.log(Math.abs(scale));
    }

    @Override
    public double quantile(double p) {
        return location + scale * (scale > 0 ? standard.quantile(p) : standard.upperQuantile(p));
    }

    @Override
    public double upperQuantile(double q) {
        return location + scale * (scale > 0 ? standard.upperQuantile(q) : standard.quantile(q));
    }

    @Override
    public double mean() {
        return location + scale * standard.mean();
    }

    @Override
    public double tailIndex(boolean upper) {
        return standard.tailIndex(upper == scale > 0);
    }
}
