package org.archimax.internal.fit.search;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.random.RandomGenerator;
import org.apache.commons.statistics.distribution.TDistribution;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Student;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/**
 * Fits one template again and again, each time to a table of its own. That gives the bias of ranks, the errors that no
 * sandwich can, the test of fit, and the uncertainty of a risk figure.
 */
public final class Refits {
    /** Estimates are corrected for a bias of this many standard errors, if it is three of its own simulation errors. */
    private static final double LARGE_BIAS = 1.5;

    private static final double CLEAR_BIAS = 3;

    private Refits() {}

    /** One of the refits, with its own random stream. */
    public record Replicate(FitState from, RandomGenerator random, Workers workers) {
        /**
         * A table drawn from the fit, with the size, the ties, the censoring and the gaps of some equally weighted data
         * (Kojadinovic 2017).
         */
        public PseudoObservations tableLike(PseudoObservations like) {
            return like.showing(new Simulator(from.model()).draw(like.rows, random), random);
        }

        public FitState fit(PseudoObservations table, Tuning.Effort effort) {
            return Fit.of(from, table, effort, random.nextLong(), workers).state();
        }
    }

    /** The results of some refits that start from one state. */
    public static <T> List<T> run(
            String label, FitState from, int count, long seed, Workers workers, Function<Replicate, T> task) {
        IntFunction<RandomGenerator> stream = r -> new RandomStream(seed ^ label.hashCode(), r);
        FitState start = from.forRefits();
        return workers.map(label, count, r -> task.apply(new Replicate(start, stream.apply(r), workers.quiet())));
    }

    /**
     * Whether the errors of a fit are the spread of its refits, because a sandwich would be too dear or would not hold.
     */
    public static boolean giveErrors(FitState state, PseudoObservations data) {
        return (state.method() == FitMethod.MOMENTS && data.hasIntervals())
                || (state.entries() > Tuning.SANDWICH_ENTRIES && CorrelationObjective.hasScores(state, data));
    }

    /**
     * The fit with its final estimates and errors. The bias of ranks falls only with the rows, while a standard error
     * also falls with the columns. So in a short or wide table every error is widened by the bias, and a bias that
     * would spoil the interval is taken out of the estimate.
     *
     * @param data all the rows, or a random share of them
     * @param rows the number of rows that the fit used
     */
    public static Fit allowingForBias(Fit fit, PseudoObservations data, double rows, long seed, Workers workers) {
        FitState state = fit.state();
        CompiledTemplate template = state.template();
        int shared = template.free.size();
        boolean bySpread = giveErrors(state, data);
        double[] estimates = template.values(state.z());
        // No estimate of a single correlation beats (1 − ρ²) / √n, however little its shrunk refits vary.
        IntToDoubleFunction least = k -> k < shared ? 0 : (1 - estimates[k] * estimates[k]) / Math.sqrt(rows);
        double[] errors =
                bySpread ? Vectors.of(estimates.length, least) : fit.errors().get();
        List<String> warnings = new ArrayList<>(fit.warnings());
        Fit plain = new Fit(state, fit.value(), fit.converged(), () -> errors, warnings, Optional.empty());
        int d = data.dimension;
        boolean few = rows < Math.max(Tuning.SHORT_ROWS, Tuning.WIDE_ROWS_PER_PAIR * d * (d - 1.0) / 2);
        boolean byEachPair = state.entries() > 0 && !state.isByWholeRows();
        if (!bySpread && (!few || byEachPair || !Vectors.any(errors.length, k -> errors[k] > 0))) {
            return plain;
        } else if (Simulator.obstacle(state.start()).isPresent()) {
            warnings.add("the table is short or wide, so the estimates may be biased by more than their errors."
                    + " The model cannot be simulated to measure that");
            return plain;
        }
        // A bias falls with the rows, and a spread with their square root, so a shorter table tells both.
        PseudoObservations like = data.asSample().head(Math.max(Tuning.SAMPLE_ROWS, Tuning.WIDE_ROWS_PER_PAIR * d));
        double share = Math.min(1, like.rows / rows);
        int count = affordable(state, like, bySpread ? Tuning.REFITS_FOR_SPREAD : Tuning.MIN_REFITS);
        Function<Replicate, FitState> refit = one -> one.fit(one.tableLike(like), Tuning.REFIT);
        Function<FitState, List<double[]>> refits =
                truth -> run("measuring the bias", truth, count, seed, workers, refit.andThen(FitState::z));
        List<double[]> points = refits.apply(state);
        List<double[]> values = List.copyOf(Lists.transform(points, template::values));
        // The spread is itself an estimate, so its interval takes Student's quantile.
        double widening = TDistribution.of(count - 1).inverseSurvivalProbability(0.025) / Student.normalQuantile(0.975);
        double spreadFactor = count < Tuning.REFITS_FOR_SPREAD ? 0 : Math.sqrt(count * share) * widening;
        String remedy = "";
        double largest = LARGE_BIAS;
        boolean corrects = false;
        for (int k = 0; k < errors.length; k++) {
            Estimate mean = mean(values, k);
            double bias = share * (mean.value() - estimates[k]);
            double noise = share * mean.standardError();
            double floor = bySpread || errors[k] > 0 ? errors[k] : Double.NaN;
            double error = Math.max(spreadFactor * mean.standardError(), floor);
            errors[k] = Math.sqrt(error * error + Math.max(0, bias * bias - noise * noise));
            boolean movable = k < shared && !template.atBoundary(state.z(), k);
            if (movable && Math.abs(bias) > Math.max(largest * error, CLEAR_BIAS * noise)) {
                largest = Math.abs(bias) / error;
                corrects = true;
                remedy = "The estimates are corrected by simulation, and their errors include the bias. It is"
                        + " largest for " + template.free.get(k).name + ", whose plain estimate is "
                        + Decimal.rounded(estimates[k], 4) + " with a bias of " + Decimal.rounded(bias, 2);
            } else if (remedy.isEmpty() && !bySpread && errors[k] > LARGE_BIAS * floor) {
                remedy = "The errors were widened by simulation, and include that bias";
            }
        }
        if (!remedy.isEmpty()) {
            warnings.add("the table has few rows for its columns, which biases ranks. " + remedy);
        }
        if (!corrects) {
            return plain;
        }
        // The bias is measured again at the corrected point, because it changes with the parameters.
        FitState corrected = corrected(state, state, points, share);
        FitState last = corrected(state, corrected, refits.apply(corrected), share);
        double value =
                Estimator.of(last, data, Tuning.FINAL.pairRows(), seed, workers).value();
        return new Fit(
                last, value * rows / data.effectiveRows(), fit.converged(), () -> errors, warnings, Optional.empty());
    }

    /** The number of refits that the budget pays for, or the fewest that will do. A refit takes about four steps. */
    private static int affordable(FitState state, PseudoObservations like, int fewest) {
        double paid = state.isByWholeRows() ? Tuning.REFIT_BUDGET / (4 * MethodChoice.gradientCost(state, like)) : 0;
        return (int) Math.max(fewest, Math.min(Tuning.MAX_REFITS, paid));
    }

    private static Estimate mean(List<double[]> replicates, int k) {
        return Replicates.mean(Vectors.of(replicates.size(), r -> replicates.get(r)[k]));
    }

    /** The estimate from the data, less the bias of the refits to tables that were drawn from some state. */
    private static FitState corrected(FitState fitted, FitState truth, List<double[]> points, double share) {
        CompiledTemplate template = fitted.template();
        IntToDoubleFunction bias =
                k -> k < template.free.size() ? mean(points, k).value() - truth.z()[k] : 0;
        double[] z = template.clamp(Vectors.combined(1, fitted.z(), -share, Vectors.of(template.size(), bias)));
        return template.validAt(z).isPresent() ? fitted.at(z) : truth;
    }
}
