package org.archimax.internal.margins;

/** The law of 10^Y for a continuous Y with light tails. The mean and the index of the upper tail are given. */
public record PowerOfTenMargin(MarginDistribution exponent, double mean, double upperIndex)
        implements MarginDistribution {
    @Override
    public double cdf(double x) {
        return x <= 0 ? 0 : exponent.cdf(Math.log10(x));
    }

    @Override
    public double survival(double x) {
        return x <= 0 ? 1 : exponent.survival(Math.log10(x));
    }

    @Override
    public double logDensity(double x) {
        return x <= 0 ? Double.NEGATIVE_INFINITY : exponent.logDensity(Math.log10(x)) - Math.log(x * Math.log(10));
    }

    @Override
    public double quantile(double p) {
        return Math.pow(10, exponent.quantile(p));
    }

    @Override
    public double upperQuantile(double q) {
        return Math.pow(10, exponent.upperQuantile(q));
    }

    @Override
    public double tailIndex(boolean upper) {
        return upper ? upperIndex : 0;
    }
}
