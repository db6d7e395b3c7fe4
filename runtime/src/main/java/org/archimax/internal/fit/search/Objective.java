package org.archimax.internal.fit.search;

import java.util.Optional;
import java.util.function.UnaryOperator;

/** The function of a template's coordinates that an estimator maximises. */
public interface Objective {
    /**
     * The gradient, and a positive semi-definite stand-in for minus the Hessian.
     *
     * @param curvature that stand-in for the first coordinates, which are usually all
     * @param stepOfRest solves with it for the other coordinates
     */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    record Slope(double[] gradient, double[][] curvature, UnaryOperator<double[]> stepOfRest) {
        public Slope(double[] gradient, double[][] curvature) {
            this(gradient, curvature, UnaryOperator.identity());
        }
    }

    /** The value, or −∞ where the model is not valid. */
    double value(double[] z);

    /** Each row's log-likelihood at a point, if the value is the sum of those and was last taken there. */
    default Optional<double[]> lastRows(double[] z) {
        return Optional.empty();
    }

    /** What the value has been lowered by, to shrink the estimates. */
    default double penalty(double[] z) {
        return 0;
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

    /** A point that is moved along one coordinate. */
    static double[] shifted(double[] z, int k, double step) {
        double[] shifted = z.clone();
        shifted[k] += step;
        return shifted;
    }
}
