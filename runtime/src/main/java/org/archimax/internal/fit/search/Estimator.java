package org.archimax.internal.fit.search;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Matrices;

/** Fits one template to one set of ranks by one method. It belongs to one thread. */
public final class Estimator {
    /** How many pairs times rows the pair methods use by default. */
    public static final double PAIR_ROWS = 5e5;

    /** Matching statistics is so much cheaper than a likelihood that it affords this many times the pairs. */
    private static final int MATCHING_PAIRS_FACTOR = 20;
    /** Simulated moments are noisy, so more steps than this gain nothing. */
    private static final int MAX_MOMENT_STEPS = 25;
    /** The step of the differences that carry a covariance from coordinates to parameters. */
    private static final double DELTA_STEP = 1e-7;

    public final CompiledTemplate template;
    public final FitMethod method;
    private final List<TupleClass> terms;
    private final Objective objective;
    private final Workers workers;

    /** A point of the template's box, with the objective there. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    public record Optimum(double[] z, double value, boolean converged) {}

    /**
     * Prepares a method that {@link MethodChoice} allows. The model is the template at its start, where no nodes are
     * merged.
     */
    public Estimator(
            CompiledTemplate template,
            CompiledModel start,
            FitMethod method,
            PseudoObservations data,
            double pairRows,
            long seed,
            Workers workers) {
        this.template = template;
        this.method = method;
        this.workers = workers;
        terms = method == FitMethod.LIKELIHOOD
                ? TupleClass.whole(start.dimension)
                : TupleClass.pairs(
                        start, (method == FitMethod.PAIRWISE ? 1 : MATCHING_PAIRS_FACTOR) * pairRows / data.rows);
        objective = switch (method) {
            case LIKELIHOOD, PAIRWISE -> new LikelihoodObjective(template, terms, data, workers);
            case TAU -> new TauMatching(template, terms, data, workers);
            case MOMENTS -> new MomentMatching(template, start, terms, data, seed, workers);
        };
    }

    /** Prepares a search of any objective. */
    Estimator(
            CompiledTemplate template, FitMethod method, List<TupleClass> terms, Objective objective, Workers workers) {
        this.template = template;
        this.method = method;
        this.terms = terms;
        this.objective = objective;
        this.workers = workers;
    }

    /**
     * The value at a point, then the gradient, and then the curvature row by row. Those of the parts of a table add up.
     */
    public double[] terms(double[] z) {
        return SummedObjective.terms(objective, z);
    }

    /**
     * The estimator of a whole table, of which this one's rows are a random share. The function adds up the {@link
     * #terms} of all its parts.
     */
    public Estimator ofWhole(UnaryOperator<double[]> sum, double share) {
        return new Estimator(template, method, terms, new SummedObjective(sum, objective, share), workers);
    }

    /** How many pairs a pair method uses. */
    public int pairsUsed() {
        return terms.stream().mapToInt(term -> term.tuples().size()).sum();
    }

    /** The objective at a point. */
    public double value(double[] z) {
        return objective.value(z);
    }

    /** Each row's log-likelihood at a point; empty for a method that has none. */
    double[] rowValues(double[] z) {
        return objective.rowValues(z);
    }

    /** Searches until the log-likelihood, or its counterpart, can gain less than a tolerance. */
    public Optimum maximise(double[] start, double tolerance, int maxSteps) {
        return QuasiNewtonSearch.maximise(
                objective,
                template,
                start,
                tolerance,
                method == FitMethod.MOMENTS ? Math.min(MAX_MOMENT_STEPS, maxSteps) : maxSteps,
                workers);
    }

    /** Whether the objective can tell all parameters apart near a point. */
    public boolean identifies(double[] z) {
        return z.length == 0
                || objective
                        .covariance(z, IntStream.range(0, z.length).toArray())
                        .isPresent();
    }

    /**
     * The parameters at an optimum. Those on a boundary are held there, and the errors of the rest follow by the delta
     * method.
     */
    public List<FittedParameter> parameters(double[] z) {
        int[] free = IntStream.range(0, z.length)
                .filter(k -> !template.atBoundary(z, k))
                .toArray();
        Optional<double[][]> covariance = free.length == 0 ? Optional.empty() : objective.covariance(z, free);
        double[] values = template.values(z);
        double[][] slopes = new double[z.length][free.length];
        for (int a = 0; a < free.length; a++) {
            double[] moved = z.clone();
            moved[free[a]] += DELTA_STEP;
            double[] there = template.values(moved);
            for (int k = 0; k < z.length; k++) {
                slopes[k][a] = (there[k] - values[k]) / DELTA_STEP;
            }
        }
        List<FittedParameter> parameters = new ArrayList<>();
        for (int k = 0; k < z.length; k++) {
            boolean boundary = template.atBoundary(z, k);
            double variance = boundary || covariance.isEmpty()
                    ? Double.NaN
                    : Cholesky.dot(slopes[k], Matrices.times(covariance.get(), slopes[k]), free.length);
            parameters.add(new FittedParameter(
                    template.free.get(k).name,
                    values[k],
                    variance > 0 ? OptionalDouble.of(Math.sqrt(variance)) : OptionalDouble.empty(),
                    boundary));
        }
        return parameters;
    }
}
