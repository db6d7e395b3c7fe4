package org.archimax.numerics;

/** Scalar arithmetic on numbers that are held as logarithms. */
public final class LogScale {
    /** log 2. */
    public static final double LN2 = Math.log(2);

    /** Below this, exp(x) is lost beside 1, so that 1 − exp(−exp(x)) and −log(1 − exp(x)) both equal exp(x). */
    public static final double NEGLIGIBLE = -40;

    private LogScale() {}

    /** log(1 + x). {@link Math#log1p} is a native call on JDK 17, and several times slower. */
    public static double log1p(double x) {
        double u = 1 + x;
        return u > 0 && u < Double.POSITIVE_INFINITY ? Math.log(u) + (x - (u - 1)) / u : Math.log(u);
    }

    /** exp(x) − 1, with Kahan's correction near 0. */
    public static double expm1(double x) {
        double u = Math.exp(x);
        if (!(Math.abs(x) < 0.7)) {
            return u - 1;
        }
        return u == 1 ? x : (u - 1) * (x / Math.log(u));
    }

    /** log(1 + exp(x)). */
    public static double log1pExp(double x) {
        return Math.max(x, 0) + log1p(Math.exp(-Math.abs(x)));
    }

    /** log(1 − exp(x)) for x ≤ 0. */
    public static double log1mExp(double x) {
        return x > -LN2 ? Math.log(-expm1(x)) : log1p(-Math.exp(x));
    }

    /** log(exp(x) + exp(y)). */
    public static double add(double x, double y) {
        double max = Math.max(x, y);
        return Double.isInfinite(max) ? max : max + log1p(Math.exp(-Math.abs(x - y)));
    }
}
