package org.archimax.numerics;

import org.jspecify.annotations.Nullable;

/**
 * Logarithms of arrays, within 2 ulp. The output may be the input.
 *
 * <p>With x = 2^k (1 + f) and s = f / (2 + f), log(1 + f) = 2 atanh(s) = f − s (f − R(s²)) for a Chebyshev fit R. The
 * loops are split as in {@link Exp}, and are as reproducible.
 */
public final class Log {
    /** The leading 32 bits of log 2, so that its product with an exponent is exact. */
    static final double LN2_HIGH = 0x1.62e42feep-1;

    static final double LN2_LOW = 0x1.a39ef35793c76p-33;

    /** Moves the point where rounding to one bit goes up from 1.5 to √2. */
    private static final double CENTRE = 1.5 / Math.sqrt(2);

    /** Veltkamp's factor for rounding to one bit. */
    private static final double SPLITTER = 0x1p52 + 1;

    private Log() {}

    /** out = log(x). */
    public static void log(double[] x, double[] out, int n) {
        compute(x, null, out, n);
    }

    /** out = log(1 + x). */
    public static void log1p(double[] x, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] sum = scratch.doubles(n);
            double[] lost = scratch.doubles(n);
            addOne(x, sum, lost, n);
            compute(sum, lost, out, n);
        }
    }

    /** out = log(x), given both x and 1 − x, of which only the smaller need be exact. */
    public static void logWithComplement(double[] x, double[] complement, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] lost = scratch.doubles(n);
            roundingOf(x, complement, lost, n);
            compute(x, lost, out, n);
        }
    }

    /** out = log(1 − exp(x)) for x ≤ 0, within 4 ulp. */
    public static void log1mExp(double[] x, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] exp = scratch.doubles(n);
            Exp.expAndComplement(x, exp, out, n);
            logWithComplement(out, exp, out, n);
        }
    }

    /** out = log(1 + exp(x)), within 4 ulp. */
    public static void log1pExp(double[] x, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] small = scratch.doubles(n);
            for (int i = 0; i < n; i++) {
                small[i] = -Math.abs(x[i]);
            }
            Exp.exp(small, small, n);
            log1p(small, small, n);
            Columns.atLeast(x, 0, out, n);
            Columns.add(out, small, out, n);
        }
    }

    private static void addOne(double[] x, double[] sum, double[] lost, int n) {
        for (int i = 0; i < n; i++) {
            double u = 1 + x[i];
            sum[i] = u;
            lost[i] = (x[i] - (u - 1)) / u;
        }
    }

    /**
     * The rounding error of x, as its complement shows it. The factor x makes it count only near 1, where the
     * complement is exact.
     */
    private static void roundingOf(double[] x, double[] complement, double[] lost, int n) {
        for (int i = 0; i < n; i++) {
            lost[i] = ((1 - x[i]) - complement[i]) * x[i];
        }
    }

    /** out = log(x) + correction, with the correction added before the last rounding. */
    private static void compute(double[] x, double @Nullable [] correction, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] f = scratch.doubles(n);
            double[] k = scratch.doubles(n);
            double[] shortfall = scratch.doubles(n);
            split(x, f, k, n);
            double[] original = exponents(k, n) ? null : scratch.copy(x, n);
            shortfall(f, shortfall, n);
            if (correction != null) {
                Columns.subtract(shortfall, correction, shortfall, n);
            }
            finish(f, k, shortfall, out, n);
            for (int i = 0; original != null && i < n; i++) {
                if (shiftedExponent(nearestPower(original[i])) >>> 10 != 0) {
                    out[i] = Math.log(original[i]);
                }
            }
        }
    }

    private static double nearestPower(double x) {
        double y = x * CENTRE;
        double c = y * SPLITTER;
        return c - (c - y);
    }

    /** k + 512 for a power 2^k; outside [0, 1024) also for zero, a negative number and NaN. */
    private static long shiftedExponent(double power) {
        return (Double.doubleToRawLongBits(power) >>> 52) - 511;
    }

    private static void split(double[] x, double[] f, double[] power, int n) {
        for (int i = 0; i < n; i++) {
            double value = x[i];
            double p = nearestPower(value);
            power[i] = p;
            f[i] = (value - p) / p;
        }
    }

    /**
     * Turns each 2^k into k + ROUNDER, which needs no conversion from an integer, and says whether all were in range.
     */
    private static boolean exponents(double[] power, int n) {
        long seen = 0;
        for (int i = 0; i < n; i++) {
            long shifted = shiftedExponent(power[i]);
            seen |= shifted;
            power[i] = Double.longBitsToDouble(shifted | Exp.ROUNDED_ZERO);
        }
        return seen >>> 10 == 0;
    }

    /** f − log(1 + f). */
    private static void shortfall(double[] f, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            double s = f[i] / (f[i] + 2);
            double z = s * s;
            double q = (0.14616484198366603 * z + 0.1533171880828007) * z + 0.18182889209266595;
            q = ((q * z + 0.22222211133642084) * z + 0.2857142862598255) * z + 0.3999999999989949;
            out[i] = s * (f[i] - (q * z + 0.666666666666667) * z);
        }
    }

    private static void finish(double[] f, double[] rounded, double[] shortfall, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            double k = rounded[i] - Exp.ROUNDER;
            out[i] = k * LN2_HIGH + (f[i] - (shortfall[i] - k * LN2_LOW));
        }
    }
}
