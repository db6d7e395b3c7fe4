package org.archimax.numerics;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The tails and the quantiles of a t or normal law on arrays, from tables with twelve digits or more that are made on
 * first use. Tail probabilities are logarithms. Thread-safe.
 *
 * <p>The quantile x of a t law overflows long before its tail does, so the table holds its <em>angle</em> √ν asinh(x /
 * √ν). For the normal law the angle is x.
 */
public final class StudentTables {
    /** A fit asks for the same few ν again and again, so the tables of this many are kept. */
    private static final int MAX_KEPT = 256;

    private static final Map<Double, StudentTables> KEPT = new ConcurrentHashMap<>();

    /** Beyond this asinh(x / √ν), the tail is a power of x to sixteen digits. */
    private static final double POWER_TAIL = 19;

    /** Quantiles stop here, so that their squares stay finite. */
    private static final double LARGEST = 1e150;

    /** Newton's method squares the error, so a relative step this short leaves none. */
    private static final double LAST_STEP = 1e-8;

    /**
     * A table is accurate relative to its values, so the angles are kept away from 0 by an offset. With this tolerance
     * they have twelve decimals.
     */
    private static final double ANGLE_OFFSET = 32;

    private static final double ANGLE_TOLERANCE = 3e-14;

    /** The table of angles covers e from 2^−64 to 2^64, which is a little beyond this logarithm. */
    private static final double TABULATED_LOG = 44;

    public final Student law;
    private final double rootNu;
    private final OctaveTable logTails;
    private final OctaveTable anglesByDepth;

    /** The angles by e, made from those by the depth of the nearer tail. */
    private final OctaveTable angles;

    private StudentTables(double nu) {
        law = new Student(nu);
        rootNu = Math.sqrt(nu);
        logTails = new OctaveTable(shifted -> law.logCdf(1 - shifted), 0, 64);
        anglesByDepth = new OctaveTable(depth -> 1 + angle(depth), -1, 64);
        angles = new OctaveTable(e -> ANGLE_OFFSET + angleAt(Math.log(e)), -64, 64, ANGLE_TOLERANCE);
    }

    /** The tables for ν degrees of freedom, which are infinite for the normal law. */
    public static StudentTables of(double nu) {
        if (KEPT.size() > MAX_KEPT) {
            KEPT.clear();
        }
        return KEPT.computeIfAbsent(nu, StudentTables::new);
    }

    /**
     * The angle whose upper tail is exp(−depth). The log of that tail is concave in the angle, so Newton's method
     * converges from any start.
     */
    private double angle(double depth) {
        double nu = law.nu();
        double normal = depth < 700
                ? -Student.normalQuantile(Math.exp(-depth))
                : Math.sqrt(2) * Math.sqrt(depth - (Math.log(4 * Math.PI) + Math.log(depth)) / 2);
        double angle = normal;
        // The asymptotic formula has fifteen digits from a depth of 1e8 on.
        if (law.isNormal() && (depth < 700 || depth > 1e8)) {
            return angle;
        }
        if (!law.isNormal()) {
            double far = (depth + law.logDensity(0) - Math.log(rootNu)) / nu + LogScale.LN2;
            if (far > POWER_TAIL) {
                return rootNu * far;
            }
            // Wallace's (1959) approximation: the normal quantile z has z² ≈ (ν − 1/2) log(1 + x² / ν).
            double square = LogScale.expm1(normal * normal / Math.max(nu - 0.5, nu / 2));
            angle = Math.signum(normal)
                    * rootNu
                    * Math.min(
                            POWER_TAIL + 1, LogScale.log1p(Math.sqrt(square) + square / (1 + Math.sqrt(1 + square))));
        }
        for (int steps = 0; steps < 50; steps++) {
            double x = law.isNormal() ? angle : rootNu * Math.sinh(angle / rootNu);
            double logTail = x >= 0 ? logTails.at(1 + x) : law.logCdf(-x);
            double step = (logTail + depth) * Math.exp(logTail - law.logDensity(x)) / Math.sqrt(1 + x * x / nu);
            angle += step;
            if (!(Math.abs(step) > LAST_STEP * (1 + Math.abs(angle)))) {
                break;
            }
        }
        return angle;
    }

    /** out = log P(T &gt; |x|). The output may be the input. */
    public void logTails(double[] x, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = Double.isInfinite(x[i]) ? Double.NEGATIVE_INFINITY : logTails.at(1 + Math.abs(x[i]));
        }
    }

    /** out = log P(T ≤ x). The output may be the input. */
    public void logCdf(double[] x, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] tails = scratch.doubles(n);
            logTails(x, tails, n);
            logCdf(x, tails, out, n);
        }
    }

    /** The same, given the logs of the tails beyond |x|. */
    public static void logCdf(double[] x, double[] logTails, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] rest = scratch.doubles(n);
            Log.log1mExp(logTails, rest, n);
            pick(x, rest, logTails, out, n);
        }
    }

    /**
     * out = the first where the sign is positive, and otherwise the second, without a branch that the processor would
     * mispredict.
     */
    private static void pick(double[] sign, double[] first, double[] second, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            long mask = Double.doubleToRawLongBits(sign[i]) >> 63;
            out[i] = Double.longBitsToDouble(
                    (Double.doubleToRawLongBits(first[i]) & ~mask) | (Double.doubleToRawLongBits(second[i]) & mask));
        }
    }

    /** The angle of the quantile at the level exp(−e), given log e. */
    private double angleAt(double logE) {
        if (Double.isInfinite(logE)) {
            return -logE;
        }
        double lower = Math.exp(logE);
        double upper = logE < LogScale.NEGLIGIBLE ? -logE : -LogScale.log1mExp(-lower);
        double depth = Math.max(lower, upper);
        return Math.copySign(Double.isInfinite(depth) ? depth : anglesByDepth.at(depth) - 1, upper - lower);
    }

    /**
     * The angles of the quantiles at the levels exp(−e), where log e stops at a ceiling. It takes log e, and e itself
     * wherever that lies between 2^−64 and 2^64, and overwrites e. A level of 0 or 1 has an infinite angle. The output
     * may be either input.
     */
    public void angles(double[] logE, double ceiling, double[] e, double[] out, int n) {
        double highest = Math.min(ceiling, TABULATED_LOG);
        angles.replace(e, n);
        for (int i = 0; i < n; i++) {
            out[i] = logE[i] > -TABULATED_LOG && logE[i] < highest
                    ? e[i] - ANGLE_OFFSET
                    : angleAt(Math.min(ceiling, logE[i]));
        }
    }

    /** The same from log e alone. */
    public void angles(double[] logE, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] e = scratch.doubles(n);
            Columns.atLeast(logE, -TABULATED_LOG, e, n);
            Columns.atMost(e, TABULATED_LOG, e, n);
            Exp.exp(e, e, n);
            angles(logE, Double.POSITIVE_INFINITY, e, out, n);
        }
    }

    /** The quantiles with some angles, which stop at ±1e150. The output may be the input. */
    public void fromAngles(double[] angles, double[] out, int n) {
        double limit = law.isNormal() ? LARGEST : Math.log(LARGEST);
        double unit = law.isNormal() ? 1 : 1 / rootNu;
        Columns.scale(unit, angles, out, n);
        Columns.atLeast(out, -limit, out, n);
        Columns.atMost(out, limit, out, n);
        if (!law.isNormal()) {
            try (Scratch scratch = Scratch.open()) {
                double[] grown = scratch.doubles(n);
                Exp.expAndComplement(out, grown, out, n);
                timesSinh(rootNu, grown, out, n);
            }
        }
    }

    /** Turns 1 − exp(a) into c sinh(a), given exp(a). */
    private static void timesSinh(double c, double[] grown, double[] complement, int n) {
        for (int i = 0; i < n; i++) {
            complement[i] *= -0.5 * c * (1 + 1 / grown[i]);
        }
    }

    /** The quantiles at levels that are given by their logarithms. The output may be the input. */
    public void quantiles(double[] logP, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] logE = scratch.doubles(n);
            Columns.abs(logP, out, n);
            Log.log(out, logE, n);
            angles(logE, Double.POSITIVE_INFINITY, out, out, n);
        }
        fromAngles(out, out, n);
    }
}
