package org.archimax.internal.fit.search;

import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.RandomStream;
import org.archimax.result.Estimate;
import org.archimax.result.Method;

/**
 * Measures the bias of estimates from a short or wide table, by fitting tables drawn from the fit. The bias of ranks
 * falls only with the rows, while a standard error also falls with the columns, so it can be many standard errors.
 * Every error is widened by the bias, and a bias that would spoil the interval is taken out of the estimates.
 */
public final class RankBias {
    /** A table is short below so many rows, and wide if it has fewer than so many rows for each pair of columns. */
    private static final int SHORT_ROWS = 100;

    private static final int WIDE_ROWS_PER_PAIR = 10;

    /** The replicates take about this work, within these limits on their number. */
    private static final double BUDGET = 2 * Costs.SECOND;

    private static final int MIN_REPLICATES = 8;
    private static final int MAX_REPLICATES = 100;

    /** The gradients that one replicate's search is taken to need. */
    private static final int GRADIENTS = 4;

    /**
     * From so many replicates on, their spread may replace a smaller standard error. Matching moments of coarse cells
     * has no other.
     */
    private static final int REPLICATES_FOR_SPREAD = 24;

    /** Estimates are corrected if a bias is so many standard errors, and so many of its own simulation errors. */
    private static final double LARGE_BIAS = 1.5;

    private static final double CLEAR_BIAS = 3;

    /** A state and its parameters, after the bias has been allowed for. */
    public record Result(FitState state, List<FittedParameter> parameters) {}

    private RankBias() {}

    /** Allows for the bias of a finished search, where the table calls for it. */
    public static Result allowFor(
            FitState fitted,
            List<FittedParameter> parameters,
            PseudoObservations weighted,
            long seed,
            Workers workers,
            Consumer<String> warnings) {
        double n = weighted.effectiveRows();
        boolean coarseMoments = fitted.method() == FitMethod.MOMENTS && weighted.hasIntervals();
        boolean small = n < SHORT_ROWS || n < WIDE_ROWS_PER_PAIR * weighted.dimension * (weighted.dimension - 1.0) / 2;
        if (!(small || coarseMoments)
                || parameters.stream().allMatch(p -> p.standardError().isEmpty())) {
            return new Result(fitted, parameters);
        }
        if (Sampler.method(fitted.start(), Sampler.DEFAULT_TRUNCATION).kind() == Method.Kind.UNAVAILABLE) {
            warnings.accept(
                    "the table is short or wide, so the estimates may be biased by more than their errors. The model cannot be simulated to measure that");
            return new Result(fitted, parameters);
        }
        PseudoObservations data = weighted.asSample();
        int count = coarseMoments
                ? REPLICATES_FOR_SPREAD
                : fitted.method() != FitMethod.LIKELIHOOD
                        ? MIN_REPLICATES
                        : (int) Math.max(
                                MIN_REPLICATES,
                                Math.min(
                                        MAX_REPLICATES,
                                        BUDGET
                                                / (GRADIENTS
                                                        * (parameters.size() + 1)
                                                        * MethodChoice.likelihoodCost(
                                                                fitted.start(), data.flipped(fitted.flips())))));
        List<double[]> replicates = replicates(fitted, data, count, seed, workers);
        List<double[]> values =
                replicates.stream().map(fitted.template()::values).toList();
        double[] errors = new double[parameters.size()];
        String largest = "";
        double largestRatio = LARGE_BIAS;
        for (int k = 0; k < errors.length; k++) {
            FittedParameter parameter = parameters.get(k);
            Estimate mean = mean(values, k);
            double bias = mean.value() - parameter.estimate();
            double spread = count >= REPLICATES_FOR_SPREAD ? mean.standardError() * Math.sqrt(count) : 0;
            double error = coarseMoments
                    ? spread
                    : Math.max(spread, parameter.standardError().orElse(0));
            errors[k] =
                    Math.sqrt(error * error + Math.max(0, bias * bias - mean.standardError() * mean.standardError()));
            if (parameter.standardError().isPresent()
                    && Math.abs(bias) > largestRatio * error
                    && Math.abs(bias) > CLEAR_BIAS * mean.standardError()) {
                largestRatio = Math.abs(bias) / error;
                largest = parameter.name() + ", whose plain estimate is " + Decimal.rounded(parameter.estimate(), 4)
                        + " with a bias of " + Decimal.rounded(bias, 2);
            }
        }
        FitState state = fitted;
        if (!largest.isEmpty()) {
            // The bias is measured again at the corrected point, because it changes with the parameters.
            state = corrected(fitted, fitted, replicates);
            state = corrected(fitted, state, replicates(state, data, count, seed, workers));
            warnings.accept(
                    "the table has few rows for its columns, which biases ranks. The estimates are corrected by simulation, and their errors include the bias. It is largest for "
                            + largest);
        } else if (!coarseMoments
                && IntStream.range(0, errors.length)
                        .anyMatch(k -> errors[k]
                                > LARGE_BIAS * parameters.get(k).standardError().orElse(Double.POSITIVE_INFINITY))) {
            warnings.accept(
                    "the table has few rows for its columns, which biases ranks. The errors were widened by simulation, and include that bias");
        }
        return new Result(state, withErrors(state, parameters, errors));
    }

    private static List<double[]> replicates(
            FitState truth, PseudoObservations like, int count, long seed, Workers workers) {
        return workers.map(
                "measuring the bias",
                count,
                r -> truth.refitted(
                                truth.replicate(like, new RandomStream(seed ^ "bias".hashCode(), r)),
                                seed + r + 1,
                                workers)
                        .z());
    }

    private static Estimate mean(List<double[]> replicates, int k) {
        return Replicates.mean(replicates.stream().mapToDouble(z -> z[k]).toArray());
    }

    /**
     * Moves a state by the gap between the estimate from the data and the mean estimate from tables drawn from that
     * state.
     */
    private static FitState corrected(FitState fitted, FitState current, List<double[]> replicates) {
        double[] z = fitted.template()
                .clamp(IntStream.range(0, fitted.z().length)
                        .mapToDouble(k -> current.z()[k]
                                + fitted.z()[k]
                                - mean(replicates, k).value())
                        .toArray());
        return fitted.template().validAt(z).isPresent() ? fitted.at(z) : current;
    }

    private static List<FittedParameter> withErrors(FitState state, List<FittedParameter> plain, double[] errors) {
        double[] values = state.template().values(state.z());
        return IntStream.range(0, values.length)
                .mapToObj(k -> {
                    boolean boundary = state.template().atBoundary(state.z(), k);
                    return new FittedParameter(
                            plain.get(k).name(),
                            values[k],
                            boundary || plain.get(k).standardError().isEmpty()
                                    ? OptionalDouble.empty()
                                    : OptionalDouble.of(errors[k]),
                            boundary);
                })
                .toList();
    }
}
