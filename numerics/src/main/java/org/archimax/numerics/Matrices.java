package org.archimax.numerics;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.NonPositiveDefiniteMatrixException;
import org.apache.commons.math3.linear.RealMatrix;

/** The small symmetric matrices of a search and of its standard errors. */
public final class Matrices {
    private Matrices() {}

    public static double[] times(double[][] matrix, double[] vector) {
        return Arrays.stream(matrix)
                .mapToDouble(row -> Cholesky.dot(row, vector, vector.length))
                .toArray();
    }

    public static double[][] select(double[][] matrix, int[] indices) {
        return Arrays.stream(indices)
                .mapToObj(i ->
                        Arrays.stream(indices).mapToDouble(j -> matrix[i][j]).toArray())
                .toArray(double[][]::new);
    }

    /** The inner products of columns. */
    public static double[][] gram(double[][] columns) {
        double[][] gram = new double[columns.length][columns.length];
        for (int a = 0; a < columns.length; a++) {
            for (int b = 0; b <= a; b++) {
                gram[a][b] = Cholesky.dot(columns[a], columns[b], columns[a].length);
                gram[b][a] = gram[a][b];
            }
        }
        return gram;
    }

    /** The sample covariance of columns. */
    public static double[][] covariance(double[][] columns) {
        return gram(Vectors.columns(columns.length, k -> {
            double[] column = columns[k];
            double scale = 1 / Math.sqrt(column.length - 1.0);
            double[] centred = new double[column.length];
            Columns.affine(
                    scale, column, -scale * Arrays.stream(column).average().orElseThrow(), centred, column.length);
            return centred;
        }));
    }

    /** The inverse of a matrix plus a share of its diagonal; empty unless that is clearly positive definite. */
    public static Optional<RealMatrix> inverse(double[][] matrix, double ridge) {
        int p = matrix.length;
        double[] scale = new double[p];
        Arrays.setAll(scale, k -> 1 / Math.sqrt(matrix[k][k]));
        double[][] unit = new double[p][p];
        for (int a = 0; a < p; a++) {
            for (int b = 0; b < p; b++) {
                unit[a][b] = (matrix[a][b] + matrix[b][a]) / 2 * (scale[a] * scale[b]) + (a == b ? ridge : 0);
                if (!Double.isFinite(unit[a][b])) {
                    return Optional.empty();
                }
            }
        }
        try {
            RealMatrix diagonal = MatrixUtils.createRealDiagonalMatrix(scale);
            RealMatrix inverse = new CholeskyDecomposition(
                            new Array2DRowRealMatrix(unit, false), 1e-8, ridge > 0 ? 0 : 1e-8)
                    .getSolver()
                    .getInverse();
            return Optional.of(diagonal.multiply(inverse).multiply(diagonal));
        } catch (NonPositiveDefiniteMatrixException singular) {
            return Optional.empty();
        }
    }

    /** Solves a positive semi-definite system, with no step in the null space of the matrix. */
    public static double[] solveRegularised(double[][] matrix, double[] right) {
        double largest = IntStream.range(0, right.length)
                .mapToDouble(k -> matrix[k][k])
                .max()
                .orElse(0);
        for (int k = 0; k < right.length; k++) {
            matrix[k][k] += 1e-12 * largest + 1e-100;
        }
        for (double ridge = 1e-8; ridge < 100 && right.length > 0; ridge *= 100) {
            Optional<RealMatrix> inverse = inverse(matrix, ridge);
            if (inverse.isPresent()) {
                return inverse.get().operate(right);
            }
        }
        return new double[right.length];
    }

    /** The sandwich covariance H⁻¹ Σ H⁻¹ / n, for the mean Hessian H and the covariance Σ of the rows' influences. */
    public static Optional<double[][]> sandwich(double[][] hessian, double[][] influences, double n) {
        RealMatrix meat = new Array2DRowRealMatrix(covariance(influences), false);
        return inverse(hessian, 0)
                .map(bread -> bread.multiply(meat)
                        .multiply(bread)
                        .scalarMultiply(1 / n)
                        .getData());
    }

    /**
     * A covariance in which each variance is raised to that of another, where that is larger. The correlations stay.
     */
    public static double[][] atLeast(double[][] covariance, double[][] other) {
        double[] scale = IntStream.range(0, covariance.length)
                .mapToDouble(k -> covariance[k][k] > 0 ? Math.sqrt(Math.max(1, other[k][k] / covariance[k][k])) : 1)
                .toArray();
        return IntStream.range(0, scale.length)
                .mapToObj(a -> IntStream.range(0, scale.length)
                        .mapToDouble(b -> scale[a] * scale[b] * covariance[a][b])
                        .toArray())
                .toArray(double[][]::new);
    }

    /** The product of two square matrices. */
    public static double[][] product(double[][] left, double[][] right) {
        double[][] product = new double[left.length][left.length];
        for (int a = 0; a < left.length; a++) {
            Columns.addCombination(left[a], right, left.length, product[a], left.length);
        }
        return product;
    }

    /** The square matrix with an entry for each row and column. */
    public static double[][] of(int size, Entry entry) {
        double[][] matrix = new double[size][size];
        for (int a = 0; a < size; a++) {
            for (int b = 0; b < size; b++) {
                matrix[a][b] = entry.at(a, b);
            }
        }
        return matrix;
    }

    /** Gives one entry of a matrix. */
    @FunctionalInterface
    public interface Entry {
        double at(int row, int column);
    }
}
