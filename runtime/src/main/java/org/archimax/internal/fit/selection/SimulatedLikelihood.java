package org.archimax.internal.fit.selection;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.Optional;
import org.archimax.fit.FitMethod;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.scoring.SimulatedScores;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Simulator;

/**
 * Estimates by binned pairs, and values the result by the {@linkplain SimulatedScores#composite() composite score},
 * which stands in for the likelihood of whole rows.
 *
 * @param least a model whose pairwise likelihood stays below this is rejected without a simulation
 */
record SimulatedLikelihood(BinnedLikelihood pairs, double least) implements Likelihood {
    /** A fit takes about this many gradients, which share the work of its one simulation. */
    private static final int GRADIENTS = 4;

    @Override
    public PseudoObservations rows() {
        return pairs.rows();
    }

    @Override
    public FitMethod method() {
        return FitMethod.MOMENTS;
    }

    @Override
    public double termsPerVariable(int variables) {
        return 1;
    }

    @Override
    public double gradientCost(FitState state) {
        return Simulator.obstacle(state.start()).isPresent()
                ? Double.POSITIVE_INFINITY
                : pairs.gradientCost(state) + SimulatedScores.WORK_PER_VARIABLE * rows().dimension / GRADIENTS;
    }

    @Override
    public Fit maximised(FitState start, double needed) {
        Fit fit = pairs.maximised(start, least);
        double value = fit.value() < least
                ? Double.NEGATIVE_INFINITY
                : rows().weights
                        .sum(SimulatedScores.of(fit.state().model(), rows(), pairs.workers())
                                .composite());
        return new Fit(fit.state(), value, fit.converged(), fit.covariance(), fit.warnings(), Optional.empty());
    }

    /** Other rows need only the estimates. */
    @Override
    public Likelihood on(PseudoObservations other) {
        return pairs.on(other);
    }

    /**
     * This search follows one by pairs, which has placed the variables. It starts with the moves that pairs judge
     * worst.
     */
    @Override
    public List<Move> moves(SearchSettings settings) {
        return Lists.reverse(Move.WITHOUT_MOVE_VARIABLE);
    }
}
