package org.archimax.internal.evaluation;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import org.archimax.api.Effort;
import org.archimax.numerics.RandomStream;
import org.archimax.result.Estimate;

/** Turns randomised estimates into one with a standard error, by independent repeats with more and more points. */
public final class Replicates {
    /** The effort that is handed to an exact ℓ, which ignores it. */
    static final Effort UNUSED = new FixedEffort(1, () -> 0x5555555555555555L);

    /** The repeats whose spread gives the standard error. */
    private static final int REPEATS = 16;

    record FixedEffort(int points, RandomGenerator random) implements Effort {}

    private Replicates() {}

    /** Averages a quantity whose logarithm a function estimates. The result is in log scale: its error is relative. */
    static Estimate inLogScale(
            ToDoubleFunction<Effort> logEstimate, double target, double costOfPoint, Precision precision) {
        Estimate[] last = new Estimate[1];
        refine(logEstimate, target, costOfPoint, precision, logs -> {
            double top = Arrays.stream(logs).max().orElseThrow();
            if (!Double.isFinite(top)) {
                last[0] = Estimate.exact(top);
            } else {
                Estimate mean =
                        mean(Arrays.stream(logs).map(log -> Math.exp(log - top)).toArray());
                last[0] = new Estimate(top + Math.log(mean.value()), mean.standardError() / mean.value());
            }
            return last[0].standardError();
        });
        return last[0];
    }

    /** Averages a quantity whose estimates may have either sign. */
    static Estimate linear(ToDoubleFunction<Effort> estimate, double target, double costOfPoint, Precision precision) {
        Estimate[] last = new Estimate[1];
        refine(estimate, target, costOfPoint, precision, values -> {
            last[0] = mean(values);
            return last[0].standardError() / Math.abs(last[0].value());
        });
        return last[0];
    }

    private static void refine(
            ToDoubleFunction<Effort> estimate,
            double target,
            double costOfPoint,
            Precision precision,
            ToDoubleFunction<double[]> relativeError) {
        double most = Math.min(1 << 24, precision.steps(costOfPoint) / REPEATS);
        double[] values = new double[REPEATS];
        for (int points = most >= 16 ? 16 : 4; ; points *= 4L * points <= most ? 4 : 2) {
            for (int r = 0; r < REPEATS; r++) {
                precision.workers().checkCancelled();
                values[r] = estimate.applyAsDouble(
                        new FixedEffort(points, RandomStream.light(precision.seed() + points, r)));
            }
            if (!(relativeError.applyAsDouble(values) > target) || 2L * points > most) {
                return;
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
        double value = Math.exp(log.value());
        return new Estimate(
                value,
                Double.isInfinite(log.standardError()) || log.isExact()
                        ? log.standardError()
                        : value * log.standardError());
    }
}
