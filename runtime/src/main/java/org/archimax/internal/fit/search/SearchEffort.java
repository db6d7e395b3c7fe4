package org.archimax.internal.fit.search;

/**
 * How hard a search tries.
 *
 * @param pairRows about how many pairs times rows a pair method uses
 * @param tolerance the log-likelihood that it may leave ungained
 * @param steps the most steps that it takes
 */
public record SearchEffort(double pairRows, double tolerance, int steps) {
    /** Enough for a replicate of a bootstrap. */
    public static final SearchEffort REFIT = new SearchEffort(Estimator.PAIR_ROWS, 0.01, 30);
    /** Enough to tell a hopeless candidate from a good one. */
    public static final SearchEffort BRIEF = new SearchEffort(20_000, 0.3, 6);
}
