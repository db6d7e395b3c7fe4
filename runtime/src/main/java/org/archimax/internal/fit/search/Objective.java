package org.archimax.internal.fit.search;

import java.util.Optional;

/** The function of a template's coordinates that an estimator maximises. */
interface Objective {
    /** The gradient, and a positive semi-definite stand-in for minus the Hessian. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    record Slope(double[] gradient, double[][] curvature) {}

    /** The value, or −∞ where the model is not valid. */
    double value(double[] z);

    /** Each row's term of the value, before its weight; empty if the value is no sum over rows. */
    default double[] rowValues(double[] z) {
        return new double[0];
    }

    /** The gradient and curvature at the point whose value was taken last. */
    Slope slope(double[] z);

    /** The covariance of the estimate in the coordinates that are free; empty if the data do not determine them. */
    Optional<double[][]> covariance(double[] z, int[] free);

    /**
     * Whether the objective is a sum of squares, whose own curvature is good enough that the search need not learn a
     * better one.
     */
    default boolean leastSquares() {
        return false;
    }

    /** How far values near this one differ by simulation noise alone. */
    default double noise(double value) {
        return 0;
    }

    /** The search stops when it expects to gain less than this. */
    default double resolution() {
        return 0;
    }
}
