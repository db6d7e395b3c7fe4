package org.archimax.internal.fit.scoring;

import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.sampling.Sampler;
import org.archimax.numerics.RandomStream;

/** A model's chances of the bins of a grid, for some pairs, by simulation. They give any model a likelihood for cells of any kind. */
public final class PairBins {
    /** The number of bins for each variable, so that each is 5% wide. */
    public static final int BINS = 20;

    /** The simulated rows for a score. They leave an error far below that of any table that is scored. */
    private static final int SCORING_ROWS = 200_000;

    private final List<int[]> pairs;
    private final double[][] chances;

    /** Simulates at least the given number of rows. No bin stays quite empty. */
    public PairBins(FitState state, List<int[]> pairs, double rows, RandomGenerator random) {
        this.pairs = pairs;
        Sampler sampler = state.sampler();
        int n = sampler.batchRows();
        int batches = (int) Math.ceil(rows / n);
        double each = 1.0 / batches / n;
        chances = new double[pairs.size()][BINS * BINS];
        Arrays.stream(chances).forEach(table -> Arrays.fill(table, each / BINS));
        double[][] u = new double[state.flips().length][n];
        for (int batch = 0; batch < batches; batch++) {
            sampler.draw(random, u, n, n);
            for (int k = 0; k < chances.length; k++) {
                double[] first = u[pairs.get(k)[0]];
                double[] second = u[pairs.get(k)[1]];
                for (int i = 0; i < n; i++) {
                    chances[k][bin(first[i]) * BINS + bin(second[i])] += each;
                }
            }
        }
    }

    private static int bin(double u) {
        return Math.min(BINS - 1, (int) (u * BINS));
    }

    /** Receives a weight for one bin. */
    @FunctionalInterface
    public interface Sink {
        void accept(int first, int second, double weight);
    }

    /** Hands over each bin that a row's two cells touch, with the model's chance of their part of it, over their own chance under independence. */
    public void forEachBin(int k, PseudoObservations data, int row, Sink sink) {
        RankedColumn first = data.column(pairs.get(k)[0]);
        RankedColumn second = data.column(pairs.get(k)[1]);
        for (int a = bin(first.lower[row]); a <= bin(first.upper[row]); a++) {
            double share = BINS * BINS * share(first, row, a);
            for (int b = bin(second.lower[row]); b <= bin(second.upper[row]); b++) {
                sink.accept(a, b, share * share(second, row, b) * chances[k][a * BINS + b]);
            }
        }
    }

    /** The share of a cell that lies in a bin. */
    private static double share(RankedColumn column, int row, int bin) {
        double width = column.upper[row] - column.lower[row];
        return width == 0
                ? 1
                : (Math.min(column.upper[row], (bin + 1.0) / BINS) - Math.max(column.lower[row], (double) bin / BINS))
                        / width;
    }

    /** Each row's mean over the pairs of the log-likelihood of its bins, relative to independence. */
    public static double[] logLikelihoods(FitState state, PseudoObservations data, long seed) {
        List<int[]> pairs = PseudoObservations.pairs(data.dimension, Tuning.SCORED_PAIRS);
        PairBins bins = new PairBins(state, pairs, SCORING_ROWS, new RandomStream(seed ^ "bins".hashCode(), 0));
        double[] logs = new double[data.rows];
        for (int k = 0; k < pairs.size(); k++) {
            for (int i = 0; i < data.rows; i++) {
                double[] sum = {0};
                bins.forEachBin(k, data, i, (a, b, weight) -> sum[0] += weight);
                logs[i] += Math.log(sum[0]) / pairs.size();
            }
        }
        return logs;
    }
}
