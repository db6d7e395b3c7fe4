package org.archimax.internal.margins.families;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/**
 * The figures of a sorted column from which the search for a margin starts. The logs are those of its positive values.
 */
record SampleMoments(DoubleUnaryOperator quantiles, double mean, double sd, double logMean, double logSd) {
    static SampleMoments of(double[] sorted) {
        DescriptiveStatistics values = new DescriptiveStatistics(sorted);
        DescriptiveStatistics logs = new DescriptiveStatistics(
                Arrays.stream(sorted).filter(x -> x > 0).map(Math::log).toArray());
        return new SampleMoments(
                p -> sorted[(int) (p * sorted.length)],
                values.getMean(),
                values.getStandardDeviation(),
                logs.getMean(),
                logs.getStandardDeviation());
    }

    double quantile(double p) {
        return quantiles.applyAsDouble(p);
    }

    /**
     * The distance of the quartiles. Under a heavy tail the standard deviation says nothing of the bulk, so it serves
     * only where they are tied.
     */
    double spread() {
        return quantile(0.75) > quantile(0.25) ? quantile(0.75) - quantile(0.25) : sd;
    }

    /**
     * The ξ of a law of extremes, from three levels at which y = (1 + ξ z)^(−1/ξ) halves each time (Pickands 1975). It
     * is kept clear of 0 and of −1.
     */
    double extremeShape(double first, double second, double third) {
        double shape =
                Math.log((quantile(third) - quantile(second)) / (quantile(second) - quantile(first))) / Math.log(2);
        return Double.isFinite(shape) && Math.abs(shape) > 0.1 ? Math.max(-0.5, shape) : 0.1;
    }
}
