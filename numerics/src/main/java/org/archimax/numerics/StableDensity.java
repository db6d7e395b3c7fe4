package org.archimax.numerics;

import java.util.function.DoubleBinaryOperator;
import org.apache.commons.numbers.gamma.LogGamma;
import org.jspecify.annotations.Nullable;

/**
 * The density of log S, where S has the Laplace transform exp(−t^α) for α in (0, 1), to about twelve digits. With β = 1
 * − α, it is (α / β) ∫ z exp(−z) du over (0, 1), for z = A(u) exp(−α y / β) and Zolotarev's function A. Thread-safe.
 */
public final class StableDensity {
    /** Above this α, the law is too close to a point for an evenly spaced grid. */
    public static final double MAX_ALPHA = 0.97;

    /** The series in S^−α is used where that is below one half. It then needs this many terms. */
    private static final int TERMS = 60;

    /**
     * The integral is a trapezoid rule in a variable in which log z is nearly linear. This step leaves an error of
     * about e^−27.
     */
    private static final double STEP = 0.18;

    /** The rule starts at u = e^−32, and leaves out the points at which z is below e^−32. */
    private static final double NEGLIGIBLE = -32;

    /** A z this far above its smallest value leaves nothing of a term. */
    private static final double EXHAUSTED = 45;

    /** The number of the rule's points that are kept once they have been computed. Only an α above 0.995 needs more. */
    private static final int KEPT_POINTS = 2048;

    /** Below this α, log z is nearly linear in the log-odds of u, and above it in the odds. */
    private static final double LINEAR_IN_ODDS = 0.6;

    /** The relative error of the table, which is ten times the rounding of the density. */
    private static final double TABLE_TOLERANCE = 1e-11;

    private final double alpha;
    private final double beta;
    private final double[] series = new double[TERMS];
    private final PositiveStable stable;

    /** A point is immutable, so a data race only repeats the work. */
    private final @Nullable Point[] points = new Point[KEPT_POINTS];

    /** log A(u) and the log of the weight at one point of the rule. */
    private record Point(double logHeight, double logWeight) {}

    /** The density for one index. */
    public StableDensity(double alpha) {
        this.alpha = alpha;
        this.beta = 1 - alpha;
        for (int k = 1; k < TERMS; k++) {
            series[k] = Math.exp(LogGamma.value(k * alpha + 1) - LogGamma.value(k + 1))
                    * Math.sin(Math.PI * k * beta)
                    / Math.PI;
        }
        stable = new PositiveStable(alpha);
    }

    private Point point(long k) {
        Point point = k < KEPT_POINTS ? points[(int) k] : null;
        if (point == null) {
            double s = NEGLIGIBLE + (double) k * STEP;
            double odds = alpha < LINEAR_IN_ODDS ? Math.exp(s) : LogScale.log1pExp(s);
            double logSlope = alpha < LINEAR_IN_ODDS ? s : -LogScale.log1pExp(-s);
            point = new Point(
                    stable.scaledLog(1 / (1 + odds), 1) / beta, Math.log(STEP) + logSlope - 2 * LogScale.log1p(odds));
            if (k < KEPT_POINTS) {
                points[(int) k] = point;
            }
        }
        return point;
    }

    /** The first point at which log A reaches a value. */
    private long firstReaching(double logHeight) {
        long high = 1;
        while (point(high).logHeight < logHeight) {
            high *= 2;
        }
        long low = -1;
        while (high - low > 1) {
            long middle = (low + high) / 2;
            if (point(middle).logHeight < logHeight) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return high;
    }

    /** The log of the density of log S at y. */
    public double logAt(double y) {
        if (alpha * y > LogScale.LN2) {
            double power = Math.exp(-alpha * y);
            double sum = 0;
            for (int k = TERMS - 1; k >= 1; k--) {
                sum = sum * power + series[k];
            }
            return Math.log(sum) - alpha * y;
        }
        double logRate = -alpha * y / beta;
        double smallest = Math.exp(logRate + point(0).logHeight);
        if (!(smallest < 1e12)) {
            return Double.NEGATIVE_INFINITY;
        }
        long first = firstReaching(NEGLIGIBLE - logRate);
        int count = (int) (firstReaching(Math.log(smallest + EXHAUSTED) - logRate) - first) + 1;
        try (Scratch scratch = Scratch.open()) {
            double[] z = scratch.doubles(count);
            double[] terms = scratch.doubles(count);
            for (int k = 0; k < count; k++) {
                Point point = point(first + k);
                z[k] = logRate + point.logHeight;
                terms[k] = z[k] + point.logWeight;
            }
            Exp.exp(z, z, count);
            Columns.subtract(terms, z, terms, count);
            return LogSum.ofValues(terms, count) + Math.log(alpha / beta);
        }
    }

    private double tilted(double logPlain, double y, double logV, double shift) {
        return shift == 0 || Double.isInfinite(logPlain)
                ? logPlain
                : logPlain + Math.exp(logV) * Math.pow(shift, alpha) - shift * Math.exp(y);
    }

    /**
     * The log-density of the law with the Laplace transform exp(−v ((c + t)^α − c^α)), for a shift c, as a function of
     * y and log v. It comes from a table.
     */
    public DoubleBinaryOperator tabulated(double shift) {
        // The table's octaves widen from the core of the law, which lies near β log β and is about β wide.
        double core = beta * Math.log(beta) / alpha;
        double width = beta / alpha;
        double offset = 4 + Math.abs(Math.log(width));
        OctaveTable table =
                new OctaveTable(x -> logAt(core + width * (x - Math.signum(x))) - offset, 0, 40, TABLE_TOLERANCE);
        return (y, logV) -> {
            double x = (y - logV / alpha - core) / width;
            return tilted(table.at(x + Math.copySign(1, x)) + offset, y, logV, shift);
        };
    }
}
