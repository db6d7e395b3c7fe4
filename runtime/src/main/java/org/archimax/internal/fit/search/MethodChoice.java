package org.archimax.internal.fit.search;

import java.util.Optional;
import java.util.stream.Stream;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.Planner;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.pairs.PairMeasures;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.sampling.Sampler;
import org.archimax.result.Method;
import org.archimax.result.Operation;

/** Which methods can fit a model to some data, and which of them to use. */
public final class MethodChoice {
    /**
     * The full likelihood is the default while one gradient takes at most this work. A search then takes about a
     * minute.
     */
    private static final double MAX_GRADIENT_COST = 5 * Costs.SECOND;

    /** The cost of a row is the mean over so many. */
    private static final int SAMPLED_ROWS = 1000;

    private MethodChoice() {}

    /** The most efficient method that suits a model, for data whose flips have been undone. */
    static FitMethod best(CompiledModel model, PseudoObservations data, int parameters) {
        if (obstacle(model, FitMethod.LIKELIHOOD, data).isEmpty()
                && ((isQuick(model) && !data.hasIntervals())
                        || model.dimension == 2
                        || likelihoodCost(model, data) * (parameters + 1) <= MAX_GRADIENT_COST)) {
            return FitMethod.LIKELIHOOD;
        }
        if (obstacle(model, FitMethod.PAIRWISE, data).isEmpty()) {
            return FitMethod.PAIRWISE;
        }
        return obstacle(model, FitMethod.MOMENTS, data).isEmpty() ? FitMethod.MOMENTS : FitMethod.TAU;
    }

    /** Whether the density is exact, and either takes polynomial time or is that of a pair. */
    public static boolean isQuick(CompiledModel model) {
        Planner planner = new RowLikelihood(model).planner;
        return planner.method(Operation.DENSITY).kind() == Method.Kind.EXACT
                && (planner.traits.polynomial() || model.dimension == 2);
    }

    /** The work of one full likelihood, in the unit of {@link Costs}. */
    public static double likelihoodCost(CompiledModel model, PseudoObservations data) {
        return TupleCells.of(data.head(SAMPLED_ROWS)).cost(new RowLikelihood(model).planner) * data.rows;
    }

    /** Why a method cannot fit a model, if so. */
    public static Optional<String> obstacle(CompiledModel model, FitMethod method, PseudoObservations data) {
        return switch (method) {
            case LIKELIHOOD ->
                inexactDensity(model, "its density")
                        .or(() -> Double.isFinite(likelihoodCost(model, data))
                                ? Optional.empty()
                                : Optional.of("the likelihood of some rows can only be estimated"));
            case PAIRWISE ->
                pairs(model)
                        .flatMap(pair ->
                                inexactDensity(pair, "the density of some pairs")
                                        .or(() -> lacksPartials(pair, data))
                                        .stream())
                        .findFirst();
            case TAU ->
                data.hasIntervals()
                        ? Optional.of(
                                "Kendall's tau of censored cells, or of ties that count as intervals, is not that of the model")
                        : pairs(model).allMatch(pair -> new PairMeasures(pair).exact())
                                ? Optional.empty()
                                : Optional.of("the tau of some pairs can only be simulated");
            case MOMENTS ->
                Optional.of(Sampler.method(model, Sampler.DEFAULT_TRUNCATION))
                        .filter(sampling -> sampling.kind() == Method.Kind.UNAVAILABLE)
                        .map(Method::description);
        };
    }

    private static Optional<String> lacksPartials(CompiledModel pair, PseudoObservations data) {
        return data.hasIntervals() && !new RowLikelihood(pair).planner.traits.hasAllPartials()
                ? Optional.of("a family gives no partial derivatives, which censored and tied cells need")
                : Optional.empty();
    }

    private static Stream<CompiledModel> pairs(CompiledModel model) {
        return TupleClass.pairs(model, 1).stream().map(term -> term.submodel(model));
    }

    private static Optional<String> inexactDensity(CompiledModel model, String what) {
        Method method = new RowLikelihood(model).planner.method(Operation.DENSITY);
        return switch (method.kind()) {
            case EXACT -> Optional.empty();
            case UNAVAILABLE -> Optional.of(method.description());
            default -> Optional.of(what + " can only be estimated");
        };
    }
}
