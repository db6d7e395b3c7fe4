package org.archimax.numerics;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.function.ObjIntConsumer;

/**
 * Many sums over the same positive columns, which are held as logarithms. Each row is scaled so that its terms can be
 * added as plain numbers, with one exp for each input and one log for each output. A sum that is too small on that
 * scale is taken by {@link LogSum} instead. No output may be an input.
 */
public final class ScaledSums {
    /**
     * Smaller factors are raised to exp(LOG_FLOOR), so that no product underflows. A sum is trusted if it lies so far
     * above them that they cannot show in it.
     */
    private static final double LOG_FLOOR = -340;

    private static final double TRUSTED = Math.exp(LOG_FLOOR + 45);
    /** A steeper tilt would cost digits. */
    private static final double STEEPEST = 30;
    /** The number of terms for each input and output from which scaling saves time. */
    private static final double PAYING = 1.3;

    private ScaledSums() {}

    /** out[k] = log Σ_j exp(a[j] + b[first + k − j]), over the j for which both exist. There must be one. */
    public static void convolve(double[][] a, double[][] b, int first, double[][] out, int n) {
        IntUnaryOperator from = k -> Math.max(0, first + k - b.length + 1);
        IntUnaryOperator count = k -> Math.min(first + k, a.length - 1) - from.applyAsInt(k) + 1;
        ObjIntConsumer<double[]> plainly = (sum, k) -> LogSum.products(
                a, from.applyAsInt(k), b, first + k - from.applyAsInt(k), -1, count.applyAsInt(k), sum, n);
        int terms = 0;
        for (int k = 0; k < out.length; k++) {
            terms += count.applyAsInt(k);
        }
        if (terms <= PAYING * (a.length + b.length + out.length)) {
            for (int k = 0; k < out.length; k++) {
                plainly.accept(out[k], k);
            }
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            // A factor that grows geometrically with the index passes through a convolution, so it can be taken out.
            double[] tilt = scratch.doubles(n);
            for (int i = 0; i < n; i++) {
                double slope =
                        (a[a.length - 1][i] - a[0][i] + b[b.length - 1][i] - b[0][i]) / (a.length + b.length - 2);
                tilt[i] = Double.isFinite(slope) ? Math.max(-STEEPEST, Math.min(STEEPEST, slope)) : 0;
            }
            double[][] x = scratch.columns(a.length, n);
            double[][] y = scratch.columns(b.length, n);
            for (int j = 0; j < a.length; j++) {
                Columns.combine(1, a[j], -j, tilt, 0, x[j], n);
            }
            for (int j = 0; j < b.length; j++) {
                Columns.combine(1, b[j], -j, tilt, 0, y[j], n);
            }
            double[] scale = toPlain(x, n, scratch);
            Columns.add(scale, toPlain(y, n, scratch), scale, n);
            double[] shift = scratch.doubles(n);
            for (int k = 0; k < out.length; k++) {
                int j = from.applyAsInt(k);
                int end = j + count.applyAsInt(k);
                Arrays.fill(out[k], 0, n, 0);
                for (; j + 1 < end; j += 2) {
                    addProducts(x[j], y[first + k - j], x[j + 1], y[first + k - j - 1], out[k], n);
                }
                if (j < end) {
                    addProduct(x[j], y[first + k - j], out[k], n);
                }
                Columns.combine(1, scale, first + k, tilt, 0, shift, n);
                toLogs(out, k, shift, plainly, n);
            }
        }
    }

    /** out[k] = log Σ_j exp(logWeights[k][j] + terms[from(k) + j]). */
    public static void transform(
            double[][] logWeights, IntUnaryOperator from, double[][] terms, double[][] out, int n) {
        ObjIntConsumer<double[]> plainly =
                (sum, k) -> LogSum.weighted(logWeights[k], terms, from.applyAsInt(k), logWeights[k].length, sum, n);
        int count = 0;
        double[] largest = new double[terms.length];
        Arrays.fill(largest, -Double.MAX_VALUE);
        for (int k = 0; k < out.length; k++) {
            count += logWeights[k].length;
            for (int j = 0, place = from.applyAsInt(k); j < logWeights[k].length; j++, place++) {
                largest[place] = Math.max(largest[place], logWeights[k][j]);
            }
        }
        if (count <= PAYING * (terms.length + out.length)) {
            for (int k = 0; k < out.length; k++) {
                plainly.accept(out[k], k);
            }
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            double[][] x = scratch.columns(terms.length, n);
            for (int j = 0; j < x.length; j++) {
                Columns.affine(1, terms[j], largest[j], x[j], n);
            }
            double[] scale = toPlain(x, n, scratch);
            double[] shift = scratch.doubles(n);
            double[] weights = scratch.doubles(terms.length);
            for (int k = 0; k < out.length; k++) {
                int start = from.applyAsInt(k);
                int length = logWeights[k].length;
                double top = -Double.MAX_VALUE;
                for (int j = 0; j < length; j++) {
                    weights[j] = logWeights[k][j] - largest[start + j];
                    top = Math.max(top, weights[j]);
                }
                Columns.affine(1, weights, -top, weights, length);
                exp(weights, length);
                Arrays.fill(out[k], 0, n, 0);
                for (int j = 0; j < length; j += 2) {
                    int next = Math.min(j + 1, length - 1);
                    addWeighted(x[start + j], weights[j], x[start + next], next > j ? weights[next] : 0, out[k], n);
                }
                Columns.affine(1, scale, top, shift, n);
                toLogs(out, k, shift, plainly, n);
            }
        }
    }

    /**
     * Turns logarithms into plain numbers, in place, of which each row's largest is 1. It returns the log of that
     * largest.
     */
    private static double[] toPlain(double[][] columns, int n, Scratch scratch) {
        double[] largest = scratch.filled(-Double.MAX_VALUE / 4, n);
        for (double[] column : columns) {
            Columns.max(largest, column, largest, n);
        }
        for (double[] column : columns) {
            Columns.subtract(column, largest, column, n);
            exp(column, n);
        }
        return largest;
    }

    /** Only a true zero stays one. */
    private static void exp(double[] logs, int n) {
        if (Columns.within(logs, LOG_FLOOR, 0, n)) {
            Exp.exp(logs, logs, n);
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            double[] raised = scratch.doubles(n);
            Columns.atLeast(logs, LOG_FLOOR, raised, n);
            Exp.exp(raised, raised, n);
            for (int i = 0; i < n; i++) {
                logs[i] = logs[i] == Double.NEGATIVE_INFINITY ? 0 : raised[i];
            }
        }
    }

    private static void toLogs(double[][] out, int k, double[] shift, ObjIntConsumer<double[]> plainly, int n) {
        double[] sums = out[k];
        if (Columns.within(sums, TRUSTED, Double.MAX_VALUE, n)) {
            Log.log(sums, sums, n);
            Columns.add(sums, shift, sums, n);
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            double[] logs = scratch.doubles(n);
            double[] careful = scratch.filled(Double.NEGATIVE_INFINITY, n);
            boolean doubtful = false;
            for (int i = 0; i < n; i++) {
                doubtful |= sums[i] != 0 && !(sums[i] >= TRUSTED);
            }
            if (doubtful) {
                plainly.accept(careful, k);
            }
            Columns.atLeast(sums, TRUSTED, logs, n);
            Log.log(logs, logs, n);
            for (int i = 0; i < n; i++) {
                sums[i] = sums[i] >= TRUSTED ? logs[i] + shift[i] : careful[i];
            }
        }
    }

    private static void addProduct(double[] x, double[] y, double[] sum, int n) {
        for (int i = 0; i < n; i++) {
            sum[i] += x[i] * y[i];
        }
    }

    private static void addProducts(double[] x, double[] y, double[] u, double[] v, double[] sum, int n) {
        for (int i = 0; i < n; i++) {
            sum[i] += x[i] * y[i] + u[i] * v[i];
        }
    }

    private static void addWeighted(double[] x, double a, double[] y, double b, double[] sum, int n) {
        for (int i = 0; i < n; i++) {
            sum[i] += a * x[i] + b * y[i];
        }
    }

    /** The columns from one place up to another, in the opposite order. Convolving with them correlates. */
    public static double[][] reversed(double[][] columns, int from, int to) {
        double[][] turned = new double[to - from][];
        Arrays.setAll(turned, k -> columns[to - 1 - k]);
        return turned;
    }
}
