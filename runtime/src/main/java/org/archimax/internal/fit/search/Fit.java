package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.Supplier;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Vectors;

/**
 * A finished search. Every fit of a copula comes from {@link #of}.
 *
 * @param value the method's objective at the estimates, without the penalty of any shrinkage
 * @param errors the standard errors, which take time; 0 or NaN where there is none
 * @param warnings what the search leaves in doubt
 * @param rows each row's full log-likelihood, if the search has it at hand
 */
public record Fit(
        FitState state,
        double value,
        boolean converged,
        Supplier<double[]> errors,
        List<String> warnings,
        Optional<double[]> rows) {
    /** Fits a template from a state. */
    public static Fit of(FitState from, PseudoObservations data, Tuning.Effort effort, long seed, Workers workers) {
        Function<FitState, Fit> search = state -> search(state, data, effort, seed, workers);
        return from.template().estimated.isEmpty()
                ? search.apply(from)
                : EstimatedBlocksFit.of(from, data, seed, workers, search);
    }

    /** Searches from a state. If the search ends on a spike, it starts again with the spikes capped. */
    private static Fit search(
            FitState from, PseudoObservations data, Tuning.Effort effort, long seed, Workers workers) {
        Fit found = from.method() == FitMethod.PAIRWISE && !from.shrinkages().isEmpty()
                ? PairMatrixFit.of(from, data, effort, workers)
                : Estimator.of(from, data, effort.pairRows(), seed, workers).fit(effort);
        if (!found.hasSpike(data, workers)) {
            return found;
        }
        FitState afresh = FitState.of(from.template(), from.flips(), Optional.of(from.method()), data);
        return search(afresh.withCap(), data, effort, seed, workers);
    }

    /**
     * Whether the cap changes the likelihood. Only a block with a general ℓ can have a spike at a few rows while it
     * fits the others.
     */
    private boolean hasSpike(PseudoObservations data, Workers workers) {
        Supplier<double[]> capped = () -> state.withCap().logLikelihoods(data, !state.isByWholeRows(), workers);
        boolean possible = state.isByLikelihood() && !state.capped() && !state.hasOnlyLogisticBlocks();
        return possible && Double.isFinite(value) && !Arrays.equals(logs(data, workers), capped.get());
    }

    /**
     * The log-likelihood of each of the fitted rows: the full one if that was maximised, and otherwise the mean over
     * pairs.
     */
    public double[] logs(PseudoObservations data, Workers workers) {
        return rows.orElseGet(() -> state.logLikelihoods(data, !state.isByWholeRows(), workers));
    }

    /** Akaike's criterion, which only a full likelihood has. */
    public OptionalDouble aic() {
        return state.isByWholeRows() ? OptionalDouble.of(2 * (state.parameters() - value)) : OptionalDouble.empty();
    }

    public List<FittedParameter> parameters() {
        CompiledTemplate template = state.template();
        double[] values = template.values(state.z());
        double[] found = errors.get();
        List<String> names = template.names();
        return Vectors.list(values.length, k -> {
            boolean boundary = template.atBoundary(state.z(), k);
            OptionalDouble error = found[k] > 0 && !boundary ? OptionalDouble.of(found[k]) : OptionalDouble.empty();
            return new FittedParameter(names.get(k), values[k], error, boundary);
        });
    }
}
