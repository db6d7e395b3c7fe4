package org.archimax.fit;

/**
 * A model that the automatic fit tried. Only candidates with the same method and rows may be compared.
 *
 * @param description its families and flips
 * @param method {@link FitMethod#LIKELIHOOD} or {@link FitMethod#PAIRWISE}
 * @param parameters how many it has
 * @param logLikelihood its full or pairwise log-likelihood
 * @param score what it was ranked by, the lowest being the best: AIC with the effective number of parameters, or for pairs −2 log-likelihood with a penalty scaled to them
 * @param refined whether its search ran to the end; the others were dropped after a short one, and may be a little better
 * @param chosen whether it became the result, which a simpler model does if its score is nearly the lowest
 * @param heldOut whether the log-likelihood is that of held-out rows, which it never is in this release
 * @param rows the number of rows that it was last fitted to and scored on; 0 if that is not known
 */
public record Candidate(
        String description,
        FitMethod method,
        int parameters,
        double logLikelihood,
        double score,
        boolean refined,
        boolean chosen,
        boolean heldOut,
        int rows) {
    /** A candidate whose rows are not known. */
    public Candidate(
            String description,
            FitMethod method,
            int parameters,
            double logLikelihood,
            double score,
            boolean refined,
            boolean chosen,
            boolean heldOut) {
        this(description, method, parameters, logLikelihood, score, refined, chosen, heldOut, 0);
    }
    /** A candidate that was scored on the rows that it was fitted to. */
    public Candidate(
            String description,
            FitMethod method,
            int parameters,
            double logLikelihood,
            double score,
            boolean refined,
            boolean chosen) {
        this(description, method, parameters, logLikelihood, score, refined, chosen, false);
    }
}
