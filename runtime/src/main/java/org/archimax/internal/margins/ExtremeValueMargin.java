package org.archimax.internal.margins;

import org.archimax.numerics.LogScale;

/**
 * The two laws of extremes, in terms of y = (1 + ξ (x − location) / scale)^(−1/ξ): the generalised extreme-value law, F
 * = exp(−y), for {@code maxima}; otherwise the generalised Pareto law, F = 1 − y.
 */
public record ExtremeValueMargin(boolean maxima, double location, double scale, double shape)
        implements MarginDistribution {
    private double logY(double x) {
        double z = (x - location) / scale;
        double logY = shape == 0 ? -z : -LogScale.log1p(Math.max(-1, shape * z)) / shape;
        return maxima ? logY : Math.min(0, logY);
    }

    /** The x with this log y. */
    double at(double logY) {
        return location + scale * (shape == 0 ? -logY : LogScale.expm1(-shape * logY) / shape);
    }

    @Override
    public double cdf(double x) {
        return maxima ? Math.exp(-Math.exp(logY(x))) : 0 - LogScale.expm1(logY(x));
    }

    @Override
    public double survival(double x) {
        return maxima ? 0 - LogScale.expm1(-Math.exp(logY(x))) : Math.exp(logY(x));
    }

    @Override
    public double logDensity(double x) {
        double logY = logY(x);
        if (Double.isInfinite(logY) || (!maxima && x < location)) {
            return Double.NEGATIVE_INFINITY;
        }
        return (1 + shape) * logY - Math.log(scale) - (maxima ? Math.exp(logY) : 0);
    }

    @Override
    public double quantile(double p) {
        return at(maxima ? Math.log(-Math.log(p)) : LogScale.log1p(-p));
    }

    @Override
    public double upperQuantile(double q) {
        return at(maxima ? Math.log(-LogScale.log1p(-q)) : Math.log(q));
    }

    @Override
    public double mean() {
        if (shape >= 1) {
            return Double.POSITIVE_INFINITY;
        }
        if (!maxima) {
            return location + scale / (1 - shape);
        }
        double eulerGamma = 0.5772156649015329;
        return location
                + scale
                        * (Math.abs(shape) < 1e-8
                                ? eulerGamma
                                : Math.expm1(org.apache.commons.math3.special.Gamma.logGamma(1 - shape)) / shape);
    }

    @Override
    public double tailIndex(boolean upper) {
        return upper ? shape : 0;
    }
}
