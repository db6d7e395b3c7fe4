package org.archimax.internal.evaluation.effort;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import org.archimax.api.Effort;
import org.archimax.internal.blocks.StdfWork;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.numerics.RandomStream;
import org.archimax.result.Estimate;

/** Turns randomised estimates into one with a standard error, by independent repeats with more and more points. */
public final class Replicates {
    /** The effort that is handed to an exact ℓ, which ignores it. */
    public static final Effort UNUSED = new FixedEffort(1, () -> 0x5555555555555555L);

    /** The repeats whose spread gives the standard error. */
    public static final int REPEATS = 16;

    /**
     * The 97.5% quantile of Student's law for so few repeats, over the normal one. With it, 1.96 errors cover 95% of
     * the time.
     */
    public static final double WIDENING = 2.131 / 1.96;

    /** With a larger relative error, one or two repeats carry a positive mean, and its error is unknown. */
    private static final double LARGEST_TRUSTED_ERROR = 0.3;

    public record FixedEffort(int points, RandomGenerator random) implements Effort {}

    private Replicates() {}

    /** Averages a quantity whose logarithm a function estimates. The result is in log scale: its error is relative. */
    public static Estimate inLogScale(
            ToDoubleFunction<Effort> logEstimate, double target, double costOfPoint, Precision precision) {
        return refine(logEstimate, target, costOfPoint, precision, true);
    }

    /** Averages a quantity whose estimates may have either sign. */
    public static Estimate linear(
            ToDoubleFunction<Effort> estimate, double target, double costOfPoint, Precision precision) {
        return refine(estimate, target, costOfPoint, precision, false);
    }

    private static Estimate logMean(double[] logs) {
        double top = Arrays.stream(logs).max().orElseThrow();
        if (!Double.isFinite(top)) {
            return new Estimate(top, Double.POSITIVE_INFINITY);
        }
        Estimate mean = mean(Arrays.stream(logs).map(log -> Math.exp(log - top)).toArray());
        return new Estimate(top + Math.log(mean.value()), mean.standardError() / mean.value());
    }

    private static Estimate refine(
            ToDoubleFunction<Effort> estimate, double target, double costOfPoint, Precision precision, boolean logs) {
        double most = Math.min(1 << 24, precision.steps(costOfPoint) / REPEATS);
        double[] values = new double[REPEATS];
        for (int points = most >= 16 ? 16 : 4; ; points *= 4L * points <= most ? 4 : 2) {
            for (int r = 0; r < REPEATS; r++) {
                precision.workers().checkCancelled();
                values[r] = estimate.applyAsDouble(
                        new FixedEffort(points, RandomStream.light(precision.seed() + points, r)));
            }
            Estimate mean = logs ? logMean(values) : mean(values);
            // The spread of the repeats does not reflect an event that no draw has met, so the error allows for such an
            // event.
            double size = Math.abs(mean.value());
            double unseen = (logs ? Math.min(1, size) : size)
                    * WeightedMean.UNSEEN
                    / REPEATS
                    / StdfWork.DRAWS_PER_POINT
                    / points;
            double error = mean.isExact() ? 0 : Math.max(WIDENING * mean.standardError(), unseen);
            if (!(error > target * (logs ? 1 : size)) || 2L * points > most) {
                return new Estimate(
                        mean.value(), logs && error > LARGEST_TRUSTED_ERROR ? Double.POSITIVE_INFINITY : error);
            }
        }
    }

    /**
     * The mean of independent values, with its standard error. It is computed from their distances to the first, so
     * that equal values give an error of exactly 0.
     */
    public static Estimate mean(double[] values) {
        int n = values.length;
        double mean = values[0]
                + Arrays.stream(values).map(value -> value - values[0]).sum() / n;
        double scale = Arrays.stream(values).map(Math::abs).max().orElseThrow() + Double.MIN_NORMAL;
        double squares = Arrays.stream(values)
                .map(value -> (value - mean) / scale)
                .map(z -> z * z)
                .sum();
        return new Estimate(mean, scale * Math.sqrt(squares / (n - 1) / n));
    }

    /** From log scale back to the quantity itself. */
    public static Estimate exp(Estimate log) {
        return RowResults.of(log.value(), 1, log.standardError()).likelihood(0, 0);
    }
}
