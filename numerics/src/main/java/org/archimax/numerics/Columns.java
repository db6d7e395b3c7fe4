package org.archimax.numerics;

import java.util.Arrays;

/**
 * Arithmetic on the first n values of arrays. The output may be an input. Each loop is a method of its own, so that it
 * is compiled, and vectorised, once and early.
 */
public final class Columns {
    private static final double[] ZEROS = new double[1024];

    private Columns() {}

    /** out = a x + b. */
    public static void affine(double a, double[] x, double b, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = a * x[i] + b;
        }
    }

    /** out = a x. */
    public static void scale(double a, double[] x, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = a * x[i];
        }
    }

    /** out = a x + b y + c. */
    public static void combine(double a, double[] x, double b, double[] y, double c, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = a * x[i] + b * y[i] + c;
        }
    }

    /** out = x + y. */
    public static void add(double[] x, double[] y, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = x[i] + y[i];
        }
    }

    /** out = x − y. */
    public static void subtract(double[] x, double[] y, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = x[i] - y[i];
        }
    }

    /** out = x y. */
    public static void multiply(double[] x, double[] y, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = x[i] * y[i];
        }
    }

    /** out = x / y. */
    public static void divide(double[] x, double[] y, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = x[i] / y[i];
        }
    }

    /** out = max(x, y). */
    public static void max(double[] x, double[] y, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = Math.max(x[i], y[i]);
        }
    }

    /** out = |x|. */
    public static void abs(double[] x, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = Math.abs(x[i]);
        }
    }

    /** out = 1 where x is above 1e-300, and 0 where it is not positive: a comparison that vectorises. */
    public static void positive(double[] x, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = Math.min(1.0, Math.max(0.0, x[i] * 1e300));
        }
    }

    /** out = x where the mask is 1, and stays where it is 0. All values must be finite. */
    public static void blend(double[] mask, double[] x, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = mask[i] * x[i] + (1 - mask[i]) * out[i];
        }
    }

    /**
     * 1 if the sign bit is set, and otherwise 0. A loop that counts with it needs no branch, which the processor could
     * not predict.
     */
    public static int negative(double x) {
        return (int) (Double.doubleToRawLongBits(x) >>> 63);
    }

    /** out = max(x, floor). */
    public static void atLeast(double[] x, double floor, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = Math.max(x[i], floor);
        }
    }

    /** out = min(x, ceiling). */
    public static void atMost(double[] x, double ceiling, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = Math.min(x[i], ceiling);
        }
    }

    /** Whether every value lies between two finite bounds or on them, which NaN does not. */
    public static boolean within(double[] x, double lower, double upper, int n) {
        try (Scratch scratch = Scratch.open()) {
            // The JIT compiler vectorises neither a loop with a branch nor a running maximum, but it does vectorise
            // these two steps.
            double[] excess = scratch.doubles(n);
            excess(x, lower, upper, excess, n);
            for (int from = 0; from < n; from += ZEROS.length) {
                int length = Math.min(ZEROS.length, n - from);
                if (!Arrays.equals(excess, from, from + length, ZEROS, 0, length)) {
                    return false;
                }
            }
            return true;
        }
    }

    private static void excess(double[] x, double lower, double upper, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            double below = lower - x[i];
            double above = x[i] - upper;
            out[i] = (below + Math.abs(below)) + (above + Math.abs(above));
        }
    }

    /** out = Σ_{k &lt; count} c_k x^k, where the count is a multiple of four. The output may not be x. */
    public static void polynomial(double[] c, int count, double[] x, double[] out, int n) {
        Arrays.fill(out, 0, n, 0);
        for (int k = count - 4; k >= 0; k -= 4) {
            horner(c[k], c[k + 1], c[k + 2], c[k + 3], x, out, n);
        }
    }

    private static void horner(double c0, double c1, double c2, double c3, double[] x, double[] p, int n) {
        for (int i = 0; i < n; i++) {
            double t = x[i];
            double z = t * t;
            p[i] = (p[i] * z + (c3 * t + c2)) * z + (c1 * t + c0);
        }
    }

    /** out += Σ_{k &lt; count} c_k x_k, four columns at a time. The output may not be one of them. */
    public static void addCombination(double[] c, double[][] x, int count, double[] out, int n) {
        int k = 0;
        for (; k + 3 < count; k += 4) {
            addFour(c[k], x[k], c[k + 1], x[k + 1], c[k + 2], x[k + 2], c[k + 3], x[k + 3], out, n);
        }
        for (; k < count; k++) {
            combine(1, out, c[k], x[k], 0, out, n);
        }
    }

    private static void addFour(
            double a,
            double[] w,
            double b,
            double[] x,
            double c,
            double[] y,
            double d,
            double[] z,
            double[] out,
            int n) {
        for (int i = 0; i < n; i++) {
            out[i] += (a * w[i] + b * x[i]) + (c * y[i] + d * z[i]);
        }
    }

    /** out += a x². */
    public static void addSquares(double a, double[] x, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] += a * x[i] * x[i];
        }
    }
}
