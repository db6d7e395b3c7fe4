package org.archimax.fit;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.archimax.model.Model;

/**
 * A fitted model and how far to trust it.
 *
 * @param model the complete model, with margins
 * @param method how its copula was estimated
 * @param observations the complete rows that were used
 * @param droppedRows the incomplete rows that were not
 * @param logLikelihood the copula's full or pairwise log-likelihood, as the method says; empty for the other methods
 * @param aic −2 log-likelihood + 2 parameters; empty unless the likelihood is the full one
 * @param converged whether the search ended at a maximum
 * @param parameters the copula's estimated parameters, with errors that allow for the ranks
 * @param marginParameters the margins' estimated parameters
 * @param candidates the models tried, ranked within each method; none with a template
 * @param pairs the data against the model, for up to 1,225 pairs
 * @param goodnessOfFit the bootstrap test, if it was asked for
 * @param warnings what the caller should know
 */
public record FitResult(
        Model model,
        FitMethod method,
        int observations,
        int droppedRows,
        OptionalDouble logLikelihood,
        OptionalDouble aic,
        boolean converged,
        List<FittedParameter> parameters,
        List<FittedParameter> marginParameters,
        List<Candidate> candidates,
        List<PairFit> pairs,
        Optional<GoodnessOfFit> goodnessOfFit,
        List<String> warnings) {
    /** Copies the lists. */
    public FitResult {
        parameters = List.copyOf(parameters);
        marginParameters = List.copyOf(marginParameters);
        candidates = List.copyOf(candidates);
        pairs = List.copyOf(pairs);
        warnings = List.copyOf(warnings);
    }
}
