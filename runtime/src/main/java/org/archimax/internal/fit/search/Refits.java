package org.archimax.internal.fit.search;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.apache.commons.statistics.distribution.TDistribution;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Student;
import org.archimax.result.Estimate;
import org.archimax.result.Method;

/**
 * Fits one template again and again, each time to a table of its own. That gives the bias of ranks, the errors that no
 * sandwich can, the test of fit, and the uncertainty of a risk figure.
 */
public final class Refits {
    /** Estimates are corrected for a bias of this many standard errors, if it is three of its own simulation errors. */
    private static final double LARGE_BIAS = 1.5;

    private static final double CLEAR_BIAS = 3;

    /** The number of steps that a refit is taken to need. */
    private static final int STEPS = 4;

    private Refits() {}

    /** One of the refits, with its own random stream. */
    public record Replicate(FitState from, RandomGenerator random, Workers workers) {
        /** A table drawn from the fit, with the size, the ties, the censoring and the gaps of some equally weighted data (Kojadinovic 2017). */
        public PseudoObservations tableLike(PseudoObservations like) {
            double[][] u = new double[like.dimension][like.rows];
            from.sampler().draw(random, u, like.rows, like.rows);
            return like.showing(u, random);
        }

        /** The fit to a table. */
        public FitState fit(PseudoObservations table) {
            return fit(table, Tuning.CAREFUL);
        }

        /** The fit that measures a bias, for which some of the pairs are enough. */
        private FitState fitForBias(PseudoObservations table) {
            double pairRows = from.method() == FitMethod.PAIRWISE
                    ? Math.min(Tuning.CAREFUL.pairRows(), (double) Tuning.BIAS_PAIRS * table.rows)
                    : Tuning.CAREFUL.pairRows();
            return fit(table, new SearchEffort(pairRows, Tuning.CAREFUL.tolerance(), Tuning.CAREFUL.steps()));
        }

        private FitState fit(PseudoObservations table, SearchEffort effort) {
            return Fit.of(from, table, effort, random.nextLong(), workers).state();
        }
    }

    /** The results of some refits that start from one state. */
    public static <T> List<T> run(
            String label, FitState from, int count, long seed, Workers workers, Function<Replicate, T> task) {
        return workers.map(
                label,
                count,
                r -> task.apply(new Replicate(from, new RandomStream(seed ^ label.hashCode(), r), workers.quiet())));
    }

    /** Whether the standard errors come from refits, because a sandwich would be too dear or would not hold. */
    static boolean giveErrors(FitState state, PseudoObservations data) {
        return state.method() == FitMethod.MOMENTS
                ? data.hasIntervals()
                : state.z().length - state.template().free.size() > Tuning.SANDWICH_ENTRIES
                        && CorrelationObjective.hasScores(state, data);
    }

    /**
     * The fit with its final estimates and errors. The bias of ranks falls only with the rows, while a standard error also
     * falls with the columns. So in a short or wide table every error is widened by the bias, and a bias that would spoil
     * the interval is taken out of the estimate.
     *
     * @param data all the rows, or a random share of them
     * @param rows the number of rows that the fit used
     */
    public static Fit allowingForBias(Fit fit, PseudoObservations data, double rows, long seed, Workers workers) {
        FitState state = fit.state();
        List<FittedParameter> plain = fit.parameters().get();
        List<String> warnings = new ArrayList<>(fit.warnings());
        boolean byRefits = giveErrors(state, data);
        boolean biased = rows
                        < Math.max(
                                Tuning.SHORT_ROWS,
                                Tuning.WIDE_ROWS_PER_PAIR * data.dimension * (data.dimension - 1.0) / 2)
                && plain.stream()
                        .anyMatch(parameter -> parameter.standardError().isPresent())
                && (state.shrinkages().isEmpty() || state.method() == FitMethod.LIKELIHOOD);
        if (biased && Sampler.method(state.start(), Sampler.DEFAULT_TRUNCATION).kind() == Method.Kind.UNAVAILABLE) {
            warnings.add(
                    "the table is short or wide, so the estimates may be biased by more than their errors. The model cannot be simulated to measure that");
            biased = false;
        }
        if (!biased && !byRefits) {
            return new Fit(state, fit.value(), fit.converged(), () -> plain, warnings);
        }
        // A bias falls with the rows, and a spread with their square root, so a shorter table tells both.
        PseudoObservations like =
                data.asSample().head(Math.max(Tuning.SAMPLE_ROWS, Tuning.WIDE_ROWS_PER_PAIR * data.dimension));
        double share = Math.min(1, like.rows / rows);
        double affordable = state.method() == FitMethod.LIKELIHOOD
                ? Tuning.REFIT_BUDGET / (STEPS * MethodChoice.gradientCost(state, like, 1))
                : 0;
        int count = (int) Math.max(
                byRefits ? Tuning.REFITS_FOR_SPREAD : Tuning.MIN_REFITS, Math.min(Tuning.MAX_REFITS, affordable));
        Function<FitState, List<double[]>> refits = truth -> run(
                "measuring the bias",
                truth,
                count,
                seed,
                workers,
                one -> one.fitForBias(one.tableLike(like)).z());
        List<double[]> replicates = refits.apply(state);
        List<double[]> values =
                replicates.stream().map(state.template()::values).toList();
        // The spread is itself an estimate, so its interval takes Student's quantile.
        double spreadFactor = count < Tuning.REFITS_FOR_SPREAD
                ? 0
                : Math.sqrt(count * share)
                        * TDistribution.of(count - 1).inverseCumulativeProbability(0.975)
                        / Student.normalQuantile(0.975);
        double[] errors = new double[plain.size()];
        String largest = "";
        double largestRatio = LARGE_BIAS;
        boolean widened = false;
        for (int k = 0; k < errors.length; k++) {
            FittedParameter parameter = plain.get(k);
            Estimate mean = mean(values, k);
            boolean entry = k >= state.template().free.size();
            double bias = share * (mean.value() - parameter.estimate());
            double noise = share * mean.standardError();
            // No estimate of a single correlation beats (1 − ρ²) / √n, however little its shrunk refits vary.
            double floor = byRefits
                    ? (entry ? (1 - Math.pow(parameter.estimate(), 2)) / Math.sqrt(rows) : 0)
                    : parameter.standardError().orElse(Double.NaN);
            double error = Math.max(spreadFactor * mean.standardError(), floor);
            errors[k] = Math.sqrt(error * error + Math.max(0, bias * bias - noise * noise));
            widened |= !byRefits && errors[k] > LARGE_BIAS * floor;
            if (!entry
                    && !parameter.atBoundary()
                    && Math.abs(bias) > Math.max(largestRatio * error, CLEAR_BIAS * noise)) {
                largestRatio = Math.abs(bias) / error;
                largest = parameter.name() + ", whose plain estimate is " + Decimal.rounded(parameter.estimate(), 4)
                        + " with a bias of " + Decimal.rounded(bias, 2);
            }
        }
        if (widened || !largest.isEmpty()) {
            warnings.add("the table has few rows for its columns, which biases ranks. "
                    + (largest.isEmpty()
                            ? "The errors were widened by simulation, and include that bias"
                            : "The estimates are corrected by simulation, and their errors include the bias. It is largest for "
                                    + largest));
        }
        FitState corrected = largest.isEmpty() ? state : corrected(state, state, replicates, share);
        // The bias is measured again at the corrected point, because it changes with the parameters.
        FitState last = largest.isEmpty() ? state : corrected(state, corrected, refits.apply(corrected), share);
        double value = largest.isEmpty()
                ? fit.value()
                : last.estimator(data, Tuning.PAIR_ROWS, seed, workers).value(last.z()) * rows / data.effectiveRows();
        return new Fit(
                last, value, fit.converged(), () -> Estimator.parameters(last.template(), last.z(), errors), warnings);
    }

    private static Estimate mean(List<double[]> replicates, int k) {
        return Replicates.mean(replicates.stream().mapToDouble(z -> z[k]).toArray());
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
