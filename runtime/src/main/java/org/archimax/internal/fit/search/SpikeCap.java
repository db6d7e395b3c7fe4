package org.archimax.internal.fit.search;

import java.util.Arrays;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Vectors;

/**
 * The remedy for spikes of density. A family that tends to a copula with mass on a curve has an unbounded likelihood:
 * extremal t can put a thin ridge of density on the rows with equal ranks, and a mixture on any row. The likelihood of
 * such a row falls sharply when its values are perturbed, while that of the other rows hardly changes. So a row counts
 * with min(l, m + a), where l is its log-likelihood, m the mean of those of its two perturbed copies, and a an
 * allowance for ordinary sharpness.
 */
final class SpikeCap {
    /** Neighbouring columns are shifted this far apart on the logit scale, which is 0.02 at the median. */
    private static final double NUDGE = 0.08;

    /**
     * The allowance is log 1.5, plus four times the loss l − m that √n rows reach. A search cannot put spikes on that
     * many rows.
     */
    private static final double LEAST_ALLOWANCE = Math.log(1.5);

    private static final double ORDINARY_LOSSES = 4;

    private SpikeCap() {}

    /** The capped log-likelihoods of some rows, from the plain ones. */
    static double[] applied(double[] logs, PseudoObservations rows, RowLikelihood likelihood, Workers workers) {
        int n = logs.length;
        double[] left = rows.nudged(-NUDGE).allCells().logLikelihoods(likelihood, workers);
        double[] right = rows.nudged(NUDGE).allCells().logLikelihoods(likelihood, workers);
        double[] losses = Vectors.of(n, i -> logs[i] - (left[i] + right[i]) / 2);
        Arrays.setAll(losses, i -> Double.isFinite(losses[i]) ? losses[i] : 0);
        double ordinary = Arrays.stream(losses).sorted().toArray()[Math.max(0, n - 1 - (int) Math.sqrt(n))];
        double allowance = LEAST_ALLOWANCE + ORDINARY_LOSSES * Math.max(0, ordinary);
        return Vectors.of(n, i -> logs[i] - Math.max(0, losses[i] - allowance));
    }
}
