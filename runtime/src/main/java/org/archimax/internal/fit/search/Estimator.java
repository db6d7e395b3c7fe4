package org.archimax.internal.fit.search;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Vectors;

/** Fits one template to one set of ranks by one method. It belongs to one thread. */
public record Estimator(FitState from, List<TupleClass> terms, double rows, Objective objective, Workers workers) {
    /** Coordinates are of moderate size, so a larger variance than this shows that the objective is flat. */
    private static final double FLAT_VARIANCE = 1;

    /**
     * Prepares a method that {@link MethodChoice} allows. A pair method uses about the given number of pairs times
     * rows.
     */
    public static Estimator of(FitState from, PseudoObservations given, double pairRows, long seed, Workers workers) {
        PseudoObservations data = given.flipped(from.flips());
        double pairs = (from.isByLikelihood() ? 1 : Tuning.MATCHING_PAIRS_FACTOR) * pairRows / data.rows;
        List<TupleClass> terms = from.isByWholeRows() ? TupleClass.whole(data) : TupleClass.pairs(from.start(), pairs);
        LikelihoodTerms likelihood = new LikelihoodTerms(terms, data, from.capped(), workers.quiet());
        Objective objective = switch (from.method()) {
            case LIKELIHOOD, PAIRWISE ->
                from.shrinkages().isEmpty()
                        ? new LikelihoodObjective(from.template(), likelihood)
                        : new CorrelationObjective(from, likelihood);
            case TAU -> new TauMatching(from, terms, data, workers.quiet());
            case MOMENTS -> new MomentMatching(from, terms, data, seed, workers.quiet());
        };
        return new Estimator(from, terms, data.effectiveRows(), objective, workers);
    }

    /** The objective at the state's point, without the penalty of any shrinkage. */
    public double value() {
        return objective.value(from.z()) + objective.penalty(from.z());
    }

    /** Searches from the state's point. */
    public Fit fit(Tuning.Effort effort) {
        CompiledTemplate template = from.template();
        QuasiNewtonSearch search = new QuasiNewtonSearch(objective, template.lowest, template.highest, from.z());
        double weight = rows * TupleClass.count(terms);
        from.steps().forEach(step -> search.steps.add(step.times(weight)));
        double parameters = Math.max(1, template.free.size() + Math.sqrt(from.entries()));
        boolean converged = search.climb(
                effort.tolerance() * parameters,
                effort.steps(),
                effort.needed() - objective.penalty(from.z()),
                workers);
        List<String> warnings = new ArrayList<>();
        if (from.capped()) {
            warnings.add("the likelihood has a spike at single rows, which says nothing of the others."
                    + " It was capped there; a family with fewer parameters may suit better");
        }
        if (objective instanceof CorrelationObjective matrix && matrix.takesMiddles) {
            warnings.add("the matrix is large, so its search took each interval at its middle, and its estimates"
                    + " are approximate. The method pairwise takes intervals as they are");
        }
        long all = from.flips().length * (from.flips().length - 1L) / 2;
        if (!from.isByWholeRows() && TupleClass.count(terms) < all) {
            warnings.add("to bound the time, the method used " + TupleClass.count(terms) + " of the " + all
                    + " pairs, from every pair of groups");
        }
        double[] z = search.z;

        search.steps.replaceAll(step -> step.times(1 / weight));
        double value = search.value + objective.penalty(z);
        Optional<double[]> logs = objective instanceof LikelihoodObjective own ? own.lastRows(z) : Optional.empty();
        return new Fit(from.at(z, search.steps), value, converged, () -> sandwich(z), warnings, logs);
    }

    /**
     * The sandwich covariance of the coordinates. If the objective is flat or convex at a boundary, the coordinates
     * that lie on one are held there, and their own variances are unknown.
     */
    private Covariance sandwich(double[] z) {
        int[] inside = Vectors.where(z.length, k -> !from.template().atBoundary(z, k));
        Function<int[], Optional<Covariance>> over = free -> free.length == 0
                ? Optional.empty()
                : objective.covariance(z, free).map(matrix -> Covariance.at(free, matrix, z.length));
        return over.apply(Vectors.indices(z.length))
                .filter(all -> !Vectors.any(
                        z.length, k -> from.template().atBoundary(z, k) && all.variance(k) > FLAT_VARIANCE))
                .or(() -> inside.length < z.length ? over.apply(inside) : Optional.empty())
                .orElse(new Covariance(new double[z.length][z.length]));
    }
}
