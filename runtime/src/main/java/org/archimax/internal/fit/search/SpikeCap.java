package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.archimax.api.NestedLogistic;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Columns;

/**
 * The remedy for spikes of density. A family that tends to a copula with mass on a curve has an unbounded likelihood:
 * extremal t can aim a thin ridge at the rows with equal ranks, and a mixture at any row. Such a row loses much when its
 * values are nudged, while the other rows hardly notice. So a row counts with min(l, m + a), where l is its
 * log-likelihood, m the mean of those of its two nudged copies, and a an allowance for ordinary sharpness.
 */
record SpikeCap(TupleCells left, TupleCells right) {
    /** Neighbouring columns are nudged this far apart on the logit scale, which is 0.02 at the median. */
    private static final double NUDGE = 0.08;

    /** The allowance is log 1.5, plus four times the loss l − m that √n rows reach. No search can aim at that many. */
    private static final double LEAST_ALLOWANCE = Math.log(1.5);

    private static final double ORDINARY_LOSSES = 4;

    /** The cap for the rows of some columns. */
    static SpikeCap of(RankedColumn[] columns) {
        return new SpikeCap(nudged(columns, -NUDGE), nudged(columns, NUDGE));
    }

    private static TupleCells nudged(RankedColumn[] columns, double nudge) {
        RankedColumn[] moved = new RankedColumn[columns.length];
        for (int j = 0; j < columns.length; j++) {
            double odds = Math.exp(nudge * (j - (columns.length - 1) / 2.0));
            UnaryOperator<double[]> move = levels -> Arrays.stream(levels)
                    .map(u -> u * odds / (1 - u + u * odds))
                    .toArray();
            moved[j] = new RankedColumn(move.apply(columns[j].lower), move.apply(columns[j].upper));
        }
        return new TupleCells(moved, false, TupleCells::batchesOf);
    }

    /** Caps the rows' log-likelihoods, in place. */
    void apply(double[] logs, RowLikelihood likelihood, Workers workers) {
        int n = logs.length;
        double[] losses = left.logLikelihoods(likelihood, workers);
        Columns.combine(-0.5, losses, -0.5, right.logLikelihoods(likelihood, workers), 0, losses, n);
        Arrays.setAll(losses, i -> Double.isFinite(losses[i] + logs[i]) ? losses[i] + logs[i] : 0);
        double ordinary = Arrays.stream(losses).sorted().toArray()[Math.max(0, n - 1 - (int) Math.sqrt(n))];
        double allowance = LEAST_ALLOWANCE + ORDINARY_LOSSES * Math.max(0, ordinary);
        Arrays.setAll(logs, i -> logs[i] - Math.max(0, losses[i] - allowance));
    }

    /** Whether the cap changes the likelihood at a state. Only a block with a general ℓ can have a spike at a few rows while it fits the others. */
    static boolean lowers(FitState state, PseudoObservations data, Workers workers) {
        if (state.start().blocks.stream().allMatch(block -> block.generator instanceof NestedLogistic)) {
            return false;
        }
        return switch (state.method()) {
            case LIKELIHOOD ->
                !Arrays.equals(
                        state.logLikelihoods(data, workers), state.withCap().logLikelihoods(data, workers));
            case PAIRWISE ->
                !Arrays.equals(
                        state.pairLogLikelihoods(data, workers), state.withCap().pairLogLikelihoods(data, workers));
            case TAU, MOMENTS -> false;
        };
    }
}
