package org.archimax.internal.fit.diagnostics;

import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Simulator;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Vectors;

/**
 * A model's probabilities of the bins of a grid for one pair, by simulation. They give any model a likelihood for cells
 * of any kind.
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record PairBins(int[] pair, double[][] probabilities) {
    /** The number of bins for each variable, so that each is 5% wide. */
    private static final int BINS = 20;

    /** Receives a weight for one bin. */
    @FunctionalInterface
    public interface Sink {
        void accept(int first, int second, double weight);
    }

    /** The bins of some pairs, from at least the given number of rows. No bin stays quite empty. */
    public static List<PairBins> of(FitState state, List<int[]> pairs, double rows, RandomGenerator random) {
        Simulator simulator = new Simulator(state.model());
        int batches = (int) Math.ceil(rows / Simulator.BATCH_ROWS);
        double each = 1.0 / batches / Simulator.BATCH_ROWS;
        List<PairBins> all =
                Vectors.list(pairs.size(), k -> new PairBins(pairs.get(k), Matrices.of(BINS, (a, b) -> each / BINS)));
        for (int batch = 0; batch < batches; batch++) {
            double[][] u = simulator.draw(Simulator.BATCH_ROWS, random);
            for (PairBins bins : all) {
                for (int i = 0; i < Simulator.BATCH_ROWS; i++) {
                    bins.probabilities[bin(u[bins.pair[0]][i])][bin(u[bins.pair[1]][i])] += each;
                }
            }
        }
        return all;
    }

    private static int bin(double u) {
        return Math.min(BINS - 1, (int) (u * BINS));
    }

    /** Hands over each bin with its probability. */
    public void forEach(Sink sink) {
        IntStream.range(0, BINS * BINS)
                .forEach(k -> sink.accept(k / BINS, k % BINS, probabilities[k / BINS][k % BINS]));
    }

    /**
     * Hands over each bin that a row's two cells touch, with the model's probability of their part of it, over their
     * own probability under independence.
     */
    public void forEach(PseudoObservations data, int row, Sink sink) {
        RankedColumn first = data.column(pair[0]);
        RankedColumn second = data.column(pair[1]);
        for (int a = bin(first.lower[row]); a <= bin(first.upper[row]); a++) {
            for (int b = bin(second.lower[row]); b <= bin(second.upper[row]); b++) {
                sink.accept(a, b, BINS * BINS * share(first, row, a) * share(second, row, b) * probabilities[a][b]);
            }
        }
    }

    /** The share of a cell that lies in a bin. */
    private static double share(RankedColumn column, int row, double bin) {
        double inside = Math.min(column.upper[row], (bin + 1) / BINS) - Math.max(column.lower[row], bin / BINS);
        return column.isValue(row) ? 1 : inside / (column.upper[row] - column.lower[row]);
    }
}
