package org.archimax.internal.estimation;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.evaluation.Densities;
import org.archimax.internal.evaluation.PairMeasures;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.structure.Structure;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Cholesky;
import org.archimax.result.Method;

/** Fits one template to one set of ranks by one method. It belongs to one thread. */
public final class Estimator {
    /** How many pairs times rows the pair methods use by default. */
    public static final double PAIR_ROWS = 5e5;

    private static final double AFFORDABLE = 1e8;

    public final Template template;
    public final FitMethod method;
    private final List<Term> terms;
    private final Criterion criterion;
    private final Workers workers;

    /** A point of the template's box, with the criterion there. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    public record Optimum(double[] z, double value, boolean converged) {}

    /** Prepares a method that {@link #obstacle} allows. The structure is that at a start, where no nodes are merged. */
    public Estimator(
            Template template,
            Structure start,
            FitMethod method,
            Pseudo data,
            double pairRows,
            long seed,
            Workers workers) {
        this.template = template;
        this.method = method;
        this.workers = workers;
        terms = method == FitMethod.LIKELIHOOD
                ? Term.whole(start.dimension)
                : Term.pairs(start, (method == FitMethod.PAIRWISE ? 1 : 20) * pairRows / data.rows);
        criterion = switch (method) {
            case LIKELIHOOD, PAIRWISE -> new Likelihood(template, terms, data, workers);
            case TAU -> new TauMatching(template, terms, data, workers);
            case MOMENTS -> new MomentMatching(template, terms, data, seed, workers);
        };
    }

    /** Why a method cannot fit a model, if so. */
    public static Optional<String> obstacle(Structure structure, FitMethod method) {
        return switch (method) {
            case LIKELIHOOD -> inexact(new Densities(structure).method(), "its density");
            case PAIRWISE ->
                pairs(structure)
                        .flatMap(pair -> inexact(new Densities(pair).method(), "the density of some pairs").stream())
                        .findFirst();
            case TAU ->
                pairs(structure).allMatch(pair -> new PairMeasures(pair).exact())
                        ? Optional.empty()
                        : Optional.of("the tau of some pairs can only be simulated");
            case MOMENTS ->
                Optional.of(Sampler.method(structure, Sampler.DEFAULT_TRUNCATION))
                        .filter(sampling -> sampling.kind() == Method.Kind.UNAVAILABLE)
                        .map(Method::description);
        };
    }

    private static Stream<Structure> pairs(Structure structure) {
        return Term.pairs(structure, 1).stream().map(term -> term.structure(structure));
    }

    private static Optional<String> inexact(Method method, String what) {
        return switch (method.kind()) {
            case EXACT -> Optional.empty();
            case UNAVAILABLE -> Optional.of(method.description());
            default -> Optional.of(what + " can only be estimated");
        };
    }

    /** Whether the full likelihood is exact, and takes about a minute or less unless it is the cheapest way anyway. */
    public static boolean affordable(Structure structure, double rows, int parameters) {
        Densities density = new Densities(structure);
        return density.method().kind() == Method.Kind.EXACT
                && (density.polynomial()
                        || structure.dimension == 2
                        || density.cost() * rows * (parameters + 1) <= AFFORDABLE);
    }

    /** The most efficient method that suits a model. */
    public static FitMethod choose(Structure structure, int rows, int parameters) {
        if (affordable(structure, rows, parameters)) {
            return FitMethod.LIKELIHOOD;
        }
        if (obstacle(structure, FitMethod.PAIRWISE).isEmpty()) {
            return FitMethod.PAIRWISE;
        }
        return obstacle(structure, FitMethod.MOMENTS).isEmpty() ? FitMethod.MOMENTS : FitMethod.TAU;
    }

    /** How many pairs a pair method uses. */
    public int pairsUsed() {
        return terms.stream().mapToInt(term -> term.tuples().size()).sum();
    }

    /** The criterion at a point. */
    public double value(double[] z) {
        return criterion.value(z);
    }

    /** Searches until the log-likelihood, or its counterpart, can gain less than a tolerance. */
    public Optimum maximise(double[] start, double tolerance, int maxSteps) {
        return Search.maximise(
                criterion,
                template,
                start,
                tolerance,
                method == FitMethod.MOMENTS ? Math.min(25, maxSteps) : maxSteps,
                workers);
    }

    /** Whether the criterion can tell all parameters apart near a point. */
    public boolean identifies(double[] z) {
        return z.length == 0
                || criterion
                        .covariance(z, IntStream.range(0, z.length).toArray())
                        .isPresent();
    }

    /** The parameters at an optimum. Those on a boundary are held there, and the errors of the rest follow by the delta method. */
    public List<FittedParameter> parameters(double[] z) {
        int[] free = IntStream.range(0, z.length)
                .filter(k -> !template.atBoundary(z, k))
                .toArray();
        Optional<double[][]> covariance = free.length == 0 ? Optional.empty() : criterion.covariance(z, free);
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
                    template.names.get(k),
                    values[k],
                    variance > 0 ? OptionalDouble.of(Math.sqrt(variance)) : OptionalDouble.empty(),
                    boundary));
        }
        return parameters;
    }
}
