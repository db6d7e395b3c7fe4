package org.archimax.internal.margins;

import org.apache.commons.statistics.distribution.ContinuousDistribution;

/** A distribution from Commons Statistics, with the ξ of its unbounded tails. */
public record LibraryMargin(ContinuousDistribution law, double tailIndex) implements MarginDistribution {
    @Override
    public double cdf(double x) {
        return law.cumulativeProbability(x);
    }

    @Override
    public double survival(double x) {
        return law.survivalProbability(x);
    }

    @Override
    public double logDensity(double x) {
        return law.logDensity(x);
    }

    @Override
    public double quantile(double p) {
        return p > 0.5 ? upperQuantile(1 - p) : law.inverseCumulativeProbability(p);
    }

    @Override
    public double upperQuantile(double q) {
        return q > 0.5 ? quantile(1 - q) : law.inverseSurvivalProbability(q);
    }

    @Override
    public double mean() {
        return law.getMean();
    }

    @Override
    public double tailIndex(boolean upper) {
        return upper || Double.isInfinite(law.getSupportLowerBound()) ? tailIndex : 0;
    }
}
