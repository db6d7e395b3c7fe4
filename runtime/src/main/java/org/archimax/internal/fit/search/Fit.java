package org.archimax.internal.fit.search;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;

/**
 * A finished search. Every fit of a copula comes from {@link #of}.
 *
 * @param value the method's objective at the estimates, without the penalty of any shrinkage
 * @param parameters the estimates with their sandwich errors, which take time
 * @param warnings what the search leaves in doubt
 * @param rows each row's full log-likelihood, if the search has it at hand
 */
public record Fit(
        FitState state,
        double value,
        boolean converged,
        Supplier<List<FittedParameter>> parameters,
        List<String> warnings,
        Optional<double[]> rows) {
    Fit(
            FitState state,
            double value,
            boolean converged,
            Supplier<List<FittedParameter>> parameters,
            List<String> warnings) {
        this(state, value, converged, parameters, warnings, Optional.empty());
    }
    /** Searches from a state. If the search ends on a spike, it starts again with the spikes capped. */
    public static Fit of(FitState from, PseudoObservations data, SearchEffort effort, long seed, Workers workers) {
        Fit found = from.method() == FitMethod.PAIRWISE && !from.shrinkages().isEmpty()
                ? new PairMatrixFit(from, data, effort, workers).run()
                : from.estimator(data, effort.pairRows(), seed, workers).fit(effort);
        return !from.capped() && Double.isFinite(found.value) && SpikeCap.lowers(found.state, data, workers)
                ? of(
                        FitState.of(from.template(), from.flips(), Optional.of(from.method()), data)
                                .withCap(),
                        data,
                        effort,
                        seed,
                        workers)
                : found;
    }
}
