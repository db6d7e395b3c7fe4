package org.archimax.fit;

/**
 * A model that the automatic fit tried. Only candidates with the same method, rows and {@code heldOut} may be compared.
 *
 * @param description its families and flips
 * @param method {@link FitMethod#LIKELIHOOD} or {@link FitMethod#PAIRWISE}
 * @param parameters how many it has
 * @param logLikelihood its full or pairwise log-likelihood
 * @param score what it was ranked by, the lowest being the best: −2 log-likelihood, plus the penalty of the extended
 *     BIC unless the rows were held out
 * @param refined whether its search ran to the end; the others stopped once they could not win, and may be better
 * @param chosen whether it became the result, which a simpler finalist does if its score is nearly the lowest
 * @param heldOut whether the log-likelihood is that of held-out rows, as it is for the finalists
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
