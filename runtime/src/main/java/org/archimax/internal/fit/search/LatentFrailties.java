package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.archimax.api.BlockEstimator;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.integrals.CellsGivenFrailties;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.numerics.AdaptiveMean;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Ranks;
import org.archimax.numerics.Vectors;

/**
 * Draws the frailties of each row from their posterior by the Metropolis algorithm, and removes them from the row's
 * cells. The state of a row is one of a sorted pool of draws from the frailties' own law, and a level within each of
 * its intervals. Both are uniform before the row is seen, so the target is proportional to the density given the
 * frailties.
 */
final class LatentFrailties {
    /** The pool has at least this many draws, so that it reaches into the tails. */
    private static final int SMALLEST_POOL = 1 << 14;

    /** A step through the pool is between its whole length and this share of it, uniformly in log scale. */
    private static final double SHORTEST_STEP = 1e-3;

    private static final int SWEEPS = 40;

    /** The levels are drawn anew in every so many sweeps, since each column takes as long as the frailties. */
    private static final int LEVELS_EVERY = 5;

    private final CompiledModel model;
    private final PseudoObservations data;
    private final RandomGenerator random;
    private final int n;

    /** A column of log V for each node, sorted by their sum. */
    private final double[][] pool;

    private final int[] places;
    private final double[][] levels;
    private final double[] logDensities;

    private LatentFrailties(CompiledModel model, PseudoObservations data, RandomGenerator random) {
        this.model = model;
        this.data = data;
        this.random = random;
        n = data.rows;
        int size = Math.max(SMALLEST_POOL, n);
        double[][] draws = new double[model.nodes.size()][size];
        new FrailtyDraws(model).drawAll(model, random, draws, size);
        int[] order = new Ranks(Vectors.of(size, i -> Vectors.sum(draws.length, k -> draws[k][i]))).order();
        pool = Vectors.columns(draws.length, k -> ArrayPicks.of(draws[k], order));
        levels = Vectors.columns(data.dimension, this::drawLevels);
        // A large frailty gives high levels, so each row starts at the rank of its mean level.
        double[] ranks = new Ranks(Vectors.of(n, i -> Vectors.sum(levels.length, j -> levels[j][i]))).uniform();
        places = Arrays.stream(ranks).mapToInt(rank -> (int) (rank * size)).toArray();
        logDensities = logDensities(given(levels), places);
    }

    /** The cells of exp(−E) for a model of one block. Without a frailty they are the data themselves. */
    static BlockEstimator.Sample sample(CompiledModel model, PseudoObservations data, RandomGenerator random) {
        double[][] lower =
                Vectors.columns(data.dimension, j -> data.column(j).lower.clone());
        double[][] upper =
                Vectors.columns(data.dimension, j -> data.column(j).upper.clone());
        if (!model.nodes.stream().allMatch(FrailtyNode::constant)) {
            LatentFrailties chain = new LatentFrailties(model, data, random);
            chain.run();
            chain.removeFrailties(lower);
            chain.removeFrailties(upper);
        }
        return new BlockEstimator.Sample(lower, upper, data.weights.values.clone());
    }

    private double[] drawLevels(int j) {
        RankedColumn column = data.column(j);
        return Vectors.of(n, i -> column.lower[i] + (column.upper[i] - column.lower[i]) * Draws.uniform(random));
    }

    private CellsGivenFrailties given(double[][] u) {
        return new CellsGivenFrailties(
                model,
                new Cells(
                        Arrays.stream(u)
                                .map(column -> CellColumn.ofValues(Vectors.map(column, Math::log)))
                                .toArray(CellColumn[]::new),
                        n));
    }

    private double[] logDensities(CellsGivenFrailties rows, int[] at) {
        double[][] logV = Vectors.columns(pool.length, k -> ArrayPicks.of(pool[k], at));
        double[] logs = new double[n];
        rows.logLikelihood(
                new CellsGivenFrailties.At(Vectors.indices(n), logV, n),
                AdaptiveMean.FULL_ACCURACY,
                new Replicates.FixedEffort(1, random),
                logs,
                new double[n]);
        return Vectors.combined(1, logs, 1, rows.logJacobian);
    }

    private void run() {
        CellsGivenFrailties rows = given(levels);
        for (int sweep = 1; sweep <= SWEEPS; sweep++) {
            moveFrailties(rows);
            if (sweep % LEVELS_EVERY == 0 && !data.allValues()) {
                Arrays.stream(Vectors.where(data.dimension, j -> !data.column(j).allValues))
                        .forEach(this::moveLevels);
                rows = given(levels);
            }
        }
    }

    private void moveFrailties(CellsGivenFrailties rows) {
        int size = pool[0].length;
        int[] proposed = new int[n];
        Arrays.setAll(proposed, i -> {
            long step = Math.round(size * Math.pow(SHORTEST_STEP, Draws.uniform(random)));
            return Math.floorMod(places[i] + (random.nextBoolean() ? step : -step), size);
        });
        for (int i : accepted(logDensities(rows, proposed))) {
            places[i] = proposed[i];
        }
    }

    private void moveLevels(int j) {
        double[][] proposed = levels.clone();
        proposed[j] = drawLevels(j);
        for (int i : accepted(logDensities(given(proposed), places))) {
            levels[j][i] = proposed[j][i];
        }
    }

    /** The rows that accept their proposals, whose densities it records. */
    private int[] accepted(double[] proposed) {
        int[] rows = Vectors.where(n, i -> Math.log(Draws.uniform(random)) < proposed[i] - logDensities[i]);
        Arrays.stream(rows).forEach(i -> logDensities[i] = proposed[i]);
        return rows;
    }

    /** Turns each level u inside (0, 1) into exp(−V ψ⁻¹(u)), which also stays inside. */
    private void removeFrailties(double[][] ends) {
        for (int j = 0; j < ends.length; j++) {
            double[] u = ends[j];
            int[] inside = Vectors.where(n, i -> u[i] > 0 && u[i] < 1);
            double[] logT = new double[inside.length];
            FrailtyNode node = model.nodeOf[j];
            Coordinates.logT(node, Vectors.map(ArrayPicks.of(u, inside), Math::log), logT, logT.length);
            for (int m = 0; m < inside.length; m++) {
                double level = Math.exp(-Math.exp(pool[node.index][places[inside[m]]] + logT[m]));
                u[inside[m]] = Math.max(Double.MIN_NORMAL, Math.min(Math.nextDown(1.0), level));
            }
        }
    }
}
