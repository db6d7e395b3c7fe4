package org.archimax.numerics;

import org.jspecify.annotations.Nullable;

/**
 * Sums of positive columns that are held as logarithms. A row's result does not depend on the other rows, or on how
 * many there are. The output may be one of the terms.
 */
public final class LogSum {
    /**
     * A term this far below the largest cannot change the sum. Raising smaller ones to it keeps the exp kernel on its
     * fast path.
     */
    static final double FLOOR = -300;
    /** With fewer rows than this, the kernel runs along the terms of each row. */
    private static final int FEW_ROWS = 8;

    private LogSum() {}

    /** out = log Σ exp(terms[k]). */
    public static void of(double[][] terms, double[] out, int n) {
        sum(new Terms(terms.length, null, terms, 0, null, 0, 0), out, n);
    }

    /** out = log Σ_{k &lt; count} exp(logWeights[k] + terms[from + k]). */
    public static void weighted(double[] logWeights, double[][] terms, int from, int count, double[] out, int n) {
        sum(new Terms(count, logWeights, terms, from, null, 0, 0), out, n);
    }

    /** out = log Σ_{k &lt; count} exp(a[aFrom + k] + b[bFrom + k bStep]). */
    public static void products(
            double[][] a, int aFrom, double[][] b, int bFrom, int bStep, int count, double[] out, int n) {
        sum(new Terms(count, null, a, aFrom, b, bFrom, bStep), out, n);
    }

    @SuppressWarnings("ArrayRecordComponent") // a bundle of arguments, never compared
    private record Terms(
            int count, double @Nullable [] w, double[][] a, int aFrom, double @Nullable [][] b, int bFrom, int bStep) {
        double at(int k, int row) {
            return a[aFrom + k][row] + (b != null ? b[bFrom + k * bStep][row] : w != null ? w[k] : 0);
        }

        void column(int k, double[] out, int n) {
            if (b != null) {
                Columns.add(a[aFrom + k], b[bFrom + k * bStep], out, n);
            } else {
                Columns.affine(1, a[aFrom + k], w != null ? w[k] : 0, out, n);
            }
        }
    }

    private static void sum(Terms terms, double[] out, int n) {
        if (terms.count == 1) {
            terms.column(0, out, n);
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            double[] max = scratch.filled(Double.NEGATIVE_INFINITY, n);
            double[] total = scratch.filled(0, n);
            if (n < FEW_ROWS) {
                double[] row = scratch.doubles(terms.count);
                for (int i = 0; i < n; i++) {
                    alongTerms(terms, i, row, max, total);
                }
            } else {
                alongRows(terms, max, total, scratch, n);
            }
            Log.log(total, total, n);
            Columns.add(max, total, out, n);
        }
    }

    private static void alongRows(Terms terms, double[] max, double[] total, Scratch scratch, int n) {
        double[] term = scratch.doubles(n);
        double[] shift = scratch.doubles(n);
        for (int k = 0; k < terms.count; k++) {
            terms.column(k, term, n);
            Columns.max(max, term, max, n);
        }
        Columns.atLeast(max, -Double.MAX_VALUE, shift, n);
        for (int k = 0; k < terms.count; k++) {
            terms.column(k, term, n);
            lower(term, shift, n);
            Exp.exp(term, term, n);
            Columns.add(total, term, total, n);
        }
    }

    private static void lower(double[] term, double[] shift, int n) {
        for (int i = 0; i < n; i++) {
            term[i] = Math.max(term[i] - shift[i], FLOOR);
        }
    }

    private static void alongTerms(Terms terms, int i, double[] row, double[] max, double[] total) {
        int count = terms.count;
        double largest = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < count; k++) {
            row[k] = terms.at(k, i);
            largest = Math.max(largest, row[k]);
        }
        Columns.affine(1, row, -Math.max(largest, -Double.MAX_VALUE), row, count);
        Columns.atLeast(row, FLOOR, row, count);
        Exp.exp(row, row, count);
        double sum = 0;
        for (int k = 0; k < count; k++) {
            sum += row[k];
        }
        max[i] = largest;
        total[i] = sum;
    }

    /**
     * log Σ exp(values[k]) over the first n values of one array, which it overwrites with the terms over the largest.
     */
    public static double ofValues(double[] values, int n) {
        double largest = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < n; k++) {
            largest = values[k] > largest ? values[k] : largest;
        }
        Columns.affine(1, values, -Math.max(largest, -Double.MAX_VALUE), values, n);
        Columns.atLeast(values, FLOOR, values, n);
        Exp.exp(values, values, n);
        double sum = 0;
        for (int k = 0; k < n; k++) {
            sum += values[k];
        }
        return largest + Math.log(sum);
    }
}
