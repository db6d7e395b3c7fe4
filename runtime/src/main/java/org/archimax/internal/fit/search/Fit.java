package org.archimax.internal.fit.search;

import com.google.common.primitives.Doubles;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import org.archimax.api.Parameter;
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
 * @param covariance that of the coordinates, which takes time
 * @param warnings what the search leaves in doubt
 * @param rows each row's full log-likelihood, if the search has it at hand
 */
public record Fit(
        FitState state,
        double value,
        boolean converged,
        Supplier<Covariance> covariance,
        List<String> warnings,
        Optional<double[]> rows) {
    /** Fits a template from a state. */
    public static Fit of(FitState from, PseudoObservations data, Tuning.Effort effort, long seed, Workers workers) {
        Function<FitState, Fit> search = state -> search(state, data, effort, seed, workers);
        return from.template().estimated.isEmpty()
                ? search.apply(from)
                : EstimatedBlocksFit.of(from, data, seed, workers, search);
    }

    /**
     * Searches from a state. If the maximum rests on a spike of density at a few rows, it starts again under the
     * {@link SpikeCap}.
     */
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

    private Covariance ofParameters() {
        return covariance
                .get()
                .of(state.template()::values, state.z(), state.template().free.size());
    }

    /** The estimates with their errors and intervals. */
    public List<FittedParameter> parameters() {
        CompiledTemplate template = state.template();
        double[] values = template.values(state.z());
        double[] errors = ofParameters().errors();
        List<String> names = template.names();
        List<Parameter> declared = template.declarations();
        return Vectors.list(
                values.length,
                k -> IntervalScale.ofCopula(declared.get(k))
                        .parameter(
                                names.get(k),
                                values[k],
                                covariance.get().variance(k) > 0 ? errors[k] : 0,
                                declared.get(k).range(),
                                template.atBoundary(state.z(), k)));
    }

    /** Their covariance, with NaN for those that have no standard error. It is empty if they are too many. */
    public List<List<Double>> covarianceOfParameters() {
        Covariance found = ofParameters();
        List<FittedParameter> all = parameters();
        IntPredicate known = k -> all.get(k).standardError().isPresent();
        return all.size() > Covariance.MAX_WHOLE
                ? List.of()
                : Vectors.list(
                        all.size(),
                        a -> Doubles.asList(Vectors.of(
                                all.size(),
                                b -> known.test(a) && known.test(b) && Math.max(a, b) < found.leading().length
                                        ? found.leading()[Math.max(a, b)][Math.min(a, b)]
                                        : Double.NaN)));
    }

    /** The same fit with its final covariance and warnings. */
    Fit with(Covariance found, List<String> all) {
        return new Fit(state, value, converged, () -> found, all, Optional.empty());
    }
}
