package org.archimax.internal.fit.diagnostics;

import java.util.Collections;
import java.util.List;
import java.util.random.RandomGenerator;
import org.archimax.fault.InputException;
import org.archimax.fit.GoodnessOfFit;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.internal.fit.scoring.PairBins;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Refits;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.archimax.numerics.RandomStream;
import org.archimax.result.Estimate;

/**
 * Tests the goodness of fit by a parametric bootstrap. Each replicate is drawn from the fit, given the data's own ties,
 * censoring and gaps, and fitted again.
 *
 * <p>A row's residual at a point (u, v) is the model's chance of U ≤ u and V ≤ v given the row's cells, less C(u, v). Its
 * mean is 0 under the true model, however the cells came to be censored. Its variance does depend on that, so the
 * replicates are compared in units of their own residuals' variance.
 */
public final class BootstrapTest {
    /** More pairs would add time and little power. */
    private static final int MAX_PAIRS = 200;

    /** The copulas of a pair are compared at the levels 0.05, 0.2, 0.5, 0.8 and 0.95, which are the upper ends of these bins. */
    private static final int[] GRID = {0, 3, 9, 15, 18};

    /** The simulated rows of the model's side: 40 for each row of the data, within these limits. Their noise has the same law in every replicate. */
    private static final double FEWEST_ROWS = 2e4;

    private static final double MOST_ROWS = 1e6;

    /** n times the mean of the squared mean residuals, and the mean variance of a residual. */
    private record Distance(double statistic, double variance) {}

    private BootstrapTest() {}

    /** The test, from the given number of replicates. */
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
            Distance distance = distance(one.fit(table), table, one.random());
            return distance.statistic / distance.variance >= observed.statistic / observed.variance;
        });
        double p = (Collections.frequency(larger, true) + 1.0) / (replicates + 1);
        return new GoodnessOfFit(
                observed.statistic,
                new Estimate(p, Math.sqrt(Math.max(p * (1 - p), 1.0 / replicates) / replicates)),
                replicates);
    }

    private static Distance distance(FitState state, PseudoObservations data, RandomGenerator random) {
        List<int[]> pairs = PseudoObservations.pairs(data.dimension, MAX_PAIRS);
        PairBins bins =
                new PairBins(state, pairs, Math.max(FEWEST_ROWS, Math.min(MOST_ROWS, 40.0 * data.rows)), random);
        RankedColumn unknown = new RankedColumn(new double[] {0}, new double[] {1});
        PseudoObservations nothing = new PseudoObservations(
                Collections.nCopies(data.dimension, unknown).toArray(RankedColumn[]::new), RowWeights.equal(1));
        double squares = 0;
        double variance = 0;
        for (int k = 0; k < pairs.size(); k++) {
            double[] copula = chancesBelow(bins, k, nothing, 0);
            double[] sums = new double[copula.length];
            for (int i = 0; i < data.rows; i++) {
                double[] residuals = chancesBelow(bins, k, data, i);
                Columns.subtract(residuals, copula, residuals, copula.length);
                Columns.add(sums, residuals, sums, sums.length);
                variance += Cholesky.dot(residuals, residuals, sums.length);
            }
            squares += Cholesky.dot(sums, sums, sums.length);
        }
        double terms = (double) data.rows * pairs.size() * GRID.length * GRID.length;
        return new Distance(squares / terms, variance / terms + Double.MIN_NORMAL);
    }

    /** For each point of the grid, the model's chance that one pair lies below it, given a row's cells. */
    private static double[] chancesBelow(PairBins bins, int k, PseudoObservations data, int row) {
        double[] chances = new double[GRID.length * GRID.length];
        double[] total = {0};
        bins.forEachBin(k, data, row, (a, b, weight) -> {
            total[0] += weight;
            for (int g = GRID.length - 1; g >= 0 && a <= GRID[g]; g--) {
                for (int h = GRID.length - 1; h >= 0 && b <= GRID[h]; h--) {
                    chances[g * GRID.length + h] += weight;
                }
            }
        });
        Columns.scale(1 / total[0], chances, chances, chances.length);
        return chances;
    }
}
