package org.archimax.internal.margins;

import org.apache.commons.statistics.distribution.ContinuousDistribution;

/** A distribution from Commons Statistics, shifted and scaled. */
record LibraryMargin(ContinuousDistribution standard, double location, double scale, double tailIndex)
        implements MarginDistribution {

    @Override
    public double cdf(double x) {
        return standard.cumulativeProbability((x - location) / scale);
    }

    @Override
    public double survival(double x) {
        return standard.survivalProbability((x - location) / scale);
    }

    @Override
    public double logDensity(double x) {
        return standard.logDensity((x - location) / scale) - Math.log(scale);
    }

    @Override
    public double quantile(double p) {
        return location
                + scale
                        * (p > 0.5
                                ? standard.inverseSurvivalProbability(1 - p)
                                : standard.inverseCumulativeProbability(p));
    }

    @Override
    public double mean() {
        return location + scale * standard.getMean();
    }

    @Override
    public double tailIndex(boolean upper) {
        return upper || Double.isInfinite(standard.getSupportLowerBound()) ? tailIndex : 0;
    }
}
