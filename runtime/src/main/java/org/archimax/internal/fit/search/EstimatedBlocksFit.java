package org.archimax.internal.fit.search;

import com.google.common.primitives.Ints;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.archimax.api.BlockEstimator;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.EstimatedBlock;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.RandomStream;

/**
 * Fits a template in which some blocks have estimators of their own. Each such block is estimated, and the search then
 * fits the other parameters with the blocks fixed. A block under a frailty is estimated given a draw of the frailties
 * from their posterior. The draws depend on the estimates, so the two steps alternate, as in stochastic EM.
 */
final class EstimatedBlocksFit {
    /** The alternations under a frailty. Later ones move the estimates by no more than the draws do. */
    private static final int ROUNDS = 12;

    /** The rounds in which the estimators make their own choices anew. The others keep those choices. */
    private static final Set<Integer> CHOOSING_ROUNDS = Set.of(0, ROUNDS / 2);

    private EstimatedBlocksFit() {}

    /** Takes the search for the other parameters. */
    static Fit of(FitState from, PseudoObservations data, long seed, Workers workers, Function<FitState, Fit> search) {
        boolean underFrailty = from.template().estimated.stream()
                .flatMap(block -> block.node().columns().stream())
                .anyMatch(j -> !from.start().nodeOf[j].constant());
        PseudoObservations cells = data.flipped(from.flips()).withTiesAsIntervals();
        Fit fit = search.apply(estimated(from, cells, true, seed, 0, workers));
        for (int round = 1; underFrailty && round < ROUNDS; round++) {
            workers.checkCancelled();
            fit = search.apply(estimated(fit.state(), cells, CHOOSING_ROUNDS.contains(round), seed, round, workers));
        }
        return fit;
    }

    private static FitState estimated(
            FitState state, PseudoObservations cells, boolean choosing, long seed, int round, Workers workers) {
        CompiledTemplate template = state.template();
        CompiledModel model = template.at(state.z());
        List<EstimatedBlock> blocks = workers.quiet().map("", template.estimated.size(), b -> {
            EstimatedBlock block = template.estimated.get(b);
            int[] columns = Ints.toArray(block.node().columns());
            BlockEstimator.Sample sample = LatentFrailties.sample(
                    model.submodel(columns), cells.columns(columns), new RandomStream(seed, round));
            BlockEstimator.Result result = (choosing ? block : block.forRefits())
                    .estimated(sample, seed)
                    .result();
            return new EstimatedBlock(block.node(), block.estimator(), result);
        });
        return state.withEstimates(blocks);
    }
}
