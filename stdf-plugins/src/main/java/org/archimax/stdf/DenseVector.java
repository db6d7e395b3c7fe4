package org.archimax.stdf;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.archimax.numerics.DrawBuffer;
import org.archimax.numerics.Draws;
import org.jspecify.annotations.Nullable;

/** A Gaussian vector with any covariance matrix. An entry costs one row of the Cholesky factor. */
final class DenseVector implements GaussianVector {
    private final double[][] matrix;
    private final Cholesky factor;
    /** For each variable, those before it from the nearest outwards; sorted on first use. */
    private volatile short @Nullable [][] nearest;

    /** Takes the lower triangle of the matrix, and its factor. */
    DenseVector(double[][] matrix, Cholesky factor) {
        this.matrix = matrix;
        this.factor = factor;
    }

    @Override
    public int dimension() {
        return matrix.length;
    }

    @Override
    public double variance(int i) {
        return matrix[i][i];
    }

    @Override
    public double covariance(int i, int j) {
        return matrix[Math.max(i, j)][Math.min(i, j)];
    }

    private short[] nearest(int j) {
        // A sortable key: the distance as a float, which is not negative, above the index.
        long[] keys = new long[j];
        for (int i = 0; i < j; i++) {
            float distance = (float) Math.max(0, matrix[i][i] + matrix[j][j] - 2 * matrix[j][i]);
            keys[i] = (long) Float.floatToIntBits(distance) << 16 | i;
        }
        Arrays.sort(keys);
        short[] order = new short[j];
        for (int k = 0; k < j; k++) {
            order[k] = (short) keys[k];
        }
        return order;
    }

    @Override
    public Walk walk(DrawBuffer gaussian) {
        short[][] orders = nearest;
        if (orders == null) {
            orders = IntStream.range(0, matrix.length).mapToObj(this::nearest).toArray(short[][]::new);
            nearest = orders;
        }
        return new DenseWalk(gaussian, orders);
    }

    private final class DenseWalk extends Walk {
        private final DrawBuffer gaussian;
        private final short[][] orders;
        private final double[] z = new double[matrix.length];
        private int drawn;
        private int anchor;

        DenseWalk(DrawBuffer gaussian, short[][] orders) {
            this.gaussian = gaussian;
            this.orders = orders;
        }

        @Override
        double start(int j) {
            anchor = j;
            drawn = 0;
            return entry(j);
        }

        @Override
        double entry(int i) {
            while (drawn <= i) {
                z[drawn++] = gaussian.next();
            }
            covariance = covariance(i, anchor);
            return Cholesky.dot(factor.row(i), z, i + 1);
        }

        @Override
        int earlier(int k) {
            return orders[anchor][k];
        }
    }

    @Override
    public void draw(RandomGenerator random, double[][] out, int n) {
        for (int i = 0; i < matrix.length; i++) {
            Draws.gaussian(random, out[i], n);
        }
        for (int i = matrix.length - 1; i >= 0; i--) {
            Columns.scale(factor.row(i)[i], out[i], out[i], n);
            Columns.addCombination(factor.row(i), out, i, out[i], n);
        }
    }
}
