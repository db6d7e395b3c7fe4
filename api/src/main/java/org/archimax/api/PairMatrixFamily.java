package org.archimax.api;

import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;

/**
 * A hierarchical d-norm family in which one parameter describes each pair of variables. As a number it holds for the
 * pairs that meet at a node, and as a matrix it has an entry for each pair. A fit can then estimate a whole matrix,
 * pair by pair.
 */
public interface PairMatrixFamily extends DNormFamily {
    /** {@return the name of that parameter} */
    String pairParameter();

    /**
     * {@return the valid matrix that is nearest to some estimates, with its diagonal}
     *
     * @param estimates a symmetric matrix of values in range, whose diagonal means nothing
     * @param precisions the reciprocal of each estimate's variance
     */
    double[][] nearestValid(double[][] estimates, double[][] precisions);

    /**
     * {@return the rank correlations that a node may give in place of the pairs' parameter} Each key, such as
     * {@code tau}, has the function that turns a value in [−1, 1] into that parameter.
     */
    default Map<String, DoubleUnaryOperator> rankCorrelations() {
        return Map.of();
    }

    /**
     * {@return the condition on the matrix under some key} With it the runtime repairs rounding, names the variables at
     * fault in an invalid matrix, and follows {@code nearest: true}.
     */
    default Optional<MatrixConstraint> constraint(String key) {
        return Optional.empty();
    }
}
