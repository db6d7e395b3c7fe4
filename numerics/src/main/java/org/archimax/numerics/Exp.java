package org.archimax.numerics;

/**
 * Exponentials of arrays, within 2 ulp. The output may be the input.
 *
 * <p>With x = k log 2 + r, exp(x) = 2^k (1 + p(r)) for a Chebyshev fit p. The bit work has a loop of its own, so that
 * C2 vectorises the rest. Values beyond 2^±512 go to {@link Math#exp}. Only + and × are used, so a value's bits depend
 * neither on its neighbours, nor on compilation, nor on the processor having FMA.
 */
public final class Exp {
    private static final double LOG2_E = 1.4426950408889634;
    /** Adding this rounds to an integer k and leaves k + 512 in the low bits. */
    static final double ROUNDER = 0x1.8p52 + 512;

    static final long ROUNDED_ZERO = Double.doubleToRawLongBits(0x1.8p52);

    private Exp() {}

    /** out = exp(x). */
    public static void exp(double[] x, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] power = scratch.doubles(n);
            double[] r = scratch.doubles(n);
            split(x, power, r, n);
            double[] original = powersOfTwo(power, n) ? null : scratch.copy(x, n);
            scaled(power, r, out, n);
            for (int i = 0; original != null && i < n; i++) {
                if (outside(original[i])) {
                    out[i] = Math.exp(original[i]);
                }
            }
        }
    }

    /** out = exp(x) − 1. */
    public static void expm1(double[] x, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            expAndComplement(x, scratch.doubles(n), out, n);
            Columns.scale(-1, out, out, n);
        }
    }

    /** Both exp(x) and 1 − exp(x), each to full precision. */
    public static void expAndComplement(double[] x, double[] exp, double[] complement, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] power = scratch.doubles(n);
            double[] r = scratch.doubles(n);
            double[] rest = scratch.doubles(n);
            split(x, power, r, n);
            double[] original = powersOfTwo(power, n) ? null : scratch.copy(x, n);
            higherTerms(r, rest, n);
            both(power, r, rest, exp, complement, n);
            for (int i = 0; original != null && i < n; i++) {
                if (outside(original[i])) {
                    exp[i] = Math.exp(original[i]);
                    complement[i] = 1 - exp[i];
                }
            }
        }
    }

    private static boolean outside(double x) {
        return (Double.doubleToRawLongBits(x * LOG2_E + ROUNDER) - ROUNDED_ZERO) >>> 10 != 0;
    }

    private static void split(double[] x, double[] rounded, double[] r, int n) {
        for (int i = 0; i < n; i++) {
            double value = x[i];
            double t = value * LOG2_E + ROUNDER;
            double k = t - ROUNDER;
            rounded[i] = t;
            r[i] = (value - k * Log.LN2_HIGH) - k * Log.LN2_LOW;
        }
    }

    /** Turns each rounded k into 2^k, and says whether all were in range. */
    private static boolean powersOfTwo(double[] rounded, int n) {
        long seen = 0;
        for (int i = 0; i < n; i++) {
            long shifted = Double.doubleToRawLongBits(rounded[i]) - ROUNDED_ZERO;
            seen |= shifted;
            rounded[i] = Double.longBitsToDouble((shifted + 511) << 52);
        }
        return seen >>> 10 == 0;
    }

    /** p = r + r c / (2 − c), where c = r + 2 − r coth(r / 2) is nearly r and its rest is even. */
    private static void scaled(double[] power, double[] r, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            double t = r[i];
            double z = t * t;
            double q = (4.143749638551104e-08 * z - 1.653405968382717e-06) * z + 6.613756471397471e-05;
            double c = t - ((q * z - 0.002777777777756395) * z + 0.1666666666666666) * z;
            out[i] = power[i] * (1 + (t + t * c / (2 - c)));
        }
    }

    /** p(r) − r, kept apart from r so that exp(x) − 1 loses nothing to cancellation. */
    private static void higherTerms(double[] r, double[] rest, int n) {
        for (int i = 0; i < n; i++) {
            double t = r[i];
            double q = (2.0914707069612355e-09 * t + 2.510524515390137e-08) * t + 2.7557273594799413e-07;
            rest[i] = ((q * t + 2.755725533255441e-06) * t + 2.480158732558584e-05) * t + 0.00019841269874873975;
        }
        for (int i = 0; i < n; i++) {
            double t = r[i];
            double q = ((rest[i] * t + 0.0013888888888883737) * t + 0.00833333333332612) * t + 0.04166666666666667;
            rest[i] = ((q * t + 0.1666666666666667) * t + 0.5) * (t * t);
        }
    }

    private static void both(double[] power, double[] r, double[] rest, double[] exp, double[] complement, int n) {
        for (int i = 0; i < n; i++) {
            double s = power[i];
            double first = s * r[i];
            double second = s * rest[i];
            exp[i] = s + (first + second);
            complement[i] = ((1 - s) - first) - second;
        }
    }
}
