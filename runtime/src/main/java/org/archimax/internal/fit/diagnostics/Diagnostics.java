package org.archimax.internal.fit.diagnostics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.random.RandomGenerator;
import org.archimax.fit.GoodnessOfFit;
import org.archimax.fit.PairFit;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.PairMeasures;
import org.archimax.internal.evaluation.Precision;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.Estimator;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Ranks;
import org.archimax.result.Estimate;
import org.archimax.run.RandomSource;

/** Holds a fitted copula against the data: pair by pair, and by a parametric bootstrap. */
public final class Diagnostics {
    private static final int MAX_PAIRS = 1225;
    /** Pairs without a closed form take a simulation each. */
    private static final int MAX_SIMULATED_PAIRS = 45;

    private static final int MAX_TESTED_PAIRS = 200;
    private static final double[] GRID = {0.05, 0.2, 0.5, 0.8, 0.95};

    private Diagnostics() {}

    /** Up to so many pairs, neighbours first, so that a few of them still cover every variable. */
    private static List<int[]> pairs(int d, int most) {
        List<int[]> pairs = new ArrayList<>();
        for (int gap = 1; gap < d; gap++) {
            for (int a = 0; a + gap < d && pairs.size() < most; a++) {
                pairs.add(new int[] {a, a + gap});
            }
        }
        pairs.sort(Arrays::compare);
        return pairs;
    }

    public static List<PairFit> pairs(CompiledModel fitted, PseudoObservations all, Workers workers) {
        PseudoObservations data = all.head(50_000);
        boolean exact =
                fitted.closedForm() && fitted.blocks.stream().allMatch(block -> block.prunable() || block.exact());
        List<int[]> pairs = pairs(fitted.dimension, exact ? MAX_PAIRS : MAX_SIMULATED_PAIRS);
        Precision precision = new Precision(Double.NaN, workers);
        Map<Object, List<Estimate>> known = new ConcurrentHashMap<>();
        return workers.map("comparing pairs", pairs.size(), k -> {
            int a = pairs.get(k)[0];
            int b = pairs.get(k)[1];
            List<Estimate> model = known.computeIfAbsent(fitted.submodel(a, b).copulaKey(), key -> {
                PairMeasures measures = new PairMeasures(fitted.submodel(a, b));
                return List.of(
                        measures.tau(precision),
                        measures.concentration(PairFit.TAIL, false, precision),
                        measures.concentration(PairFit.TAIL, true, precision));
            });
            return new PairFit(
                    fitted.name(a),
                    fitted.name(b),
                    data.tau(a, b),
                    model.get(0),
                    Ranks.tailConcentration(all.u[a], all.u[b], PairFit.TAIL, false),
                    model.get(1),
                    Ranks.tailConcentration(all.u[a], all.u[b], PairFit.TAIL, true),
                    model.get(2));
        });
    }

    /** Each replicate is drawn from the fit, given the data's own ties (Kojadinovic 2017), and fitted again. */
    public static GoodnessOfFit test(
            FitState fitted, PseudoObservations data, int replicates, long seed, Workers workers) {
        List<int[]> pairs = pairs(data.u.length, MAX_TESTED_PAIRS);
        double[][] levels = Arrays.stream(data.u)
                .map(column -> Arrays.stream(column).sorted().toArray())
                .toArray(double[][]::new);
        double observed = statistic(fitted, data, pairs, new RandomStream(seed, -1));
        Sampler sampler = sampler(fitted);
        List<Boolean> larger = workers.map("bootstrap", replicates, r -> {
            RandomGenerator random = new RandomStream(seed ^ 0x626f6f74L, r);
            double[][] u = new double[levels.length][data.rows];
            sampler.draw(random, u, data.rows, data.rows);
            for (int j = 0; j < u.length; j++) {
                double[] own = levels[j];
                u[j] = Arrays.stream(new Ranks(u[j]).uniform())
                        .map(p -> own[(int) Math.round(p * (data.rows + 1)) - 1])
                        .toArray();
            }
            PseudoObservations replicate = new PseudoObservations(u);
            double[] z = fitted.estimator(replicate, Estimator.PAIR_ROWS, seed + r + 1, workers.quiet())
                    .maximise(fitted.z(), 0.01, 30)
                    .z();
            return statistic(fitted.at(z), replicate, pairs, random) >= observed;
        });
        double p = (Collections.frequency(larger, true) + 1.0) / (replicates + 1);
        return new GoodnessOfFit(
                observed, new Estimate(p, Math.sqrt(Math.max(p * (1 - p), 1.0 / replicates) / replicates)), replicates);
    }

    private static Sampler sampler(FitState choice) {
        return new Sampler(choice.model(), RandomSource.standard(), Sampler.DEFAULT_TRUNCATION);
    }

    /** The model's side is simulated. Its noise is the same in every replicate, so the test keeps its level. */
    private static double statistic(
            FitState choice, PseudoObservations data, List<int[]> pairs, RandomGenerator random) {
        double[] difference = new double[pairs.size() * GRID.length * GRID.length];
        addCounts(data.u, data.rows, pairs, 1.0 / data.rows, difference);
        Sampler sampler = sampler(choice);
        int n = sampler.batchRows();
        int blocks = (int) Math.max(32, Math.min(1000, 40L * data.rows / n));
        double[][] u = new double[data.u.length][n];
        for (int b = 0; b < blocks; b++) {
            sampler.draw(random, u, n, n);
            addCounts(u, n, pairs, -1.0 / blocks / n, difference);
        }
        return data.rows * Arrays.stream(difference).map(x -> x * x).average().orElseThrow();
    }

    /** Adds the count of rows below each point of the grid, from one bit for each row and level. */
    private static void addCounts(double[][] u, int n, List<int[]> pairs, double weight, double[] sums) {
        long[][][] below = new long[u.length][GRID.length][(n + 63) / 64];
        for (int j = 0; j < u.length; j++) {
            for (int g = 0; g < GRID.length; g++) {
                for (int i = 0; i < n; i++) {
                    below[j][g][i / 64] |= (u[j][i] <= GRID[g] ? 1L : 0) << i;
                }
            }
        }
        int at = 0;
        for (int[] pair : pairs) {
            for (long[] first : below[pair[0]]) {
                for (long[] second : below[pair[1]]) {
                    int count = 0;
                    for (int word = 0; word < first.length; word++) {
                        count += Long.bitCount(first[word] & second[word]);
                    }
                    sums[at++] += weight * count;
                }
            }
        }
    }
}
