package org.archimax.toolkit;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The Taylor coefficients of a function of t, each as a sign and a logarithm, so that they stay in range at any t and
 * order.
 */
final class Series {
    final double[] logs;
    final double[] signs;
    /** The relative size of the errors that are added on purpose, to see how far they grow. */
    private final double noise;

    Series(int order, double noise) {
        logs = new double[order + 1];
        signs = new double[order + 1];
        this.noise = noise;
        Arrays.fill(logs, Double.NEGATIVE_INFINITY);
    }

    /** A series like this one with another value, whose other coefficients are 0 so far. */
    Series startingAt(ScaledComplex value) {
        Series next = new Series(logs.length - 1, noise);
        next.set(0, value.re(), value.logScale());
        return next;
    }

    void set(int k, double factor, double logScale) {
        logs[k] = factor == 0 ? Double.NEGATIVE_INFINITY : logScale + Math.log(Math.abs(factor));
        signs[k] = Math.signum(factor);
        if (noise > 0 && factor != 0 && Double.isFinite(logs[k])) {
            double wobble =
                    (short) (((Double.doubleToLongBits(logs[k]) + k + 1) * 0x9e3779b97f4a7c15L) >>> 48) / 32768.0;
            logs[k] += noise * Math.max(1, Math.abs(logs[k])) * wobble;
        }
    }

    /**
     * Sets coefficient k to the sum over j of weight(j) a_j b_(k − j), divided by the value of a series if one is
     * given.
     */
    void convolve(int k, int from, IntToDoubleFunction weight, Series a, Series b, @Nullable Series divisor) {
        double top = Double.NEGATIVE_INFINITY;
        for (int j = from; j <= k; j++) {
            top = Math.max(top, a.logs[j] + b.logs[k - j]);
        }
        double sum = 0;
        for (int j = from; j <= k; j++) {
            double sign = a.signs[j] * b.signs[k - j];
            sum += sign == 0 ? 0 : sign * weight.applyAsDouble(j) * Math.exp(a.logs[j] + b.logs[k - j] - top);
        }
        set(k, divisor == null ? sum : sum * divisor.signs[0], divisor == null ? top : top - divisor.logs[0]);
    }

    /** Sets coefficient k to the sum of those of two series. */
    void add(int k, Series a, Series b) {
        double top = Math.max(a.logs[k], b.logs[k]);
        set(
                k,
                top == Double.NEGATIVE_INFINITY
                        ? 0
                        : a.signs[k] * Math.exp(a.logs[k] - top) + b.signs[k] * Math.exp(b.logs[k] - top),
                top);
    }

    /** Whether all coefficients after the first two are 0. */
    boolean isLinear() {
        return Arrays.stream(signs, 2, signs.length).allMatch(sign -> sign == 0);
    }
}
