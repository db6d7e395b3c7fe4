package org.archimax.internal.fit.search;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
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
        /** A table drawn from the fit, with the size, the ties, the censoring and the gaps of some equally weighted data (Kojadinovic 2017). */
        public PseudoObservations tableLike(PseudoObservations like) {
            return like.showing(new Simulator(from.model()).draw(like.rows, random), random);
        }

        /** The fit to a table. */
        public FitState fit(PseudoObservations table, Tuning.Effort effort) {
            return Fit.of(from, table, effort, random.nextLong(), workers).state();
        }
    }

    /** The results of some refits that start from one state. */
    public static <T> List<T> run(
            String label, FitState from, int count, long seed, Workers workers, Function<Replicate, T> task) {
        IntFunction<RandomGenerator> stream = r -> new RandomStream(seed ^ label.hashCode(), r);
        return workers.map(label, count, r -> task.apply(new Replicate(from, stream.apply(r), workers.quiet())));
    }

    /**
     * The fit with its final estimates and errors. The bias of ranks falls only with the rows, while a standard error also
     * falls with the columns. So in a short or wide table every error is widened by the bias, and a bias that would spoil
     * the interval is taken out of the estimate. The spread of the refits is the error where a sandwich would be too dear, or would not hold.
     *
     * @param data all the rows, or a random share of them
     * @param rows the number of rows that the fit used
     */
    public static Fit allowingForBias(Fit fit, PseudoObservations data, double rows, long seed, Workers workers) {
        FitState state = fit.state();
        CompiledTemplate template = state.template();
        int shared = template.free.size();
        boolean bySpread = (state.method() == FitMethod.MOMENTS && data.hasIntervals())
                || (state.entries() > Tuning.SANDWICH_ENTRIES && CorrelationObjective.hasScores(state, data));
        double[] estimates = template.values(state.z());
        // No estimate of a single correlation beats (1 − ρ²) / √n, however little its shrunk refits vary.
        double[] errors = bySpread
                ? Vectors.of(
                        estimates.length, k -> k < shared ? 0 : (1 - estimates[k] * estimates[k]) / Math.sqrt(rows))
                : fit.errors().get();
        List<String> warnings = new ArrayList<>(fit.warnings());
        Fit plain = new Fit(state, fit.value(), fit.converged(), () -> errors, warnings, Optional.empty());
        double needed =
                Math.max(Tuning.SHORT_ROWS, Tuning.WIDE_ROWS_PER_PAIR * data.dimension * (data.dimension - 1.0) / 2);
        boolean mayBeBiased = rows < needed && Vectors.any(errors.length, k -> errors[k] > 0);
        if (!bySpread && !(mayBeBiased && (state.entries() == 0 || state.method() == FitMethod.LIKELIHOOD))) {
            return plain;
        }
        if (Simulator.obstacle(state.start()).isPresent()) {
            warnings.add("the table is short or wide, so the estimates may be biased by more than their errors."
                    + " The model cannot be simulated to measure that");
            return plain;
        }
        // A bias falls with the rows, and a spread with their square root, so a shorter table tells both.
        PseudoObservations like =
                data.asSample().head(Math.max(Tuning.SAMPLE_ROWS, Tuning.WIDE_ROWS_PER_PAIR * data.dimension));
        double share = Math.min(1, like.rows / rows);
        Function<FitState, List<double[]>> refits = truth -> refits(truth, like, bySpread, seed, workers);
        List<double[]> replicates = refits.apply(state);
        List<double[]> values = List.copyOf(Lists.transform(replicates, template::values));
        int count = values.size();
        // The spread is itself an estimate, so its interval takes Student's quantile.
        double widening =
                TDistribution.of(count - 1).inverseCumulativeProbability(0.975) / Student.normalQuantile(0.975);
        double spreadFactor = count < Tuning.REFITS_FOR_SPREAD ? 0 : Math.sqrt(count * share) * widening;
        String largest = "";
        double largestRatio = LARGE_BIAS;
        boolean widened = false;
        for (int k = 0; k < errors.length; k++) {
            Estimate mean = mean(values, k);
            double bias = share * (mean.value() - estimates[k]);
            double noise = share * mean.standardError();
            double floor = bySpread || errors[k] > 0 ? errors[k] : Double.NaN;
            double error = Math.max(spreadFactor * mean.standardError(), floor);
            errors[k] = Math.sqrt(error * error + Math.max(0, bias * bias - noise * noise));
            widened |= !bySpread && errors[k] > LARGE_BIAS * floor;
            if (k < shared
                    && !template.atBoundary(state.z(), k)
                    && Math.abs(bias) > Math.max(largestRatio * error, CLEAR_BIAS * noise)) {
                largestRatio = Math.abs(bias) / error;
                largest = template.free.get(k).name + ", whose plain estimate is " + Decimal.rounded(estimates[k], 4)
                        + " with a bias of " + Decimal.rounded(bias, 2);
            }
        }
        String cause = "the table has few rows for its columns, which biases ranks. ";
        if (largest.isEmpty()) {
            if (widened) {
                warnings.add(cause + "The errors were widened by simulation, and include that bias");
            }
            return plain;
        }
        warnings.add(cause
                + "The estimates are corrected by simulation, and their errors include the bias. It is largest for "
                + largest);
        // The bias is measured again at the corrected point, because it changes with the parameters.
        FitState corrected = corrected(state, state, replicates, share);
        FitState last = corrected(state, corrected, refits.apply(corrected), share);
        double value =
                Estimator.of(last, data, Tuning.FINAL.pairRows(), seed, workers).value() * rows / data.effectiveRows();
        return new Fit(last, value, fit.converged(), () -> errors, warnings, Optional.empty());
    }

    /** The coordinates of as many refits as the budget pays for. Each takes about four steps. */
    private static List<double[]> refits(
            FitState truth, PseudoObservations like, boolean forSpread, long seed, Workers workers) {
        double affordable = truth.method() == FitMethod.LIKELIHOOD
                ? Tuning.REFIT_BUDGET / 4 / MethodChoice.gradientCost(truth, like, 1)
                : 0;
        int count = (int) Math.max(
                forSpread ? Tuning.REFITS_FOR_SPREAD : Tuning.MIN_REFITS, Math.min(Tuning.MAX_REFITS, affordable));
        double pairRows = Math.min(Tuning.CAREFUL.pairRows(), (double) Tuning.BIAS_PAIRS * like.rows);
        Tuning.Effort effort = new Tuning.Effort(pairRows, Tuning.CAREFUL.tolerance(), Tuning.CAREFUL.steps());
        return run(
                "measuring the bias",
                truth,
                count,
                seed,
                workers,
                one -> one.fit(one.tableLike(like), effort).z());
    }

    private static Estimate mean(List<double[]> replicates, int k) {
        return Replicates.mean(Vectors.of(replicates.size(), r -> replicates.get(r)[k]));
    }

    /** The estimate from the data, less the bias of the refits to tables that were drawn from some state. */
    private static FitState corrected(FitState fitted, FitState truth, List<double[]> replicates, double share) {
        double[] z = fitted.z().clone();
        for (int k = 0; k < fitted.template().free.size(); k++) {
            z[k] -= share * (mean(replicates, k).value() - truth.z()[k]);
        }
        double[] inside = fitted.template().clamp(z);
        return fitted.template().validAt(inside).isPresent() ? fitted.at(inside) : truth;
    }
}
