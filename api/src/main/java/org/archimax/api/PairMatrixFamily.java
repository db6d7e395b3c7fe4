package org.archimax.api;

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
}
