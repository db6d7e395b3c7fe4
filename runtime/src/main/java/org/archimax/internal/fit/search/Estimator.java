package org.archimax.internal.fit.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Matrices;

/** Fits one template to one set of ranks by one method. It belongs to one thread. */
public final class Estimator {
    /** Matching statistics is so much cheaper than a likelihood that it affords this many times the pairs. */
    private static final int MATCHING_PAIRS_FACTOR = 20;

    /** The step of the differences that carry a covariance from coordinates to parameters. */
    private static final double DELTA_STEP = 1e-7;

    private final FitState from;
    private final CompiledTemplate template;
    private final List<TupleClass> terms;
    private final Objective objective;
    private final Workers workers;

    /** Prepares a search of any objective. */
    Estimator(FitState from, List<TupleClass> terms, Objective objective, Workers workers) {
        this.from = from;
        this.template = from.template();
        this.terms = terms;
        this.objective = objective;
        this.workers = workers;
    }

    /** Prepares a method that {@link MethodChoice} allows, on data whose flips have been undone. */
    static Estimator of(FitState from, PseudoObservations data, double pairRows, long seed, Workers workers) {
        FitMethod method = from.method();
        List<TupleClass> terms = method == FitMethod.LIKELIHOOD
                ? TupleClass.whole(data.dimension)
                : TupleClass.pairs(
                        from.start(),
                        (method == FitMethod.PAIRWISE ? 1 : MATCHING_PAIRS_FACTOR) * pairRows / data.rows);
        Objective objective = switch (method) {
            case LIKELIHOOD, PAIRWISE -> {
                LikelihoodTerms likelihood = new LikelihoodTerms(terms, data, from.capped(), workers.quiet());
                yield from.shrinkages().isEmpty()
                        ? new LikelihoodObjective(from.template(), likelihood)
                        : new CorrelationObjective(from, likelihood);
            }
            case TAU -> new TauMatching(from.template(), terms, data, workers.quiet());
            case MOMENTS -> new MomentMatching(from.template(), from.start(), terms, data, seed, workers.quiet());
        };
        return new Estimator(from, terms, objective, workers);
    }

    /** The value at a point, then the gradient, and then the curvature row by row. Those of the parts of a table add up. */
    public double[] terms(double[] z) {
        return SummedObjective.terms(objective, z);
    }

    /** The estimator of a whole table, of which this one's rows are a random share. The function adds up the {@link #terms} of all its parts. */
    public Estimator ofWhole(UnaryOperator<double[]> sum, double share) {
        return new Estimator(from, terms, new SummedObjective(sum, objective, share), workers);
    }

    /** The objective at a point, without the penalty of any shrinkage. */
    public double value(double[] z) {
        return objective.value(z) + objective.penalty(z);
    }

    /** Searches from the state's point. */
    public Fit fit(SearchEffort effort) {
        QuasiNewtonSearch search = new QuasiNewtonSearch(objective, template.lowest, template.highest, from.z());
        boolean converged = search.climb(
                effort.tolerance()
                        * Math.max(1, template.free.size() + Math.sqrt(template.size() - template.free.size())),
                effort.steps(),
                workers);
        List<String> warnings = new ArrayList<>();
        if (from.capped()) {
            warnings.add(
                    "the likelihood has a spike at single rows, which says nothing of the others. It was capped there; a family with fewer parameters may suit better");
        }
        if (objective instanceof CorrelationObjective matrix && matrix.takesMiddles) {
            warnings.add(
                    "the matrix is large, so its search took each interval at its middle, and its estimates are approximate. The method pairwise takes intervals as they are");
        }
        long all = from.flips().length * (from.flips().length - 1L) / 2;
        int used = terms.stream().mapToInt(term -> term.tuples().size()).sum();
        if (from.method() != FitMethod.LIKELIHOOD && used < all) {
            warnings.add("to bound the time, the method used " + used + " of the " + all
                    + " pairs, from every pair of groups");
        }
        double[] z = search.z;
        return new Fit(
                from.at(z),
                search.value + objective.penalty(z),
                converged,
                () -> parameters(z),
                warnings,
                objective.lastRows(z));
    }

    /** Whether the objective can tell all parameters apart near a point. */
    public boolean identifies(double[] z) {
        return z.length == 0
                || objective
                        .covariance(z, IntStream.range(0, z.length).toArray())
                        .isPresent();
    }

    /** The parameters at an optimum. Those on a boundary are held there, and the errors of the rest follow by the delta method. */
    List<FittedParameter> parameters(double[] z) {
        int[] free = IntStream.range(0, z.length)
                .filter(k -> !template.atBoundary(z, k))
                .toArray();
        double[] errors = new double[z.length];
        (free.length == 0 ? Optional.<double[][]>empty() : objective.covariance(z, free)).ifPresent(covariance -> {
            double[] values = template.values(z);
            List<double[]> moved = Arrays.stream(free)
                    .mapToObj(k -> template.values(Objective.shifted(z, k, DELTA_STEP)))
                    .toList();
            Arrays.setAll(errors, k -> {
                double[] slopes = moved.stream()
                        .mapToDouble(there -> (there[k] - values[k]) / DELTA_STEP)
                        .toArray();
                return Math.sqrt(Cholesky.dot(slopes, Matrices.times(covariance, slopes), free.length));
            });
        });
        return parameters(template, z, errors);
    }

    /** The parameters at a point, with the errors that are positive. */
    static List<FittedParameter> parameters(CompiledTemplate template, double[] z, double[] errors) {
        double[] values = template.values(z);
        List<String> names = template.names();
        return IntStream.range(0, z.length)
                .mapToObj(k -> new FittedParameter(
                        names.get(k),
                        values[k],
                        errors[k] > 0 && !template.atBoundary(z, k)
                                ? OptionalDouble.of(errors[k])
                                : OptionalDouble.empty(),
                        template.atBoundary(z, k)))
                .toList();
    }
}
