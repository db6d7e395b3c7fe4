package org.archimax.internal.fit.diagnostics;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.random.RandomGenerator;
import org.archimax.fault.InputException;
import org.archimax.fit.GoodnessOfFit;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.RandomStream;
import org.archimax.result.Estimate;

/**
 * Tests the goodness of fit by a parametric bootstrap. Each replicate is drawn from the fit, given the data's own ties,
 * censoring and gaps, and fitted again.
 */
public final class BootstrapTest {
    private static final int MAX_PAIRS = 200;

    /** The levels at which the copulas of a pair are compared. */
    private static final double[] GRID = {0.05, 0.2, 0.5, 0.8, 0.95};

    private BootstrapTest() {}

    /** The test, from so many replicates. */
    public static GoodnessOfFit of(
            FitState fitted, PseudoObservations weighted, int replicates, long seed, Workers workers) {
        if (!weighted.weights.counts) {
            throw new InputException(
                    "the goodness of fit cannot be tested with relative weights. Leave out the weights or the test");
        }
        PseudoObservations data = weighted.expanded();
        List<int[]> pairs = PseudoObservations.pairs(data.dimension, MAX_PAIRS);
        double observed = statistic(fitted, data, pairs, new RandomStream(seed, -1));
        List<Boolean> larger = workers.map("bootstrap", replicates, r -> {
            RandomGenerator random = new RandomStream(seed ^ "bootstrap".hashCode(), r);
            PseudoObservations replicate = fitted.replicate(data, random);
            return statistic(fitted.refitted(replicate, seed + r + 1, workers), replicate, pairs, random) >= observed;
        });
        double p = (Collections.frequency(larger, true) + 1.0) / (replicates + 1);
        return new GoodnessOfFit(
                observed, new Estimate(p, Math.sqrt(Math.max(p * (1 - p), 1.0 / replicates) / replicates)), replicates);
    }

    /** The model's side is simulated. Its noise has the same law in every replicate, so the test keeps its level. */
    private static double statistic(
            FitState state, PseudoObservations data, List<int[]> pairs, RandomGenerator random) {
        int points = GRID.length * GRID.length;
        double[] difference = new double[pairs.size() * points];
        for (int k = 0; k < pairs.size(); k++) {
            PseudoObservations known = data.pair(pairs.get(k)[0], pairs.get(k)[1]);
            addCounts(
                    below(known.column(0).u),
                    below(known.column(1).u),
                    1.0 / Math.max(1, known.rows),
                    difference,
                    k * points);
        }
        Sampler sampler = state.sampler();
        int n = sampler.batchRows();
        int batches = (int) Math.max(32, Math.min(1000, 40L * data.rows / n));
        double[][] u = new double[data.dimension][n];
        for (int b = 0; b < batches; b++) {
            sampler.draw(random, u, n, n);
            data.coarsen(u, n);
            List<long[][]> bits = Arrays.stream(u).map(BootstrapTest::below).toList();
            for (int k = 0; k < pairs.size(); k++) {
                addCounts(
                        bits.get(pairs.get(k)[0]),
                        bits.get(pairs.get(k)[1]),
                        -1.0 / batches / n,
                        difference,
                        k * points);
            }
        }
        return data.rows * Arrays.stream(difference).map(x -> x * x).average().orElseThrow();
    }

    /** For each level of the grid, one bit for each row that lies at or below it. */
    private static long[][] below(double[] u) {
        long[][] bits = new long[GRID.length][(u.length + 63) / 64];
        for (int g = 0; g < GRID.length; g++) {
            for (int i = 0; i < u.length; i++) {
                bits[g][i / 64] |= (u[i] <= GRID[g] ? 1L : 0) << i;
            }
        }
        return bits;
    }

    /** Adds the weighted count of the rows below each point of the grid. */
    private static void addCounts(long[][] firstBelow, long[][] secondBelow, double weight, double[] sums, int from) {
        int at = from;
        for (long[] first : firstBelow) {
            for (long[] second : secondBelow) {
                int count = 0;
                for (int word = 0; word < first.length; word++) {
                    count += Long.bitCount(first[word] & second[word]);
                }
                sums[at++] += weight * count;
            }
        }
    }
}
