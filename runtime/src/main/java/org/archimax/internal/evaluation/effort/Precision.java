package org.archimax.internal.evaluation.effort;

import org.archimax.internal.work.Workers;
import org.archimax.numerics.AdaptiveMean;

/**
 * How hard an estimate tries. Work is counted, never timed, so that results repeat.
 *
 * @param wanted the relative standard error that the caller asked for, or NaN for each operation's default
 * @param workers whose cancellation ends a long estimate
 * @param seed that of the fixed draws; only a check of the errors has reason to change it
 * @param tolerance the relative error that a quadrature may leave and still count as exact
 * @param seconds the work that one estimate may take, in units of {@link Costs#SECOND}
 */
public record Precision(double wanted, Workers workers, long seed, double tolerance, double seconds) {
    private static final long SEED = 0x41726368696d6178L;

    /** A caller who asks for a relative standard error of at most 0.5% gets 64 seconds of work in place of one. */
    private static final double STRICT = 5e-3;

    private static final int STRICT_SECONDS = 64;

    /** Above a relative standard error of 2%, the work falls as the square of the error, but not below a floor. */
    private static final double ROUGH = 0.02;

    private static final double LEAST_SECONDS = 1 / 16.0;

    /** The rules' bounds are generous, so this moves the log-likelihood of 2,000 rows by about 0.005. */
    private static final double SEARCH_TOLERANCE = 2e-4;

    /** A precision with the standard draws. */
    public Precision(double wanted, Workers workers) {
        this(wanted, workers, SEED);
    }

    /** A precision whose quadratures keep nine digits. */
    public Precision(double wanted, Workers workers, long seed) {
        this(wanted, workers, seed, AdaptiveMean.FULL_ACCURACY, secondsFor(wanted));
    }

    private static double secondsFor(double wanted) {
        if (wanted > ROUGH) {
            return Math.max(LEAST_SECONDS, Math.pow(ROUGH / wanted, 2));
        }
        return wanted <= STRICT ? STRICT_SECONDS : 1;
    }

    /** The precision of a search. Its quadratures keep about six digits, for half the work. */
    public static Precision forSearch(Workers workers) {
        return new Precision(Double.NaN, workers, SEED, SEARCH_TOLERANCE, 1);
    }

    /** Whether it is the precision of a search. */
    public boolean isForSearch() {
        return tolerance == SEARCH_TOLERANCE;
    }

    public double target(double byDefault) {
        return Double.isNaN(wanted) ? byDefault : wanted;
    }

    /** How many steps of this cost, in the unit of {@link Costs}, one point may take. */
    public double steps(double cost) {
        return Costs.SECOND * seconds / cost;
    }

    /** The same with another limit on the work. */
    public Precision withSeconds(double limit) {
        return new Precision(wanted, workers, seed, tolerance, limit);
    }

    /** The same without progress reports, for the steps within a task that reports its own. */
    public Precision quiet() {
        return new Precision(wanted, workers.quiet(), seed, tolerance, seconds);
    }
}
