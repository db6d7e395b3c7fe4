package org.archimax.internal.evaluation;

import org.archimax.internal.work.Workers;

/**
 * How hard an estimate tries. Work is counted, never timed, so that results repeat.
 *
 * @param wanted the relative standard error that the caller asked for, or NaN for each operation's default
 * @param workers whose cancellation ends a long estimate
 * @param seed that of the fixed draws; only a check of the errors has reason to change it
 */
public record Precision(double wanted, Workers workers, long seed) {
    private static final long SEED = 0x41726368696d6178L;

    /** About a second's work, in evaluations of a normal probability. */
    private static final double BUDGET = 2e7;

    /** A precision with the standard draws. */
    public Precision(double wanted, Workers workers) {
        this(wanted, workers, SEED);
    }

    double target(double byDefault) {
        return Double.isNaN(wanted) ? byDefault : wanted;
    }

    /** How many steps of this cost one point may take. */
    double steps(double cost) {
        return BUDGET * (Double.isNaN(wanted) || wanted > 5e-3 ? 1 : 64) / cost;
    }
}
