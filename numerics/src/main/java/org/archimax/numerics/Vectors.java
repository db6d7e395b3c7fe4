package org.archimax.numerics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;

/**
 * Whole vectors from formulas in their index. These are plain loops, which a young JVM runs far sooner than streams.
 */
public final class Vectors {
    private Vectors() {}

    /** The vector with an entry for each index below n. */
    public static double[] of(int n, IntToDoubleFunction entry) {
        double[] vector = new double[n];
        Arrays.setAll(vector, entry);
        return vector;
    }

    /** A function of each entry. */
    public static double[] map(double[] x, DoubleUnaryOperator function) {
        double[] vector = new double[x.length];
        for (int i = 0; i < x.length; i++) {
            vector[i] = function.applyAsDouble(x[i]);
        }
        return vector;
    }

    /** One column for each index below n. */
    public static double[][] columns(int n, IntFunction<double[]> column) {
        double[][] columns = new double[n][];
        Arrays.setAll(columns, column);
        return columns;
    }

    /** One element for each index below n. */
    public static <T> List<T> list(int n, IntFunction<T> element) {
        List<T> list = new ArrayList<>(n);
        for (int i = 0; i < n; i++) {
            list.add(element.apply(i));
        }
        return list;
    }

    /** The indices below n. */
    public static int[] indices(int n) {
        return where(n, i -> true);
    }

    /** The indices below n that pass a test. */
    public static int[] where(int n, IntPredicate test) {
        int[] found = new int[n];
        int count = 0;
        for (int i = 0; i < n; i++) {
            found[count] = i;
            count += test.test(i) ? 1 : 0;
        }
        return count == n ? found : Arrays.copyOf(found, count);
    }

    /** Whether some index below n passes a test. */
    public static boolean any(int n, IntPredicate test) {
        for (int i = 0; i < n; i++) {
            if (test.test(i)) {
                return true;
            }
        }
        return false;
    }

    /** The sum of a term over the indices below n. */
    public static double sum(int n, IntToDoubleFunction term) {
        double sum = 0;
        for (int i = 0; i < n; i++) {
            sum += term.applyAsDouble(i);
        }
        return sum;
    }

    /** The inner product. */
    public static double dot(double[] x, double[] y) {
        return Cholesky.dot(x, y, x.length);
    }

    /** a x + b y. */
    public static double[] combined(double a, double[] x, double b, double[] y) {
        double[] vector = new double[x.length];
        Columns.combine(a, x, b, y, 0, vector, x.length);
        return vector;
    }

    /** The difference quotient (after − before) / step. */
    public static double[] differenceQuotients(double[] before, double[] after, double step) {
        return combined(1 / step, after, -1 / step, before);
    }

    /** Adds a x to a sum. */
    public static void add(double[] sum, double a, double[] x) {
        Columns.combine(1, sum, a, x, 0, sum, x.length);
    }
}
