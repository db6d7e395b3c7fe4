package org.archimax.internal.fit.search;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Vectors;

/**
 * The covariance of some estimates. A variance of 0 means that it is unknown. Immutable; callers must not change its
 * arrays.
 *
 * @param leading the matrix of the first estimates, which are all of them unless they are very many
 * @param others the variances of the others
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record Covariance(double[][] leading, double[] others) {
    /** The most estimates whose matrix is kept whole. Its size grows with their square. */
    static final int MAX_WHOLE = 500;

    /** The step of the differences of the delta method. They involve no data, so it can be short. */
    private static final double DELTA_STEP = 1e-7;

    public Covariance(double[][] matrix) {
        this(matrix, new double[0]);
    }

    static Covariance unknown(int size) {
        return new Covariance(new double[0][], new double[size]);
    }

    /** The covariance of which a matrix is the part at some places, and the rest is unknown. */
    static Covariance at(int[] places, double[][] matrix, int size) {
        double[][] whole = new double[size][size];
        for (int a = 0; a < places.length; a++) {
            for (int b = 0; b < places.length; b++) {
                whole[places[a]][places[b]] = matrix[a][b];
            }
        }
        return new Covariance(whole);
    }

    /**
     * The inner products of one vector for each estimate. The matrix of a given number of first ones is always kept.
     */
    static Covariance ofInnerProducts(List<double[]> vectors, int atLeast) {
        int kept = vectors.size() <= MAX_WHOLE ? vectors.size() : atLeast;
        return new Covariance(
                Matrices.gram(vectors.subList(0, kept).toArray(double[][]::new)),
                Vectors.of(vectors.size() - kept, k -> Vectors.dot(vectors.get(kept + k), vectors.get(kept + k))));
    }

    int size() {
        return leading.length + others.length;
    }

    double variance(int k) {
        double variance = k < leading.length ? leading[k][k] : others[k - leading.length];
        return variance > 0 && Double.isFinite(variance) ? variance : 0;
    }

    public double[] errors() {
        return Vectors.of(size(), k -> Math.sqrt(variance(k)));
    }

    /** The same with the outer product of a bias added, which makes it the matrix of mean squared errors. */
    Covariance withBias(double[] bias) {
        int m = leading.length;
        return new Covariance(
                Matrices.of(m, (a, b) -> leading[a][b] + bias[a] * bias[b]),
                Vectors.of(others.length, k -> others[k] + bias[m + k] * bias[m + k]));
    }

    /** The same with each variance raised to a lower bound. */
    Covariance atLeast(IntToDoubleFunction bound) {
        int m = leading.length;
        return new Covariance(
                Matrices.of(m, (a, b) -> a == b ? Math.max(leading[a][a], bound.applyAsDouble(a)) : leading[a][b]),
                Vectors.of(others.length, k -> Math.max(others[k], bound.applyAsDouble(m + k))));
    }

    /** The covariance of some functions of the estimates z, by the delta method. */
    public Covariance of(UnaryOperator<double[]> functions, double[] z) {
        return of(functions, z, z.length);
    }

    /**
     * The same where all but the first few estimates are their own functions, and no other function depends on them.
     */
    Covariance of(UnaryOperator<double[]> functions, double[] z, int few) {
        if (leading.length < few) {
            return unknown(size());
        }
        double[] values = functions.apply(z);
        double[][] derivatives = Vectors.columns(
                few,
                a -> Vectors.differenceQuotients(
                        values, functions.apply(Objective.shifted(z, a, DELTA_STEP)), DELTA_STEP));
        int changed = values.length - (z.length - few);
        int size = values.length - others.length;
        // The product of the Jacobian with a vector.
        UnaryOperator<double[]> image = vector -> Vectors.of(
                size,
                k -> k < changed ? Vectors.sum(few, a -> derivatives[a][k] * vector[a]) : vector[k - changed + few]);
        double[][] half = Vectors.columns(leading.length, a -> image.apply(leading[a]));
        return new Covariance(
                Vectors.columns(size, k -> image.apply(Vectors.of(half.length, a -> half[a][k]))), others);
    }
}
