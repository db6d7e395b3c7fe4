package org.archimax.toolkit;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.numerics.ChebyshevTable;
import org.archimax.numerics.Draws;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Quadrature;

/**
 * One {@link WeightLaw} with its mean, with tables of its functions, and with draws from its size-biased law.
 * Thread-safe.
 */
final class ScaledWeight {
    /** The levels whose quantiles show a quadrature where the law has its mass. */
    private static final double[] MARKS = {0, 1e-15, 1e-4, 0.1, 0.5, 0.9, 0.9999, 1 - 1e-15, 1};

    /**
     * The envelope of the size-biased law halves the probability above at each step. Beyond the last, the tail goes on
     * as a power.
     */
    private static final int STEPS = 40;

    /** With a lower tail index, too much of the mean lies beyond the range of a double. */
    private static final double LEAST_INDEX = 1.1;

    /** How far the law's three functions may disagree, as a share of the nearer tail's probability. */
    private static final double AGREEMENT = 1e-3;

    /** Quantiles are tabulated to nine digits, between the log-odds of minus and plus this. */
    private static final double TABULATED_ODDS = 14;

    /** Below this log w, a double soon loses the digits of w. From there on the lower tail goes on as a power of w. */
    private static final double LOWEST = -700;

    private final WeightLaw law;
    final double logMean;

    /** The logs of those quantiles, from one end of the support to the other. */
    final double[] logMarks;

    /** As functions of log w: the log of the cdf, and the log of the density of log W. */
    final ChebyshevTable logCdf = new ChebyshevTable(logW -> withPowerTail(this::cdf, logW), 2e-13);

    final ChebyshevTable logDensity = new ChebyshevTable(logW -> withPowerTail(this::density, logW), 2e-13);

    private final ChebyshevTable logQuantile;
    private final double tailIndex;
    private final double[] logHeights = new double[STEPS];
    private final double[] areas = new double[STEPS + 1];

    ScaledWeight(WeightLaw law, Parameters node) {
        this.law = law;
        logMarks = Arrays.stream(MARKS).map(p -> Math.log(law.quantile(p))).toArray();
        logQuantile = new ChebyshevTable(odds -> Math.log(law.quantile(1 / (1 + Math.exp(-odds)))), 1e-9);
        for (int k = 0; k < STEPS; k++) {
            logHeights[k] = Math.log(law.quantile(1 - Math.scalb(0.5, -k)));
            areas[k] = (k == 0 ? 0 : areas[k - 1]) + Math.scalb(Math.exp(logHeights[k]) / 2, -k);
        }
        tailIndex = 4 * LogScale.LN2 / Math.max(1e-12, logHeights[STEPS - 1] - logHeights[STEPS - 5]);
        if (!(tailIndex > LEAST_INDEX) || Arrays.stream(logMarks).anyMatch(Double::isNaN)) {
            throw new ParameterException(
                    node,
                    "with (" + node
                            + ") the law of W is negative, or has so heavy a tail that its mean is out of reach. Choose milder values");
        }
        areas[STEPS] = areas[STEPS - 1] + Math.scalb(Math.exp(logHeights[STEPS - 1]), -STEPS) / (1 - 1 / tailIndex);
        requireAgreement(node);
        logMean = Math.log(LogAxis.integrate(
                logW -> Math.exp(logW) * density(logW), logMarks, logMarks[0], logMarks[MARKS.length - 1]));
    }

    /**
     * The cdf must undo the quantile function, and the density must add up to it. A failure is the plugin's, and not a
     * refusal.
     */
    private void requireAgreement(Parameters node) {
        double[] levels = {0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98};
        double[] logs =
                Arrays.stream(levels).map(p -> Math.log(law.quantile(p))).toArray();
        for (int k = 1; k < levels.length; k++) {
            // A quantile that a solver finds near 0, or one that has rounded to the end of the support, has no digits
            // to compare.
            boolean resolved = logs[k - 1] > logs[levels.length - 1] - 12 && logs[k] - logs[k - 1] > 1e-9;
            double allowed = AGREEMENT * Math.min(levels[k], 1 - levels[k]);
            if (resolved
                    && !(Math.abs(cdf(logs[k]) - levels[k]) < allowed
                            && Math.abs(Quadrature.integrate(this::density, logs[k - 1], logs[k], allowed / 100)
                                                    .value()
                                            - (levels[k] - levels[k - 1]))
                                    < allowed)) {
                throw new IllegalStateException("with (" + node
                        + ") the cdf, the density and the quantiles of W disagree at the level " + levels[k]);
            }
        }
    }

    /** Whether the support is the whole of (0, ∞). */
    boolean isUnbounded() {
        return Double.isInfinite(logMarks[0]) && Double.isInfinite(logMarks[MARKS.length - 1]);
    }

    /** The distance between the logs of the first and the last decile. */
    double logSpread() {
        return logMarks[5] - logMarks[3];
    }

    /** The log of the cdf or of the density of log W. In a power tail both have the slope density / cdf. */
    private double withPowerTail(DoubleUnaryOperator function, double logW) {
        double log = Math.log(function.applyAsDouble(Math.max(LOWEST, logW)));
        return logW < LOWEST && cdf(LOWEST) > 0 ? log + (logW - LOWEST) * density(LOWEST) / cdf(LOWEST) : log;
    }

    private double cdf(double logW) {
        double w = Math.exp(logW);
        return logW <= logMarks[0] || w == 0
                ? 0
                : logW >= logMarks[MARKS.length - 1] || Double.isInfinite(w) ? 1 : law.cdf(w);
    }

    /**
     * The density of log W. Far in a tail, a formula may multiply an overflow by an underflow, and that counts as 0.
     */
    private double density(double logW) {
        double w = Math.exp(logW);
        double density = logW <= logMarks[0] || logW >= logMarks[MARKS.length - 1] || w == 0 || Double.isInfinite(w)
                ? 0
                : w * law.density(w);
        return !Double.isFinite(density) && (logW < logMarks[1] || logW > logMarks[MARKS.length - 2]) ? 0 : density;
    }

    private double logQuantile(double p) {
        double odds = Math.log(p / (1 - p));
        return Math.abs(odds) < TABULATED_ODDS ? logQuantile.applyAsDouble(odds) : Math.log(law.quantile(p));
    }

    /** A draw with mean 1. */
    double draw(RandomGenerator random) {
        return Math.exp(logQuantile(Draws.uniform(random)) - logMean);
    }

    /** A draw from the law weighted by W, by rejection under a staircase above the quantile function. */
    double drawWeighted(RandomGenerator random) {
        for (int trial = 0; trial < 1_000_000; trial++) {
            int k = Draws.chooseByRunningSums(random, areas, STEPS + 1);
            double logW = k == STEPS
                    ? logHeights[STEPS - 1] + random.nextExponential() / (tailIndex - 1)
                    : logQuantile(1 - Math.scalb((1 + Draws.uniform(random)) / 2, -k));
            if (k == STEPS || random.nextExponential() > logHeights[k] - logW) {
                return Math.exp(logW - logMean);
            }
        }
        throw new ArithmeticException("the quantile function of W gives no usable draw");
    }
}
