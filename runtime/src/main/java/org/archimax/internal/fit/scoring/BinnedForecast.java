package org.archimax.internal.fit.scoring;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.FitState;
import org.archimax.numerics.RandomStream;

/**
 * A model's chances of the cells of a coarse grid for each pair, by simulation. They put models without a density on
 * one footing with the others.
 */
public final class BinnedForecast implements Forecast {
    /** The grid is finest in the tails, where the families differ. */
    private static final double[] EDGES = {0, 0.04, 0.12, 0.3, 0.5, 0.7, 0.88, 0.96, 1};
    /** So many rows leave a simulation error far below that of any table that is scored. */
    private static final int ROWS = 200_000;

    private final int[][] bins;

    /** Simulates a model. */
    public BinnedForecast(FitState state, long seed) {
        double[][] u = new double[state.flips().length][ROWS];
        state.sampler().draw(new RandomStream(seed ^ "bins".hashCode(), 0), u, ROWS, ROWS);
        bins = Arrays.stream(u)
                .map(column ->
                        Arrays.stream(column).mapToInt(BinnedForecast::bin).toArray())
                .toArray(int[][]::new);
    }

    private static int bin(double u) {
        int bin = 0;
        while (u > EDGES[bin + 1]) {
            bin++;
        }
        return bin;
    }

    @Override
    public double[] ofPair(PseudoObservations rows, int a, int b) {
        int[][] counts = new int[EDGES.length][EDGES.length];
        for (int i = 0; i < ROWS; i++) {
            counts[bins[a][i]][bins[b][i]]++;
        }
        return IntStream.range(0, rows.rows)
                .mapToDouble(i -> {
                    int first = bin(rows.column(a).u[i]);
                    int second = bin(rows.column(b).u[i]);
                    return rows.column(a).isMissing(i) || rows.column(b).isMissing(i)
                            ? 0
                            : Math.log((counts[first][second] + 0.5)
                                    / ROWS
                                    / (EDGES[first + 1] - EDGES[first])
                                    / (EDGES[second + 1] - EDGES[second]));
                })
                .toArray();
    }

    @Override
    public Optional<double[]> ofAll(PseudoObservations rows) {
        return Optional.empty();
    }
}
