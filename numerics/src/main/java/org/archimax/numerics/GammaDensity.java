package org.archimax.numerics;

import org.apache.commons.numbers.gamma.LogGamma;

/** The density of the logarithm of a gamma variable. */
public final class GammaDensity {
    /** From this shape on, the plain formula would lose three digits, and Stirling's series has fifteen. */
    private static final double LARGE_SHAPE = 1000;

    private GammaDensity() {}

    /** The log of the density of log G at y, for the shape a: a y − exp(y) − log Γ(a). */
    public static double logAt(double y, double logShape) {
        double shape = Math.exp(logShape);
        if (shape < LARGE_SHAPE) {
            return shape * y - Math.exp(y) - LogGamma.value(1 + shape) + logShape;
        }
        double gap = y - logShape;
        return -shape * (Math.expm1(gap) - gap)
                + 0.5 * (logShape - Math.log(2 * Math.PI))
                - (1 - 1 / (30 * shape * shape)) / (12 * shape);
    }
}
