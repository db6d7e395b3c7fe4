package org.archimax.internal.estimation;

import java.util.Optional;

/** What an estimator maximises over the box of a template. */
interface Criterion {
    /** The gradient, and a positive semi-definite stand-in for minus the Hessian. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    record Slope(double[] gradient, double[][] curvature) {}

    /** The value, or −∞ where the model is not valid. */
    double value(double[] z);

    /** The slope at the point whose value was taken last. */
    Slope slope(double[] z);

    /** The covariance of the estimate in the coordinates that are free; empty if the data do not determine them. */
    Optional<double[][]> covariance(double[] z, int[] free);

    /** Whether the stand-in is good enough near the maximum that it needs no secant updates. */
    default boolean leastSquares() {
        return false;
    }

    /** How far values near this one differ by simulation noise alone. */
    default double noise(double value) {
        return 0;
    }

    /** A predicted gain below this is no gain. */
    default double resolution() {
        return 0;
    }
}
