package org.archimax.internal.fit.search;

import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.NestedLogistic;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CopulaBlock;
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

    private MethodChoice() {}

    /** The most efficient method that suits a template. */
    public static FitMethod best(FitState state, PseudoObservations data) {
        if (obstacle(state.by(FitMethod.LIKELIHOOD), data).isEmpty()
                && !CorrelationObjective.needsMiddles(state.by(FitMethod.LIKELIHOOD), data)
                && ((state.start().copulaBlocks.isEmpty() && isQuick(state.start()) && !data.hasIntervals())
                        || data.dimension == 2
                        || gradientCost(state.by(FitMethod.LIKELIHOOD), data, 1) <= Tuning.MAX_GRADIENT_COST)) {
            return FitMethod.LIKELIHOOD;
        }
        return Stream.of(FitMethod.PAIRWISE, FitMethod.MOMENTS)
                .filter(method -> obstacle(state.by(method), data).isEmpty())
                .findFirst()
                .orElse(state.shrinkages().isEmpty() ? FitMethod.TAU : FitMethod.PAIRWISE);
    }

    /** Whether the density is exact, and either takes polynomial time or is that of a pair. */
    public static boolean isQuick(CompiledModel model) {
        Planner planner = new RowLikelihood(model).planner;
        return planner.method(Operation.DENSITY).kind() == Method.Kind.EXACT
                && (planner.traits.polynomial() || model.dimension == 2);
    }

    /** The work of one full likelihood, in the unit of {@link Costs}. It is infinite unless every row has an exact one. */
    public static double likelihoodCost(FitState state, PseudoObservations data) {
        return cost(state.start(), data.flipped(state.flips()));
    }

    /** The same for a model, on data whose flips have been undone. */
    public static double cost(CompiledModel model, PseudoObservations data) {
        Planner planner = new RowLikelihood(model).planner;
        boolean values = IntStream.range(0, data.dimension).allMatch(j -> data.column(j).allValues);
        return data.rows * (values ? planner.densityCost() : TupleCells.of(data).cost(planner));
    }

    /** The work of one step of a search by the full likelihood or by pairs, on a multiple of some rows. */
    public static double gradientCost(FitState state, PseudoObservations data, double multiple) {
        int shared = state.template().free.size();
        double compiling = Tuning.COMPILING_COST * (shared + 1) * (data.dimension + shared)
                + (shared + 1) * state.start().copulaBlocks.size() * Tuning.TABULATING_COST;
        if (state.method() != FitMethod.LIKELIHOOD) {
            double pairs = data.dimension * (data.dimension - 1.0) / 2;
            double each = cost(
                    state.start().submodel(0, 1), data.flipped(state.flips()).columns(0, 1));
            return compiling
                    + multiple
                            * each
                            * (state.shrinkages().isEmpty() ? Math.min(pairs, Tuning.SCORED_PAIRS) : pairs)
                            * (2 + Math.min(shared, LikelihoodObjective.FEW_PARAMETERS));
        }
        boolean swept = state.start().copulaBlocks.isEmpty()
                && state.start().blocks.stream().allMatch(block -> block.generator instanceof NestedLogistic);
        int differences = swept
                ? Math.min(shared, LikelihoodObjective.FEW_PARAMETERS)
                : CorrelationObjective.hasScores(state, data) ? shared + 1 : state.z().length;
        return compiling + multiple * likelihoodCost(state, data) * (differences + 1);
    }

    /** Why a state's method cannot fit its template, if so. */
    public static Optional<String> obstacle(FitState state, PseudoObservations data) {
        CompiledModel model = state.start();
        boolean byLikelihood = state.method() == FitMethod.LIKELIHOOD
                && model.copulaBlocks.stream().allMatch(CopulaBlock::hasCorrelationScores)
                && state.template().matrices.stream()
                        .allMatch(matrix -> model.copulaBlockOf[matrix.columns[0]] != null);
        if (!state.shrinkages().isEmpty() && !byLikelihood && state.method() != FitMethod.PAIRWISE) {
            return Optional.of("this free matrix is fitted by pairs");
        }
        return switch (state.method()) {
            case LIKELIHOOD ->
                inexactDensity(model, "its density")
                        .or(() -> Double.isFinite(likelihoodCost(state, data))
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
