package org.archimax.frailty;

import org.apache.commons.numbers.gamma.LogGamma;
import org.apache.commons.numbers.gamma.RegularizedGamma;
import org.archimax.numerics.Student;

/** The logarithm of a gamma quantile, which stays finite where the quantile itself underflows. */
final class GammaQuantile {
    /** Below this log x, the first term of the series is the whole distribution function. */
    private static final double LOG_TINY = -36;

    /** Newton's method squares the error, so a step this short leaves about twelve digits. */
    private static final double LAST_STEP = 1e-6;

    private GammaQuantile() {}

    /** Newton's method on the log of the smaller tail, which is concave in log x and so converges from any start. */
    static double log(double shape, double p) {
        double logGamma = LogGamma.value(shape);
        double small = (Math.log(p) + logGamma + Math.log(shape)) / shape;
        if (small < LOG_TINY) {
            return small;
        }
        // The approximation of Wilson and Hilferty, unless the series gives a larger start.
        double cubeRoot = 1 - 1 / (9 * shape) + Student.normalQuantile(p) / Math.sqrt(9 * shape);
        double y = cubeRoot > 0 ? Math.max(small, Math.log(shape) + 3 * Math.log(cubeRoot)) : small;
        double sign = p < 0.5 ? 1 : -1;
        double wanted = Math.log(Math.min(p, 1 - p));
        for (int tries = 0; tries < 100; tries++) {
            double x = Math.exp(y);
            double logTail =
                    Math.log(p < 0.5 ? RegularizedGamma.P.value(shape, x) : RegularizedGamma.Q.value(shape, x));
            double step = sign * (wanted - logTail) * Math.exp(logTail - (shape * y - x - logGamma));
            y += Math.max(-2, Math.min(1, step));
            if (Math.abs(step) * Math.sqrt(1 + shape) < LAST_STEP) {
                break;
            }
        }
        return y;
    }
}
