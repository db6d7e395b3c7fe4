package org.archimax.internal.margins;

import java.util.function.DoubleUnaryOperator;
import org.archimax.fault.PluginException;
import org.archimax.margin.MarginLaw;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Quadrature;

/** A plugin's margin. It names the plugin if that throws, or returns what cannot be right. */
public record PluginMargin(String name, MarginLaw law) implements MarginDistribution {
    /** A tail's index is the slope of its log quantile between these two probabilities. */
    private static final double NEAR = 1e-8;

    private static final double FAR = 1e-12;

    private double checked(String what, DoubleUnaryOperator function, double x, double lowest, double highest) {
        double value;
        try {
            value = function.applyAsDouble(x);
        } catch (RuntimeException | LinkageError e) {
            throw new PluginException("the margin family '" + name + "' threw " + e, e);
        }
        if (!(value >= lowest && value <= highest)) {
            throw new PluginException(
                    "the margin family '" + name + "' returned " + Decimal.of(value) + " as its " + what + " at "
                            + Decimal.of(x),
                    null);
        }
        return value;
    }

    @Override
    public double cdf(double x) {
        return Double.isInfinite(x) ? (x > 0 ? 1 : 0) : checked("cdf", law::cdf, x, 0, 1);
    }

    @Override
    public double survival(double x) {
        return Double.isInfinite(x) ? 1 - cdf(x) : checked("survival function", law::survival, x, 0, 1);
    }

    @Override
    public double logDensity(double x) {
        return Double.isInfinite(x)
                ? Double.NEGATIVE_INFINITY
                : checked("log-density", law::logDensity, x, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    @Override
    public double quantile(double p) {
        return checked("quantile", law::quantile, p, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    @Override
    public double mean() {
        return Math.max(tailIndex(true), tailIndex(false)) > 0.5
                ? Double.NaN
                : Quadrature.towardsZero(
                                p -> quantile(p) + quantile(1 - Math.max(p, 0x1p-53)),
                                0.5,
                                1e-9 * (quantile(0.75) - quantile(0.25)))
                        .value();
    }

    @Override
    public double tailIndex(boolean upper) {
        DoubleUnaryOperator excess = p -> Math.abs(quantile(upper ? 1 - p : p) - quantile(0.5));
        return Math.log(excess.applyAsDouble(FAR) / excess.applyAsDouble(NEAR)) / Math.log(NEAR / FAR);
    }
}
