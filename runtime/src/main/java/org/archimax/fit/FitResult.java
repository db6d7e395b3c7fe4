package org.archimax.fit;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.archimax.model.Model;
import org.archimax.result.Estimate;

/**
 * A fitted model and how far to trust it.
 *
 * @param model the complete model, with margins
 * @param method how its copula was estimated
 * @param observations the rows that the copula was fitted to
 * @param droppedRows the rows that it was not, because they are incomplete or have weight 0
 * @param logLikelihood the copula's full or pairwise log-likelihood, as the method says; empty for the other methods.
 *     It is a likelihood of ranks, so a likelihood-ratio test of two such values rejects far too often. Compare
 *     templates with {@link FitOptions#withRival}
 * @param aic −2 log-likelihood + 2 parameters, where a shrunk entry of a matrix counts as part of one; empty unless the
 *     likelihood is the full one
 * @param converged whether the search ended at a maximum
 * @param parameters the copula's estimated parameters, with errors that allow for the ranks
 * @param marginParameters the margins' estimated parameters
 * @param candidates the finalists, the chosen one first, and then the models of each search; none with a template
 * @param pairs the data against the model, for up to 1,225 pairs
 * @param goodnessOfFit the bootstrap test, if it was asked for
 * @param warnings what the caller should know
 * @param ties how equal values were treated
 * @param verdict a few sentences on what the model is and how well it fits; their wording may change in any release
 * @param heldOut the scores of the model and of its baselines on held-out rows, if they were taken
 * @param margins how each margin was chosen
 * @param checks the sums and the joint extremes of the data against the model
 * @param independence the p-value of the permutation test of independence, which only the automatic fit makes
 * @param covariance that of {@code parameters}, row by row in their order. An entry is NaN where a parameter has no
 *     standard error. There are no rows if there are over 500 parameters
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
        List<String> warnings,
        TieMethod ties,
        Optional<Estimate> independence,
        List<String> verdict,
        List<HeldOutScore> heldOut,
        List<MarginFit> margins,
        List<FigureCheck> checks,
        List<List<Double>> covariance) {
    /** Copies the lists. */
    public FitResult {
        parameters = List.copyOf(parameters);
        marginParameters = List.copyOf(marginParameters);
        candidates = List.copyOf(candidates);
        pairs = List.copyOf(pairs);
        warnings = List.copyOf(warnings);
        verdict = List.copyOf(verdict);
        heldOut = List.copyOf(heldOut);
        margins = List.copyOf(margins);
        checks = List.copyOf(checks);
        covariance = covariance.stream().map(List::copyOf).toList();
    }

    /** A result without a covariance. */
    public FitResult(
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
            List<String> warnings,
            TieMethod ties,
            Optional<Estimate> independence,
            List<String> verdict,
            List<HeldOutScore> heldOut,
            List<MarginFit> margins,
            List<FigureCheck> checks) {
        this(
                model,
                method,
                observations,
                droppedRows,
                logLikelihood,
                aic,
                converged,
                parameters,
                marginParameters,
                candidates,
                pairs,
                goodnessOfFit,
                warnings,
                ties,
                independence,
                verdict,
                heldOut,
                margins,
                checks,
                List.of());
    }

    /** A result that says nothing of the choice of margins, and has no checks of figures. */
    public FitResult(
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
            List<String> warnings,
            TieMethod ties,
            Optional<Estimate> independence,
            List<String> verdict,
            List<HeldOutScore> heldOut) {
        this(
                model,
                method,
                observations,
                droppedRows,
                logLikelihood,
                aic,
                converged,
                parameters,
                marginParameters,
                candidates,
                pairs,
                goodnessOfFit,
                warnings,
                ties,
                independence,
                verdict,
                heldOut,
                List.of(),
                List.of());
    }

    /** A result with average ranks, and with no test of independence and no verdict. */
    public FitResult(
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
        this(
                model,
                method,
                observations,
                droppedRows,
                logLikelihood,
                aic,
                converged,
                parameters,
                marginParameters,
                candidates,
                pairs,
                goodnessOfFit,
                warnings,
                TieMethod.AVERAGE,
                Optional.empty(),
                List.of(),
                List.of());
    }
}
