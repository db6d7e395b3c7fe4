package org.archimax.internal.fit.selection;

import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.pairs.BinnedObjective;
import org.archimax.internal.fit.pairs.BinnedPairs;
import org.archimax.internal.fit.pairs.PairTables;
import org.archimax.internal.fit.search.Estimator;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Simulator;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.fit.search.TupleClass;
import org.archimax.internal.work.Workers;

/** The pairwise likelihood of binned data. Every Archimax copula has it, at a cost that does not grow with the rows. */
record BinnedLikelihood(BinnedPairs data, PairTables tables, Workers workers) implements Likelihood {
    @Override
    public PseudoObservations rows() {
        return data.data;
    }

    @Override
    public FitMethod method() {
        return FitMethod.PAIRWISE;
    }

    @Override
    public double termsPerVariable(int variables) {
        int d = rows().dimension;
        return Math.max(1, (variables - 1) * data.pairs.size() / (d * (d - 1) / 2.0));
    }

    @Override
    public double gradientCost(FitState state) {
        CompiledModel model = state.start();
        if (!model.closedForm() && Simulator.obstacle(model).isPresent()) {
            return Double.POSITIVE_INFINITY;
        }
        return state.shrinkages().isEmpty()
                ? BinnedObjective.gradientCost(state, data)
                : byEachPair().gradientCost(state);
    }

    /**
     * A free matrix is fitted by the exact likelihood of each pair, which keeps it valid, and only scored by the bins.
     */
    private ExactLikelihood byEachPair() {
        return new ExactLikelihood(rows().head(Tuning.SAMPLE_ROWS), FitMethod.PAIRWISE, 0, workers);
    }

    @Override
    public Fit maximised(FitState start, double needed) {
        boolean matrix = !start.shrinkages().isEmpty();
        FitState state = matrix ? byEachPair().maximised(start, needed).state() : start.by(FitMethod.PAIRWISE);
        BinnedObjective objective = new BinnedObjective(state, data, tables);
        Estimator estimator =
                new Estimator(state, TupleClass.each(data.pairs), rows().effectiveRows(), objective, workers);
        return estimator.fit(matrix ? new Tuning.Effort(0, 0, 0) : Tuning.BRIEF.needing(needed));
    }

    @Override
    public Likelihood on(PseudoObservations other) {
        return new BinnedLikelihood(new BinnedPairs(other, data.pairs.size()), tables, workers);
    }
}
