package org.archimax.internal.fit.search;

/**
 * How hard a search tries.
 *
 * @param pairRows about how many pairs times rows a pair method uses
 * @param tolerance the log-likelihood that it may leave ungained
 * @param steps the most steps that it takes
 */
public record SearchEffort(double pairRows, double tolerance, int steps) {

    /** Enough to tell a hopeless candidate from a good one. */
    public static final SearchEffort BRIEF = new SearchEffort(20_000, 0.3, 6);

    /**
     * Enough for a replicate of a bootstrap. Chance gains half a unit for each parameter, and this leaves a fiftieth of
     * that.
     */
    public static SearchEffort refit(int parameters) {
        return new SearchEffort(Estimator.PAIR_ROWS, 0.01 * Math.max(1, parameters), 30);
    }
}
