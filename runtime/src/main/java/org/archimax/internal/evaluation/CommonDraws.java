package org.archimax.internal.evaluation;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.evaluation.ConditionalLaw.Quantiles;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.RandomStream;
import org.archimax.result.Estimate;

/**
 * The conditional quantiles of one cell, where the closed form has an estimated ℓ. The conditional cdf is a ratio of
 * two likelihoods. Both take the same random draws, so that most of their error cancels. For a prediction from a few
 * sites, that is about six times as fast as a conditional sample.
 */
public final class CommonDraws {
    /**
     * The repeats whose spread gives the error. They are few, because a lattice rule gains more from points than from
     * repeats.
     */
    private static final int REPEATS = 8;

    /** The 97.5% quantile of Student's law for so few repeats, over the normal one. */
    private static final double WIDENING = 2.365 / 1.96;

    /** With fewer points, preparing the integrals would cost more than summing them. */
    private static final int FIRST_POINTS = 16;

    /** The share of a point's allowed work that one round may take. Beyond it, a conditional sample is quicker. */
    private static final double WORK_SHARE = 0.1;

    /** The share of the allowed error that may be cut from the top of the cell. */
    private static final double CUT_SHARE = 1e-6;

    private final RowLikelihood likelihood;
    private final int j;
    private final int points;
    private final Precision precision;

    /** For each repeat, the log-likelihood of the whole row. */
    private final double[] logWhole;

    private CommonDraws(RowLikelihood likelihood, Cells row, int j, int repeats, int points, Precision precision) {
        this.likelihood = likelihood;
        this.j = j;
        this.points = points;
        this.precision = precision;
        logWhole = logLikelihoods(row, repeats);
    }

    /**
     * The quantiles at some log-odds, each within its allowed standard error. It is empty if the row has no closed form
     * with an estimated ℓ, or if that accuracy costs too much.
     */
    public static Optional<Quantiles> quantiles(
            RowLikelihood likelihood, Cells whole, int j, double[] logOdds, double[] allowed, Precision precision) {
        Cells row = endingBelowOne(whole, j, Arrays.stream(allowed).min().orElseThrow());
        Planner planner = likelihood.planner;
        RowPattern pattern = new RowPattern(row, 0);
        if (planner.traits.exactStdf
                || row.anyTwoSided()
                || !planner.closedFormApplies(pattern)
                || !planner.traits.hasDensity()
                || !planner.traits.hasAllPartials()) {
            return Optional.empty();
        }
        double most =
                WORK_SHARE * precision.steps(Costs.blocks(planner.model, pattern) * REPEATS * (logOdds.length + 1));
        Cells copies = whole.select(new int[logOdds.length]);
        double[] found = logOdds.clone();
        if (FIRST_POINTS <= most) {
            // One repeat is enough for a first approximation. It gives no error estimate, so the search takes the
            // allowed errors instead.
            new CommonDraws(likelihood, row, j, 1, FIRST_POINTS, precision)
                    .law(copies)
                    .search(logOdds, found, allowed);
        }
        for (double points = FIRST_POINTS; points <= most; ) {
            ConditionalLaw law = new CommonDraws(likelihood, row, j, REPEATS, (int) points, precision).law(copies);
            Quantiles quantiles = law.quantiles(logOdds, found);
            double excess = IntStream.range(0, found.length)
                    .mapToDouble(k -> Double.isNaN(found[k]) ? Double.NaN : law.errors[k] / allowed[k])
                    .reduce(0, Math::max);
            if (excess <= 1) {
                return Optional.of(quantiles);
            }
            // The error of a lattice rule falls about as fast as its points grow.
            points = Math.scalb(points, Math.getExponent(excess) + 1);
        }
        return Optional.empty();
    }

    /**
     * The row with a small part cut from the top of one cell. A cell that reached 1 would drop out of the integrals,
     * whose draws would then differ.
     */
    private static Cells endingBelowOne(Cells whole, int j, double allowed) {
        double nearestToOne = Arrays.stream(whole.columns())
                .mapToDouble(column -> -column.logUpper()[0])
                .filter(distance -> distance > 0)
                .reduce(1, Math::min);
        Cells row = whole.select(0);
        row.columns()[j].logUpper()[0] -= Math.max(Double.MIN_NORMAL, CUT_SHARE * allowed * nearestToOne);
        return row;
    }

    private ConditionalLaw law(Cells copies) {
        return ConditionalLaw.of(this::ratios, copies, new RowResults(copies.rows()).exact(), j);
    }

    private double[] logLikelihoods(Cells row, int repeats) {
        return PluginFaults.guarded(
                likelihood.planner.model,
                () -> IntStream.range(0, repeats)
                        .mapToDouble(r -> {
                            precision.workers().checkCancelled();
                            double[] log = new double[1];
                            likelihood
                                    .sums
                                    .get()
                                    .form
                                    .logLikelihood(
                                            row,
                                            log,
                                            new Replicates.FixedEffort(
                                                    points, RandomStream.light(precision.seed() + points, r)));
                            return log[0];
                        })
                        .toArray());
    }

    /**
     * The likelihoods of some rows over that of the whole row. A density only guides the search, so it takes one
     * repeat.
     */
    private RowResults ratios(Cells rows) {
        RowResults ratios = new RowResults(rows.rows());
        int repeats = rows.columns()[j].isValue(0) ? 1 : logWhole.length;
        double logWholeSum = LogSum.ofValues(logWhole.clone(), repeats);
        for (int i = 0; i < rows.rows(); i++) {
            double[] logs = logLikelihoods(rows.select(i), repeats);
            double logSum = LogSum.ofValues(logs.clone(), repeats);
            // By the delta method, the relative error is that of the gaps between the repeats' shares of the two sums.
            double[] gaps = new double[repeats];
            Arrays.setAll(gaps, r -> repeats * (Math.exp(logs[r] - logSum) - Math.exp(logWhole[r] - logWholeSum)));
            ratios.setLog(
                    i,
                    new Estimate(
                            logSum - logWholeSum,
                            repeats == 1 ? 0 : WIDENING * Replicates.mean(gaps).standardError()));
        }
        return ratios;
    }
}
