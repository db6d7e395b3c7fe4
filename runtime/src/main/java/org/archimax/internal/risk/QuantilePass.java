package org.archimax.internal.risk;

import java.io.Serializable;
import java.util.Arrays;
import org.archimax.fault.InputException;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Scratch;
import org.archimax.run.Block;

/**
 * Finds order statistics of the weighted sum exactly, in little memory. A pass over a sixteenth of the rows gives a
 * bracket around each quantile. The full pass keeps only the sums inside the brackets, and counts the rest.
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record QuantilePass(double[] weights, double[] lower, double[] upper) implements SamplePass<QuantilePass.Kept> {
    private static final long KEEP_ALL = 1 << 20;
    private static final int GROWTH = 16;

    /**
     * The sums strictly inside any bracket. Each bracket also has three counts: the sums below its lower end, those at
     * most its lower end, and those equal to its upper end.
     */
    static final class Kept implements Serializable {
        private static final long serialVersionUID = 1L;

        double[] values = {};
        int size;
        long[][] counts = {};
    }

    /** The weighted sum of each row. */
    static void sums(Block block, double[] weights, double[] out) {
        Arrays.fill(out, 0, block.rows(), 0);
        for (int j = 0; j < weights.length; j++) {
            Columns.combine(1, out, weights[j], block.column(j), 0, out, block.rows());
        }
        if (!Columns.within(out, -1e150, 1e150, block.rows())) {
            throw new InputException(
                    "a simulated sum is past 1e150, where its square overflows. Choose lighter tails or smaller units");
        }
    }

    @Override
    public Kept of(Block block) {
        Kept kept = new Kept();
        kept.counts = new long[lower.length][3];
        try (Scratch scratch = Scratch.open()) {
            double[] sums = scratch.doubles(block.rows());
            sums(block, weights, sums);
            for (int i = 0; i < block.rows(); i++) {
                double sum = sums[i];
                boolean inside = false;
                for (int k = 0; k < lower.length; k++) {
                    kept.counts[k][0] += sum < lower[k] ? 1 : 0;
                    kept.counts[k][1] += sum <= lower[k] ? 1 : 0;
                    kept.counts[k][2] += sum == upper[k] && sum > lower[k] ? 1 : 0;
                    inside |= sum > lower[k] && sum < upper[k];
                }
                sums[kept.size] = sum;
                kept.size += inside ? 1 : 0;
            }
            kept.values = Arrays.copyOf(sums, kept.size);
        }
        return kept;
    }

    @Override
    public Kept merge(Kept first, Kept second) {
        if (first.size + second.size > first.values.length) {
            first.values = Arrays.copyOf(first.values, (int) (1.5 * (first.size + second.size)));
        }
        System.arraycopy(second.values, 0, first.values, first.size, second.size);
        first.size += second.size;
        for (int k = 0; k < lower.length; k++) {
            for (int c = 0; c < 3; c++) {
                first.counts[k][c] += second.counts[k][c];
            }
        }
        return first;
    }

    /** For each level, the sums at the given ranks, which count from 1; a rank past either end gives an infinity. */
    static double[][] orderStatistics(
            SampleSource scenarios, double[] weights, double[] levels, long rows, long[][] ranks) {
        for (double sigmas = 7; ; sigmas *= 4) {
            double[] lower = new double[levels.length];
            double[] upper = new double[levels.length];
            Arrays.fill(lower, Double.NEGATIVE_INFINITY);
            Arrays.fill(upper, Double.POSITIVE_INFINITY);
            if (rows > KEEP_ALL) {
                long fewer = rows / GROWTH;
                long[][] around = new long[levels.length][];
                for (int k = 0; k < levels.length; k++) {
                    double reach = sigmas * (2 + Math.sqrt(fewer * levels[k] * (1 - levels[k])));
                    around[k] = new long[] {(long) (fewer * levels[k] - reach), (long) (fewer * levels[k] + reach)};
                }
                double[][] brackets = orderStatistics(scenarios, weights, levels, fewer, around);
                Arrays.setAll(lower, k -> brackets[k][0]);
                Arrays.setAll(upper, k -> brackets[k][1]);
            }
            QuantilePass pass = new QuantilePass(weights, lower, upper);
            double[][] found = pass.lookUp(scenarios.reduce(pass, rows), ranks, rows);
            if (Arrays.stream(found).flatMapToDouble(Arrays::stream).noneMatch(Double::isNaN)) {
                return found;
            }
        }
    }

    /** The sums at the ranks given, with NaN for a rank that lies outside its bracket. */
    private double[][] lookUp(Kept kept, long[][] ranks, long rows) {
        Arrays.sort(kept.values, 0, kept.size);
        double[][] found = new double[ranks.length][];
        for (int k = 0; k < ranks.length; k++) {
            double low = lower[k];
            double high = upper[k];
            long[] counts = kept.counts[k];
            double[] inside = Arrays.stream(kept.values, 0, kept.size)
                    .filter(sum -> sum > low && sum < high)
                    .toArray();
            found[k] = Arrays.stream(ranks[k])
                    .mapToDouble(rank -> {
                        if (rank < 1 || rank > rows) {
                            return rank < 1 ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
                        }
                        long index = rank - 1 - counts[1];
                        if (rank <= counts[0] || index >= inside.length + counts[2]) {
                            return Double.NaN;
                        }
                        return index < 0 ? low : index < inside.length ? inside[(int) index] : high;
                    })
                    .toArray();
        }
        return found;
    }
}
