package org.archimax.internal.fit.diagnostics;

import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.fault.InputException;
import org.archimax.fit.GoodnessOfFit;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Refits;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/**
 * Tests the goodness of fit by a parametric bootstrap. Each replicate is drawn from the fit, given the data's own ties,
 * censoring and gaps, and fitted again.
 *
 * <p>A row's residual at a point (u, v) is the model's probability of U ≤ u and V ≤ v given the row's cells, less C(u,
 * v). Its mean is 0 under the true model, however the cells came to be censored. Its variance does depend on that, so
 * the replicates are compared in units of their own residuals' variance.
 */
public final class BootstrapTest {
    /** More pairs would add time and little power. */
    private static final int MAX_PAIRS = 200;

    /**
     * The copulas of a pair are compared at the levels 0.05, 0.2, 0.5, 0.8 and 0.95, which are the upper ends of these
     * bins.
     */
    private static final int[] GRID = {0, 3, 9, 15, 18};

    /**
     * The simulated rows of the model's side: 40 for each row of the data, within these limits. Their noise has the
     * same law in every replicate.
     */
    private static final double FEWEST_ROWS = 2e4;

    private static final double MOST_ROWS = 1e6;

    /** n times the mean of the squared mean residuals, and the same over the mean variance of a residual. */
    private record Distance(double statistic, double scaled) {}

    private BootstrapTest() {}

    public static GoodnessOfFit of(
            FitState fitted, PseudoObservations weighted, int replicates, long seed, Workers workers) {
        if (!weighted.weights.counts) {
            throw new InputException(
                    "the goodness of fit cannot be tested with relative weights. Leave out the weights or the test");
        }
        PseudoObservations data = weighted.expanded();
        Distance observed = distance(fitted, data, new RandomStream(seed, -1));
        List<Boolean> larger = Refits.run("bootstrap", fitted, replicates, seed, workers, one -> {
            PseudoObservations table = one.tableLike(data);
            return distance(one.fit(table, Tuning.CAREFUL), table, one.random()).scaled >= observed.scaled;
        });
        double p = (Collections.frequency(larger, true) + 1.0) / (replicates + 1);
        Estimate pValue = new Estimate(p, Math.sqrt(Math.max(p * (1 - p), 1.0 / replicates) / replicates));
        return new GoodnessOfFit(observed.statistic, pValue, replicates);
    }

    private static Distance distance(FitState state, PseudoObservations data, RandomGenerator random) {
        List<int[]> pairs = PseudoObservations.pairs(data.dimension, MAX_PAIRS);
        double squares = 0;
        double variance = 0;
        for (PairBins bins :
                PairBins.of(state, pairs, Math.max(FEWEST_ROWS, Math.min(MOST_ROWS, 40.0 * data.rows)), random)) {
            double[] copula = chancesBelow(bins::forEach);
            double[] sums = new double[copula.length];
            for (int i : Vectors.indices(data.rows)) {
                double[] residuals = Vectors.combined(1, chancesBelow(sink -> bins.forEach(data, i, sink)), -1, copula);
                Vectors.add(sums, 1, residuals);
                variance += Vectors.dot(residuals, residuals);
            }
            squares += Vectors.dot(sums, sums);
        }
        return new Distance(
                squares / data.rows / pairs.size() / GRID.length / GRID.length,
                squares / (variance + Double.MIN_NORMAL));
    }

    /** For each point of the grid, the share of the weight of some bins that lies below it. */
    private static double[] chancesBelow(Consumer<PairBins.Sink> bins) {
        double[] probabilities = new double[GRID.length * GRID.length];
        double[] total = {0};
        bins.accept((a, b, weight) -> {
            total[0] += weight;
            for (int k = 0; k < probabilities.length; k++) {
                probabilities[k] += a <= GRID[k / GRID.length] && b <= GRID[k % GRID.length] ? weight : 0;
            }
        });
        return MathArrays.scale(1 / total[0], probabilities);
    }
}
