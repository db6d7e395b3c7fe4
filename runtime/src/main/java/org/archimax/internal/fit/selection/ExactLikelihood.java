package org.archimax.internal.fit.selection;

import java.util.Optional;
import org.archimax.fit.FitMethod;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.work.Workers;

/** The likelihood of whole rows or of pairs, as a template's fit maximises it. */
record ExactLikelihood(PseudoObservations rows, FitMethod method, long seed, Workers workers) implements Likelihood {
    private boolean byWholeRows() {
        return method == FitMethod.LIKELIHOOD;
    }

    @Override
    public double termsPerVariable(int variables) {
        return byWholeRows() ? 1 : variables - 1;
    }

    @Override
    public double gradientCost(FitState given) {
        FitState state = given.by(method);
        boolean possible = (!byWholeRows() || MethodChoice.isQuick(state.start()))
                && MethodChoice.obstacle(state, rows).isEmpty();
        return possible ? MethodChoice.gradientCost(state, rows) : Double.POSITIVE_INFINITY;
    }

    @Override
    public Fit maximised(FitState start, double needed) {
        if (byWholeRows()) {
            return Fit.of(start.by(method), rows, Tuning.BRIEF.needing(needed), seed, workers);
        }
        // Each model's search takes its own choice of pairs, so the value is taken anew on pairs that all share.
        Fit fit = Fit.of(start.by(method), rows, Tuning.BRIEF, seed, workers);
        int d = rows.dimension;
        double value = rows.weights.sum(fit.logs(rows, workers)) * d * (d - 1) / 2;
        return new Fit(fit.state(), value, fit.converged(), fit.covariance(), fit.warnings(), Optional.empty());
    }

    @Override
    public Likelihood on(PseudoObservations other) {
        return new ExactLikelihood(other, method, seed, workers);
    }

    @Override
    public double workLimit(SearchSettings settings) {
        return settings.exactWork();
    }
}
