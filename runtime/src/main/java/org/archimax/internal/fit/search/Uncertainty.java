package org.archimax.internal.fit.search;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.TDistribution;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/**
 * Gives a fit its final covariance, from which all its standard errors and intervals follow. That is the sandwich, or
 * where it cannot serve, the covariance of a parametric bootstrap.
 *
 * <p>Estimates from ranks also have a bias of order 1 / n, while their standard errors fall with the columns too. So in
 * a short or wide table the bootstrap measures that bias, and its square is added. A bias that would spoil the interval
 * is also taken out of the estimate.
 */
public final class Uncertainty {
    /** Estimates are corrected for a bias of this many standard errors, if it is three of its own simulation errors. */
    private static final double LARGE_BIAS = 1.5;

    private static final double SIGNIFICANT_BIAS = 3;

    /** A refit starts this far inside a boundary, because the objective may be flat on it. */
    private static final double INSIDE = 0.3;

    private final Fit fit;
    private final FitState state;
    private final CompiledTemplate template;
    private final PseudoObservations data;
    private final double rows;
    private final long seed;
    private final Workers workers;

    /** The table that the simulated ones imitate. A bias falls with the rows, and so does a variance. */
    private final PseudoObservations like;

    private final double share;

    private Uncertainty(Fit fit, PseudoObservations data, double rows, long seed, Workers workers) {
        this.fit = fit;
        this.data = data;
        this.rows = rows;
        this.seed = seed;
        this.workers = workers;
        state = fit.state();
        template = state.template();
        like = data.asSample().head(Math.max(Tuning.SAMPLE_ROWS, Tuning.WIDE_ROWS_PER_PAIR * data.dimension));
        share = Math.min(1, like.rows / rows);
    }

    /**
     * The fit with its final estimates and covariance.
     *
     * @param data all the rows, or a random share of them
     * @param rows the number of rows that the fit used
     */
    public static Fit of(Fit fit, PseudoObservations data, double rows, long seed, Workers workers) {
        return new Uncertainty(fit, data, rows, seed, workers).finished();
    }

    private Fit finished() {
        int size = state.z().length;
        // Simulated moments of intervals have no influence function, and the Hessian of a large matrix is too
        // expensive.
        boolean hasSandwich = !(state.method() == FitMethod.MOMENTS && data.hasIntervals())
                && !(state.entries() > Tuning.SANDWICH_ENTRIES && CorrelationObjective.hasScores(state, data));
        Covariance sandwich = hasSandwich ? fit.covariance().get() : Covariance.unknown(size);
        boolean undetermined = hasSandwich && Vectors.any(size, k -> sandwich.variance(k) == 0 && !isOnBoundary(k));
        boolean complete = !Vectors.any(size, k -> sandwich.variance(k) == 0);
        boolean isShort = rows < Tuning.SHORT_ROWS;
        boolean isWide = rows < Tuning.WIDE_ROWS_PER_PAIR * data.dimension * (data.dimension - 1.0) / 2;
        boolean byEachPair = state.entries() > 0 && !state.isByWholeRows();
        if (size == 0 || undetermined || byEachPair || (complete && !isShort && !isWide)) {
            return fit.with(sandwich, fit.warnings());
        } else if (Simulator.obstacle(state.start()).isPresent()) {
            String warning = "the table is short or wide, so the estimates may be biased by more than their errors."
                    + " The model cannot be simulated to measure that";
            return fit.with(sandwich, isShort || isWide ? withWarning(warning) : fit.warnings());
        }
        boolean servesAlone = complete && !isShort;
        int count = affordable(servesAlone ? Tuning.MIN_REFITS : Tuning.REFITS_FOR_SPREAD);
        List<double[]> points = refits(state, count);
        return allowingForBias(servesAlone ? sandwich : spread(points), points, isShort || isWide);
    }

    private boolean isOnBoundary(int k) {
        return template.atBoundary(state.z(), k);
    }

    private List<String> withWarning(String warning) {
        return Stream.concat(fit.warnings().stream(), Stream.of(warning)).toList();
    }

    /** The number of refits within the budget, or the fewest that will do. A refit takes about four steps. */
    private int affordable(int fewest) {
        double count = state.isByWholeRows() ? Tuning.REFIT_BUDGET / (4 * MethodChoice.gradientCost(state, like)) : 0;
        return (int) Math.max(fewest, Math.min(Tuning.MAX_REFITS, count));
    }

    /** The estimates from tables that are drawn from some state. */
    private List<double[]> refits(FitState truth, int count) {
        double[] z = truth.z();
        double[] inside = template.clamp(Vectors.of(
                z.length,
                k -> !template.atBoundary(z, k)
                        ? z[k]
                        : z[k] + (z[k] - template.lowest[k] < INSIDE ? INSIDE : -INSIDE)));
        double[] start = template.validAt(inside).isPresent() ? inside : z;
        return Refits.run(
                "measuring the bias",
                truth,
                count,
                seed,
                workers,
                one -> Fit.of(
                                one.from().at(start),
                                one.tableLike(like),
                                Tuning.REFIT,
                                one.random().nextLong(),
                                one.workers())
                        .state()
                        .z());
    }

    /**
     * The covariance of the refits. It is itself an estimate, so it is widened to Student's quantile. Shrunk refits of
     * a correlation vary too little, so its variance is at least that of the best unshrunk estimate, (1 − ρ²)² / n.
     */
    private Covariance spread(List<double[]> points) {
        int count = points.size();
        double widening = TDistribution.of(count - 1).inverseSurvivalProbability(0.025) / IntervalScale.NORMAL_QUANTILE;
        double factor = widening * Math.sqrt(share / (count - 1));
        double[] z = state.z();
        List<double[]> deviations = Vectors.list(z.length, k -> {
            double centre = mean(points, k).value();
            return Vectors.of(count, r -> factor * (points.get(r)[k] - centre));
        });
        int shared = template.free.size();
        return Covariance.ofInnerProducts(deviations, shared)
                .atLeast(k -> k < shared ? 0 : Math.pow(1 - z[k] * z[k], 2) / rows);
    }

    private static Estimate mean(List<double[]> points, int k) {
        return Replicates.mean(Vectors.of(points.size(), r -> points.get(r)[k]));
    }

    /**
     * @param corrects whether a large bias is also taken out of the estimates. In a table with enough rows it comes
     *     from a boundary or a flat likelihood, where it changes too quickly with the parameters to be subtracted
     */
    private Fit allowingForBias(Covariance covariance, List<double[]> points, boolean corrects) {
        double[] z = state.z();
        double[] errors = covariance.errors();
        // On a boundary the refits can err to one side only, which is no bias of the ranks and does not fall like one.
        IntToDoubleFunction rate = k -> isOnBoundary(k) ? Math.sqrt(share) : share;
        double[] bias = Vectors.of(
                z.length, k -> rate.applyAsDouble(k) * (mean(points, k).value() - z[k]));
        double[] noise = Vectors.of(
                z.length, k -> rate.applyAsDouble(k) * mean(points, k).standardError());
        Covariance total = covariance.withBias(Vectors.of(
                z.length,
                k -> Math.copySign(Math.sqrt(Math.max(0, bias[k] * bias[k] - noise[k] * noise[k])), bias[k])));
        Optional<Integer> worst = IntStream.range(0, template.free.size())
                .filter(k -> !isOnBoundary(k)
                        && Math.abs(bias[k]) > Math.max(LARGE_BIAS * errors[k], SIGNIFICANT_BIAS * noise[k]))
                .boxed()
                .max(Comparator.comparingDouble(k -> Math.abs(bias[k]) / errors[k]));
        if (!corrects || worst.isEmpty()) {
            return fit.with(total, fit.warnings());
        }
        // The bias is measured again at the corrected point, because it changes with the parameters.
        FitState first = corrected(state, points);
        List<double[]> again = refits(first, points.size());
        if (misfit(again, points) >= misfit(points, points)) {
            return fit.with(total, fit.warnings());
        }
        FitState last = corrected(first, again);
        int k = worst.get();
        String warning = "the table has few rows for its columns, which biases ranks. The estimates are corrected by"
                + " simulation, and their errors include the bias. It is largest for " + template.free.get(k).name
                + ", whose plain estimate is " + Decimal.rounded(template.values(z)[k], 4);
        double value =
                Estimator.of(last, data, Tuning.FINAL.pairRows(), seed, workers).value();
        return new Fit(
                last,
                value * rows / data.effectiveRows(),
                fit.converged(),
                () -> total,
                withWarning(warning),
                Optional.empty());
    }

    /**
     * How far the mean of some refits lies from the estimates, as a sum of squares in standard errors of the first
     * refits. A correction is kept only if it lowers this sum. It may raise it near a boundary, or where a change in a
     * node's parameter also changes those of its children.
     */
    private double misfit(List<double[]> refits, List<double[]> firstRefits) {
        double[] estimates = template.values(state.z());
        List<double[]> values = refits.stream().map(template::values).toList();
        List<double[]> first = firstRefits.stream().map(template::values).toList();
        return IntStream.range(0, template.free.size())
                .filter(k -> mean(first, k).standardError() > 0)
                .mapToDouble(k -> Math.pow(
                        (mean(values, k).value() - estimates[k])
                                / mean(first, k).standardError(),
                        2))
                .sum();
    }

    /** The estimate from the data, less the bias of the refits to tables that were drawn from some state. */
    private FitState corrected(FitState truth, List<double[]> points) {
        IntToDoubleFunction bias =
                k -> k < template.free.size() ? mean(points, k).value() - truth.z()[k] : 0;
        double[] z = template.clamp(Vectors.combined(1, state.z(), -share, Vectors.of(template.size(), bias)));
        return template.validAt(z).isPresent() ? state.at(z) : truth;
    }
}
