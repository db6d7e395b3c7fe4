package org.archimax.internal.fit.diagnostics;

import com.google.common.base.Suppliers;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.archimax.fit.PairFit;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.RandomStream;
import org.archimax.result.Estimate;
import org.archimax.run.RandomSource;

/**
 * Kendall's tau-b and the two tail figures of many pairs, from one simulation that may have the data's ties and censoring. Each
 * row is compared with a few others, and each comparison is one bit, so a pair costs little.
 */
final class SimulatedPairs {
    private static final int BATCH_ROWS = 2048;

    /** The number of other rows that each row is compared with. More would lower tau's error by under a tenth. */
    private static final int LAGS = 8;

    /** The simulation has ten rows for each of the data's, within these limits on its batches. */
    private static final int FEWEST_BATCHES = 8;

    private static final int MOST_BATCHES = 64;

    private SimulatedPairs() {}

    /** For one column, the comparisons that a row wins and loses, and the rows in the lower and the upper tail. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Bits(long[] wins, long[] losses, long[] low, long[] high) {}

    /** The three figures of each pair, by its identity. */
    static Map<int[], List<Estimate>> of(
            CompiledModel model, List<int[]> pairs, PseudoObservations data, boolean coarsened, Workers workers) {
        Supplier<Sampler> sampler =
                Suppliers.memoize(() -> new Sampler(model, RandomSource.standard(), Sampler.DEFAULT_TRUNCATION));
        int count = pairs.isEmpty() ? 0 : Math.max(FEWEST_BATCHES, Math.min(MOST_BATCHES, 10 * data.rows / BATCH_ROWS));
        List<List<double[]>> batches = workers.quiet().map("", count, batch -> {
            double[][] u = new double[model.dimension][BATCH_ROWS];
            sampler.get().draw(new RandomStream("pairs".hashCode(), batch), u, BATCH_ROWS, BATCH_ROWS);
            data.coarsen(u, coarsened ? BATCH_ROWS : 0);
            List<Bits> bits = Arrays.stream(u).map(SimulatedPairs::bits).toList();
            return pairs.stream()
                    .map(pair -> figures(bits.get(pair[0]), bits.get(pair[1])))
                    .toList();
        });
        IdentityHashMap<int[], List<Estimate>> figures = new IdentityHashMap<>();
        IntStream.range(0, pairs.size())
                .forEach(k -> figures.put(
                        pairs.get(k),
                        IntStream.range(0, 3)
                                .mapToObj(figure -> Replicates.mean(batches.stream()
                                        .mapToDouble(batch -> batch.get(k)[figure])
                                        .toArray()))
                                .toList()));
        return figures;
    }

    private static Bits bits(double[] u) {
        Bits bits = new Bits(
                new long[LAGS * BATCH_ROWS / 64],
                new long[LAGS * BATCH_ROWS / 64],
                new long[BATCH_ROWS / 64],
                new long[BATCH_ROWS / 64]);
        for (int i = 0; i < BATCH_ROWS; i++) {
            for (int lag = 0; lag < LAGS; lag++) {
                double other = u[(i + 1 + lag) % BATCH_ROWS];
                bits.wins[i / 64 * LAGS + lag] |= isNegative(other - u[i]) << i;
                bits.losses[i / 64 * LAGS + lag] |= isNegative(u[i] - other) << i;
            }
            bits.low[i / 64] |= (1 - isNegative(PairFit.TAIL - u[i])) << i;
            bits.high[i / 64] |= (1 - isNegative(PairFit.TAIL - (1 - u[i]))) << i;
        }
        return bits;
    }

    private static long isNegative(double x) {
        return Double.doubleToRawLongBits(x) >>> 63;
    }

    private static double[] figures(Bits a, Bits b) {
        double balance =
                both(a.wins, b.wins) + both(a.losses, b.losses) - both(a.wins, b.losses) - both(a.losses, b.wins);
        double untied =
                (both(a.wins, a.wins) + both(a.losses, a.losses)) * (both(b.wins, b.wins) + both(b.losses, b.losses));
        return new double[] {
            balance / Math.sqrt(Math.max(1, untied)), concentration(a.low, b.low), concentration(a.high, b.high)
        };
    }

    private static double concentration(long[] first, long[] second) {
        return 2 * both(first, second) / Math.max(1, both(first, first) + both(second, second));
    }

    private static double both(long[] first, long[] second) {
        int count = 0;
        for (int word = 0; word < first.length; word++) {
            count += Long.bitCount(first[word] & second[word]);
        }
        return count;
    }
}
