package org.archimax.internal.fit.search;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.evaluation.PairMeasures;
import org.archimax.internal.evaluation.Planner;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Matrices;
import org.archimax.result.Method;
import org.archimax.result.Operation;

/** Fits one template to one set of ranks by one method. It belongs to one thread. */
public final class Estimator {
    /** How many pairs times rows the pair methods use by default. */
    public static final double PAIR_ROWS = 5e5;

    private static final double AFFORDABLE = 1e8;

    public final CompiledTemplate template;
    public final FitMethod method;
    private final List<TupleClass> terms;
    private final Objective objective;
    private final Workers workers;

    /** A point of the template's box, with the objective there. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    public record Optimum(double[] z, double value, boolean converged) {}

    /** Prepares a method that {@link #obstacle} allows. The model is that at a start, where no nodes are merged. */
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
                : TupleClass.pairs(start, (method == FitMethod.PAIRWISE ? 1 : 20) * pairRows / data.rows);
        objective = switch (method) {
            case LIKELIHOOD, PAIRWISE -> new LikelihoodObjective(template, terms, data, workers);
            case TAU -> new TauMatching(template, terms, data, workers);
            case MOMENTS -> new MomentMatching(template, terms, data, seed, workers);
        };
    }

    /** Why a method cannot fit a model, if so. */
    public static Optional<String> obstacle(CompiledModel model, FitMethod method) {
        return switch (method) {
            case LIKELIHOOD -> inexact(new RowLikelihood(model).planner.method(Operation.DENSITY), "its density");
            case PAIRWISE ->
                pairs(model)
                        .flatMap(pair -> inexact(
                                new RowLikelihood(pair).planner.method(Operation.DENSITY), "the density of some pairs")
                                .stream())
                        .findFirst();
            case TAU ->
                pairs(model).allMatch(pair -> new PairMeasures(pair).exact())
                        ? Optional.empty()
                        : Optional.of("the tau of some pairs can only be simulated");
            case MOMENTS ->
                Optional.of(Sampler.method(model, Sampler.DEFAULT_TRUNCATION))
                        .filter(sampling -> sampling.kind() == Method.Kind.UNAVAILABLE)
                        .map(Method::description);
        };
    }

    private static Stream<CompiledModel> pairs(CompiledModel model) {
        return TupleClass.pairs(model, 1).stream().map(term -> term.submodel(model));
    }

    private static Optional<String> inexact(Method method, String what) {
        return switch (method.kind()) {
            case EXACT -> Optional.empty();
            case UNAVAILABLE -> Optional.of(method.description());
            default -> Optional.of(what + " can only be estimated");
        };
    }

    /** Whether the full likelihood is exact, and takes about a minute or less unless it is the cheapest way anyway. */
    public static boolean affordable(CompiledModel model, double rows, int parameters) {
        Planner density = new RowLikelihood(model).planner;
        return density.method(Operation.DENSITY).kind() == Method.Kind.EXACT
                && (density.polynomial()
                        || model.dimension == 2
                        || density.densityCost() * rows * (parameters + 1) <= AFFORDABLE);
    }

    /** The most efficient method that suits a model. */
    public static FitMethod choose(CompiledModel model, int rows, int parameters) {
        if (affordable(model, rows, parameters)) {
            return FitMethod.LIKELIHOOD;
        }
        if (obstacle(model, FitMethod.PAIRWISE).isEmpty()) {
            return FitMethod.PAIRWISE;
        }
        return obstacle(model, FitMethod.MOMENTS).isEmpty() ? FitMethod.MOMENTS : FitMethod.TAU;
    }

    /** How many pairs a pair method uses. */
    public int pairsUsed() {
        return terms.stream().mapToInt(term -> term.tuples().size()).sum();
    }

    /** The objective at a point. */
    public double value(double[] z) {
        return objective.value(z);
    }

    /** Searches until the log-likelihood, or its counterpart, can gain less than a tolerance. */
    public Optimum maximise(double[] start, double tolerance, int maxSteps) {
        return QuasiNewtonSearch.maximise(
                objective,
                template,
                start,
                tolerance,
                method == FitMethod.MOMENTS ? Math.min(25, maxSteps) : maxSteps,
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
            moved[free[a]] += 1e-7;
            double[] there = template.values(moved);
            for (int k = 0; k < z.length; k++) {
                slopes[k][a] = (there[k] - values[k]) / 1e-7;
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
