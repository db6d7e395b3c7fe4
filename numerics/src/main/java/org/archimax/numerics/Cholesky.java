package org.archimax.numerics;

/**
 * The factor L of a positive semi-definite matrix L Lᵀ. Unlike the decompositions of Commons Math it takes singular
 * matrices and keeps the factor triangular in the order given, which conditioning needs. Immutable.
 */
public final class Cholesky {
    /** A pivot below this share of its diagonal entry counts as zero. */
    private static final double SINGULAR = 1e-12;

    private final double[][] lower;
    private final boolean semiDefinite;
    private final boolean singular;

    /** Factors a symmetric matrix, of which it reads the lower triangle. */
    public Cholesky(double[][] matrix) {
        int n = matrix.length;
        lower = new double[n][];
        boolean valid = true;
        boolean deficient = false;
        for (int i = 0; i < n; i++) {
            double[] row = new double[i + 1];
            lower[i] = row;
            for (int j = 0; j < i; j++) {
                double rest = matrix[i][j] - dot(row, lower[j], j);
                if (lower[j][j] > 0) {
                    row[j] = rest / lower[j][j];
                } else {
                    valid &= rest * rest <= 4 * SINGULAR * matrix[i][i] * matrix[j][j];
                }
            }
            double pivot = matrix[i][i] - dot(row, row, i);
            valid &= pivot >= -1e-8 * matrix[i][i] && matrix[i][i] >= 0;
            deficient |= !(pivot > SINGULAR * matrix[i][i]);
            row[i] = pivot > SINGULAR * matrix[i][i] ? Math.sqrt(pivot) : 0;
        }
        semiDefinite = valid;
        singular = deficient;
    }

    /** Σ_{k &lt; n} a_k b_k, in four chains that overlap in the processor. */
    public static double dot(double[] a, double[] b, int n) {
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        int k = 0;
        for (; k < n - 3; k += 4) {
            s0 += a[k] * b[k];
            s1 += a[k + 1] * b[k + 1];
            s2 += a[k + 2] * b[k + 2];
            s3 += a[k + 3] * b[k + 3];
        }
        for (; k < n; k++) {
            s0 += a[k] * b[k];
        }
        return (s0 + s1) + (s2 + s3);
    }

    /** Row i of L, of length i + 1. The caller must not change it. */
    public double[] row(int i) {
        return lower[i];
    }

    /** Whether the matrix is positive semi-definite, to rounding. If not, the factor means nothing. */
    public boolean semiDefinite() {
        return semiDefinite;
    }

    /** Whether the matrix lacks full rank. */
    public boolean singular() {
        return singular;
    }

    /** Replaces the first columns of x, which hold n vectors, by those of L⁻¹ x. */
    public void solve(double[][] x, int count, int n) {
        for (int i = 0; i < count; i++) {
            Columns.scale(-1, x[i], x[i], n);
            Columns.addCombination(lower[i], x, i, x[i], n);
            Columns.scale(-1 / lower[i][i], x[i], x[i], n);
        }
    }

    /**
     * The same with the transpose of that leading part of L. After {@link #solve}, it completes the product with the
     * inverse of the matrix.
     */
    public void solveTransposed(double[][] x, int count, int n) {
        double[] column = new double[count];
        double[][] later = new double[count][];
        for (int i = count - 1; i >= 0; i--) {
            for (int k = i + 1; k < count; k++) {
                column[k - i - 1] = -lower[k][i];
                later[k - i - 1] = x[k];
            }
            Columns.addCombination(column, later, count - 1 - i, x[i], n);
            Columns.scale(1 / lower[i][i], x[i], x[i], n);
        }
    }

    /** The inverse of a matrix of full rank. */
    public double[][] inverse() {
        int n = lower.length;
        double[][] inverse = new double[n][n];
        for (int i = 0; i < n; i++) {
            inverse[i][i] = 1;
        }
        solve(inverse, n, n);
        solveTransposed(inverse, n, n);
        return inverse;
    }

    /** The log of the determinant of the matrix's first rows and columns. */
    public double logDeterminant(int count) {
        double sum = 0;
        for (int i = 0; i < count; i++) {
            sum += 2 * Math.log(lower[i][i]);
        }
        return sum;
    }
}
