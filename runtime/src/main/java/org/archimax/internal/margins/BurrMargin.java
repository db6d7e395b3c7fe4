package org.archimax.internal.margins;

import org.archimax.numerics.LogScale;

/** Burr's law of type XII, P(X &gt; x) = (1 + (x / scale)^γ)^−α. With α = 1 it is the log-logistic law. */
public record BurrMargin(double alpha, double gamma, double scale) implements MarginDistribution {
    private double logSurvival(double x) {
        return x <= 0 ? 0 : -alpha * LogScale.log1pExp(gamma * Math.log(x / scale));
    }

    private double at(double logSurvival) {
        double depth = -logSurvival / alpha;
        return scale * Math.exp((depth + LogScale.log1mExp(-depth)) / gamma);
    }

    @Override
    public double cdf(double x) {
        return 0 - LogScale.expm1(logSurvival(x));
    }

    @Override
    public double survival(double x) {
        return Math.exp(logSurvival(x));
    }

    @Override
    public double logDensity(double x) {
        return x <= 0 || Double.isInfinite(x)
                ? Double.NEGATIVE_INFINITY
                : Math.log(alpha * gamma / x) - LogScale.log1pExp(-gamma * Math.log(x / scale)) + logSurvival(x);
    }

    @Override
    public double quantile(double p) {
        return at(LogScale.log1p(-p));
    }

    @Override
    public double upperQuantile(double q) {
        return at(Math.log(q));
    }

    @Override
    public double mean() {
        return alpha * gamma <= 1
                ? Double.POSITIVE_INFINITY
                : scale
                        * alpha
                        * Math.exp(org.apache.commons.math3.special.Beta.logBeta(alpha - 1 / gamma, 1 + 1 / gamma));
    }

    @Override
    public double tailIndex(boolean upper) {
        return upper ? 1 / (alpha * gamma) : 0;
    }
}
