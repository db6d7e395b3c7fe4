package org.archimax.internal.margins;

import java.util.function.DoubleUnaryOperator;
import org.archimax.fit.Cell;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Quadrature;
import org.jspecify.annotations.Nullable;

/**
 * A cell on the scale of probability: the level F(x) of a value, or the interval of levels that a censored value or an
 * atom covers. Each end comes with its distance from 1, so that both tails keep their digits.
 *
 * @param logFar the log of a value's distance from the nearer of 0 and 1, if a double cannot hold that; otherwise 0
 * @param logWeight for an interval the log of its probability, and for a value the log of the margin's density
 */
public record Levels(
        double lower, double lowerComplement, double upper, double upperComplement, double logWeight, double logFar) {
    /** A tail probability below this is near the end of a double's range, and is carried as a logarithm. */
    public static final double FAR = 1e-290;
    /** The whole of (0, 1). */
    public static final Levels ALL = new Levels(0, 1, 1, 0, 0, 0);

    /**
     * An interval with less than this share of its tail's probability would lose digits as a difference of two levels.
     */
    private static final double NARROW = 1e-4;

    /** One level. */
    public static Levels value(double u) {
        return new Levels(u, 1 - u, u, 1 - u, 0, 0);
    }

    /** The levels between two. */
    public static Levels between(double a, double b) {
        return new Levels(a, 1 - a, b, 1 - b, Math.log(b - a), 0);
    }

    /** The levels of a cell under a margin. Without a margin the variable is uniform on (0, 1). */
    public static Levels of(Cell cell, @Nullable MarginDistribution margin) {
        double a = cell.lower();
        double b = cell.upper();
        if (margin == null) {
            double low = Math.max(0, Math.min(1, a));
            return cell.isValue() ? value(low) : between(low, Math.max(0, Math.min(1, b)));
        }
        double atom = cell.isValue() || Double.isFinite(b) ? margin.mass(a) : 0;
        double lower = atom > 0 ? margin.below(a) : margin.cdf(a);
        double lowerComplement = margin.survival(a) + atom;
        if (cell.isValue() && atom == 0) {
            double logDensity = margin.logDensity(a);
            double logFar = Math.min(lower, lowerComplement) < FAR && Double.isFinite(logDensity)
                    ? logTail(margin, a, lower > FAR)
                    : Double.NaN;
            double level = Double.isFinite(logFar) ? Math.max(FAR, lower) : lower;
            double complement = Double.isFinite(logFar) ? Math.max(FAR, lowerComplement) : lowerComplement;
            return new Levels(level, complement, level, complement, logDensity, Double.isFinite(logFar) ? logFar : 0);
        }
        double upper = margin.cdf(b);
        double upperComplement = margin.survival(b);
        double probability = cell.isValue() ? atom : upper <= 0.5 ? upper - lower : lowerComplement - upperComplement;
        if (!cell.isValue() && probability < NARROW * Math.min(lower, upperComplement) && margin.smoothBetween(a, b)) {
            // Simpson's rule.
            probability = (b - a)
                    / 6
                    * (Math.exp(margin.logDensity(a))
                            + 4 * Math.exp(margin.logDensity(a + (b - a) / 2))
                            + Math.exp(margin.logDensity(b)));
        }

        return new Levels(lower, lowerComplement, upper, upperComplement, Math.log(Math.max(0, probability)), 0);
    }

    /** The log of the probability beyond a value, from the density, which keeps its digits there. */
    private static double logTail(MarginDistribution margin, double x, boolean upper) {
        DoubleUnaryOperator logDensity =
                logStep -> margin.logDensity(x + (upper ? 1 : -1) * Math.exp(logStep)) + logStep;
        double logSmallest = Math.log(Math.ulp(x));
        return Quadrature.logUnimodal(
                logDensity, logSmallest, Math.min(700, logSmallest + 40), Double.POSITIVE_INFINITY);
    }

    /** The levels of 1 − U. */
    @SuppressWarnings("ArgumentSelectionDefectChecker") // the ends change places
    public Levels flipped() {
        return new Levels(upperComplement, upper, lowerComplement, lower, logWeight, logFar);
    }

    /** The log of the lower end. */
    public double logLower() {
        return logFar < 0 && lower < 0.5 ? logFar : log(lower, lowerComplement);
    }

    /** The log of the upper end. */
    public double logUpper() {
        return logFar < 0 && upper < 0.5 ? logFar : log(upper, upperComplement);
    }

    /**
     * For a value nearer to 1 than {@link #FAR}, which its level stops at, the log of the factor by which it is nearer;
     * otherwise 0.
     */
    public double logBeyond() {
        return logFar < 0 && upper > 0.5 ? logFar - Math.log(FAR) : 0;
    }

    private static double log(double p, double complement) {
        return p < 0.5 ? Math.log(p) : LogScale.log1p(-complement) + 0;
    }
}
