package org.archimax.stdf;

import java.util.Arrays;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.api.MatrixConstraint;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Vectors;

/**
 * The valid correlation, covariance and variogram matrices. The nearest one comes from alternating projections with
 * Dykstra's correction (Higham 2002; Glunt, Hayden, Hong and Wells 1990).
 */
enum DefiniteMatrices implements MatrixConstraint {
    POSITIVE("positive semi-definite"),
    VARIOGRAM("a valid variogram");

    private static final int MAX_ROUNDS = 200;

    /** The rounds end when no entry moves by more than this share of the largest. */
    private static final double SETTLED = 1e-9;

    /** The result is shrunk by this share towards a matrix of full rank, so that the model has a density. */
    private static final double SHRINKAGE = 1e-8;

    private final String description;

    DefiniteMatrices(String description) {
        this.description = description;
    }

    @Override
    public String description() {
        return description;
    }

    @Override
    public boolean holds(double[][] matrix) {
        boolean variogram = this == VARIOGRAM;
        return new Cholesky(
                        variogram
                                ? Matrices.of(matrix.length, (i, j) -> (matrix[i][0] + matrix[j][0] - matrix[i][j]) / 2)
                                : matrix)
                .semiDefinite();
    }

    @Override
    public double[][] nearest(double[][] matrix) {
        int d = matrix.length;
        double size = Arrays.stream(matrix)
                .flatMapToDouble(Arrays::stream)
                .map(Math::abs)
                .max()
                .orElseThrow();
        // The diagonal is an affine constraint, so Dykstra's correction amounts to a shift of the diagonal alone.
        double[] shift = new double[d];
        double[][] found = matrix;
        double change = size;
        for (int round = 0; round < MAX_ROUNDS && change > SETTLED * size; round++) {
            found = projected(Matrices.of(d, (i, j) -> matrix[i][j] + (i == j ? shift[i] : 0)));
            change = 0;
            for (int i = 0; i < d; i++) {
                shift[i] += matrix[i][i] - found[i][i];
                change = Math.max(change, Math.abs(matrix[i][i] - found[i][i]));
            }
        }
        double[][] valid = found;
        return Matrices.of(d, (i, j) -> {
            if (i == j) {
                return matrix[i][i];
            }
            double entry = valid[Math.max(i, j)][Math.min(i, j)];
            return this == VARIOGRAM
                    ? entry - (valid[i][i] + valid[j][j]) / 2 + SHRINKAGE * size
                    : (1 - SHRINKAGE)
                            * entry
                            * Math.sqrt(Math.max(0, matrix[i][i] * matrix[j][j])
                                    / (valid[i][i] * valid[j][j] + Double.MIN_NORMAL));
        });
    }

    /** The nearest matrix that is definite in the right way, with any diagonal. */
    private double[][] projected(double[][] matrix) {
        int d = matrix.length;
        double[] means = Vectors.of(d, i -> this == VARIOGRAM ? StatUtils.mean(matrix[i]) : 0);
        double mean = StatUtils.mean(means);
        EigenDecomposition eigen = new EigenDecomposition(new Array2DRowRealMatrix(
                Matrices.of(d, (i, j) -> matrix[Math.max(i, j)][Math.min(i, j)] - (means[i] + means[j]) + mean),
                false));
        double[][] projected = Matrices.of(d, (i, j) -> matrix[i][j]);
        for (int k : Vectors.where(d, one -> (this == VARIOGRAM) == (eigen.getRealEigenvalue(one) > 0))) {
            double[] vector = eigen.getEigenvector(k).toArray();
            for (int i = 0; i < d; i++) {
                Vectors.add(projected[i], -eigen.getRealEigenvalue(k) * vector[i], vector);
            }
        }
        return projected;
    }
}
