package org.archimax.api;

/**
 * The condition that makes a symmetric matrix a valid parameter. Every principal submatrix of a valid matrix is valid.
 */
public interface MatrixConstraint {
    /** {@return whether a matrix is valid} */
    boolean holds(double[][] matrix);

    /** {@return the valid matrix with the same diagonal and the least sum of squared differences from a matrix} */
    double[][] nearest(double[][] matrix);

    /** {@return what a valid matrix is, such as "positive semi-definite"} */
    String description();
}
