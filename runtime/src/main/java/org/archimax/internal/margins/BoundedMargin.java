package org.archimax.internal.margins;

import java.util.function.DoubleUnaryOperator;
import org.archimax.numerics.Quadrature;

/**
 * A variable that is held between two bounds, as a loss is by a policy limit. All probability beyond a bound becomes an
 * atom on it. An infinite bound is no bound.
 */
public record BoundedMargin(MarginDistribution free, double minimum, double maximum) implements MarginDistribution {
    /** The mean leaves out the values beyond this tail probability, and is integrated to this share of their range. */
    private static final double FAR_TAIL = 1e-14;

    private static final double TOLERANCE = 1e-12;

    /**
     * The steps of a count keep the quadrature from converging. Past this share of the range, the mean counts as
     * unknown.
     */
    private static final double LARGEST_ERROR = 1e-5;

    @Override
    public double cdf(double x) {
        return x < minimum ? 0 : x >= maximum ? 1 : free.cdf(x);
    }

    @Override
    public double survival(double x) {
        return x < minimum ? 1 : x >= maximum ? 0 : free.survival(x);
    }

    @Override
    public double below(double x) {
        return x <= minimum ? 0 : x > maximum ? 1 : free.below(x);
    }

    @Override
    public double mass(double x) {
        if (x < minimum || x > maximum || Double.isInfinite(x)) {
            return 0;
        }
        return x == minimum ? free.cdf(x) : free.mass(x) + (x == maximum ? free.survival(x) : 0);
    }

    @Override
    public boolean smoothBetween(double a, double b) {
        return a > minimum && b < maximum && free.smoothBetween(a, b);
    }

    @Override
    public double logDensity(double x) {
        return x < minimum || x > maximum ? Double.NEGATIVE_INFINITY : free.logDensity(x);
    }

    private double held(double x) {
        return Math.max(minimum, Math.min(maximum, x));
    }

    @Override
    public double quantile(double p) {
        return held(free.quantile(p));
    }

    @Override
    public void quantiles(double[] values, int n) {
        free.quantiles(values, n);
        for (int i = 0; i < n; i++) {
            values[i] = held(values[i]);
        }
    }

    @Override
    public double mean() {
        if (Double.isInfinite(maximum)) {
            return free.mean() + integral(free::cdf, Math.min(minimum, free.quantile(FAR_TAIL)), minimum);
        }
        return quantile(FAR_TAIL) + integral(this::survival, quantile(FAR_TAIL), quantile(1 - FAR_TAIL));
    }

    private static double integral(DoubleUnaryOperator f, double a, double b) {
        Quadrature.Integral integral = Quadrature.integrate(f, a, b, TOLERANCE * (b - a));
        return integral.error() > LARGEST_ERROR * (b - a) ? Double.NaN : integral.value();
    }

    @Override
    public double tailIndex(boolean upper) {
        return Double.isFinite(upper ? maximum : minimum) ? 0 : free.tailIndex(upper);
    }
}
