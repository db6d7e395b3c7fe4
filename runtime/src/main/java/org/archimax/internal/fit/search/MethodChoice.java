package org.archimax.internal.fit.search;

import com.google.common.collect.Iterables;
import java.util.Optional;
import java.util.stream.Stream;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.Planner;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.pairs.PairMeasures;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Vectors;
import org.archimax.result.Method;
import org.archimax.result.Operation;

/** Which methods can fit a model to some data, what they cost, and which of them to use. */
public final class MethodChoice {
    private MethodChoice() {}

    /** The most efficient method that suits a template. */
    public static FitMethod best(FitState given, PseudoObservations data) {
        FitState state = given.by(FitMethod.LIKELIHOOD);
        boolean closed = state.start().isArchimax() && isQuick(state.start()) && !data.hasIntervals();
        if (obstacle(state, data).isEmpty()
                && !(data.hasIntervals() && state.entries() > Tuning.DIFFERENCED_ENTRIES)
                && (closed || data.dimension == 2 || gradientCost(state, data) <= Tuning.MAX_GRADIENT_COST)) {
            return FitMethod.LIKELIHOOD;
        }
        if (state.entries() > 0 || obstacle(state.by(FitMethod.PAIRWISE), data).isEmpty()) {
            return FitMethod.PAIRWISE;
        }
        return Simulator.obstacle(state.start()).isEmpty() ? FitMethod.MOMENTS : FitMethod.TAU;
    }

    /** Whether the density is exact, and either takes polynomial time or is that of a pair. */
    public static boolean isQuick(CompiledModel model) {
        Planner planner = new RowLikelihood(model).planner;
        return planner.method(Operation.DENSITY).kind() == Method.Kind.EXACT
                && (planner.traits.polynomial() || model.dimension == 2);
    }

    /**
     * The work of one full likelihood, in the unit of {@link Costs}. It is infinite unless every row has an exact one.
     */
    public static double likelihoodCost(FitState state, PseudoObservations data) {
        return data.rows * data.flipped(state.flips()).allCells().cost(state.start());
    }

    /** The work of one step of a search by the full likelihood or by pairs. */
    public static double gradientCost(FitState state, PseudoObservations data) {
        int d = data.dimension;
        int shared = state.template().free.size();
        int few = Math.min(shared, LikelihoodObjective.FEW_PARAMETERS);
        CompiledModel model = state.start();
        int tables = model.blocks.size() - model.stdfBlocks.size();
        double compiling = (shared + 1) * (Tuning.COMPILING_COST * (d + shared) + tables * Tuning.TABULATING_COST);
        if (!state.isByWholeRows()) {
            double pairs = Math.min(d * (d - 1.0) / 2, state.entries() > 0 ? Integer.MAX_VALUE : Tuning.SCORED_PAIRS);
            double each = data.flipped(state.flips()).cells(0, 1).cost(model.submodel(0, 1));
            return compiling + data.rows * each * pairs * (2 + few);
        }
        int differences = tables == 0 && state.hasOnlyLogisticBlocks()
                ? few
                : CorrelationObjective.hasScores(state, data) ? shared + 1 : state.z().length;
        return compiling + likelihoodCost(state, data) * (differences + 1);
    }

    /** Why a state's method cannot fit its template, if so. */
    public static Optional<String> obstacle(FitState state, PseudoObservations data) {
        CompiledModel model = state.start();
        boolean byLikelihood = state.isByWholeRows()
                && Iterables.all(
                        state.template().matrices,
                        matrix -> new RowLikelihood(model.submodel(matrix.columns)).hasCorrelationScores());
        if (state.entries() > 0 && !byLikelihood && state.method() != FitMethod.PAIRWISE) {
            return Optional.of("this free matrix is fitted by pairs");
        }
        String estimated = "the likelihood of some rows can only be estimated";
        return switch (state.method()) {
            case LIKELIHOOD ->
                inexactDensity(model, "its density")
                        .or(() -> when(!Double.isFinite(likelihoodCost(state, data)), estimated));
            case PAIRWISE ->
                pairs(model).flatMap(pair -> obstacle(pair, data).stream()).findFirst();
            case TAU -> obstacleToTau(state, data);
            case MOMENTS -> Simulator.obstacle(model);
        };
    }

    private static Optional<String> obstacle(CompiledModel pair, PseudoObservations data) {
        boolean lacking = data.hasIntervals() && !new RowLikelihood(pair).planner.traits.hasAllPartials();
        return inexactDensity(pair, "the density of some pairs")
                .or(() -> when(lacking, "a family gives no partial derivatives, which censored and tied cells need"));
    }

    private static Optional<String> obstacleToTau(FitState state, PseudoObservations data) {
        if (data.hasIntervals()) {
            return Optional.of(
                    "Kendall's tau of censored cells, or of ties that count as intervals, is not that of the model");
        } else if (!pairs(state.start()).map(PairMeasures::new).allMatch(PairMeasures::exact)) {
            return Optional.of("the tau of some pairs can only be simulated");
        }
        Estimator taus = Estimator.of(state, data.head(Tuning.SAMPLE_ROWS), 1, 0, Workers.ONE_THREAD);
        int[] all = Vectors.indices(state.z().length);
        boolean undetermined =
                all.length > 0 && taus.objective().covariance(state.z(), all).isEmpty();
        return when(undetermined, "Kendall's tau cannot tell its parameters apart");
    }

    private static Optional<String> when(boolean holds, String reason) {
        return holds ? Optional.of(reason) : Optional.empty();
    }

    private static Stream<CompiledModel> pairs(CompiledModel model) {
        return TupleClass.pairs(model, 1).stream().map(term -> term.submodel(model));
    }

    private static Optional<String> inexactDensity(CompiledModel model, String what) {
        Method method = new RowLikelihood(model).planner.method(Operation.DENSITY);
        return method.kind() == Method.Kind.UNAVAILABLE
                ? Optional.of(method.description())
                : when(method.kind() != Method.Kind.EXACT, what + " can only be estimated");
    }
}
