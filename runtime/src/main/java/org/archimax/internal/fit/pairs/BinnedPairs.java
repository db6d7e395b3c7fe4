package org.archimax.internal.fit.pairs;

import com.google.common.primitives.Doubles;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.numerics.Vectors;

/** The contingency tables of some pairs of columns. Thread-safe. */
public final class BinnedPairs {
    public final PseudoObservations data;
    public final List<int[]> pairs;

    private final Map<List<Object>, Map<Bins.Rectangle, Double>> counted = new ConcurrentHashMap<>();

    /** The distinct rectangles of some pairs, and the total weight of the rows in each. */
    record Counts(List<Bins.Rectangle> rectangles, RowWeights weights) {
        double[] logRatios(PairTable table) {
            return Vectors.of(rectangles.size(), k -> table.logRatio(rectangles.get(k)));
        }
    }

    /** Takes all pairs, or about the given number of them if there are more. */
    public BinnedPairs(PseudoObservations data, int mostPairs) {
        this.data = data;
        pairs = PseudoObservations.pairs(data.dimension, mostPairs);
    }

    /** The pooled table of some ordered pairs, with some columns flipped. */
    Counts pooled(List<int[]> some, boolean[] flips) {
        Map<Bins.Rectangle, Double> total = new LinkedHashMap<>();
        for (int[] pair : some) {
            List<Object> key = List.of(pair[0], pair[1], flips[pair[0]], flips[pair[1]]);
            counted.computeIfAbsent(key, absent -> count(data.flipped(flips), pair))
                    .forEach((rectangle, weight) -> total.merge(rectangle, weight, Double::sum));
        }
        return new Counts(List.copyOf(total.keySet()), RowWeights.counted(Doubles.toArray(total.values())));
    }

    private static Map<Bins.Rectangle, Double> count(PseudoObservations rows, int[] pair) {
        Map<Bins.Rectangle, Double> counts = new LinkedHashMap<>();
        for (int row = 0; row < rows.rows; row++) {
            Bins.Rectangle rectangle = Bins.Rectangle.of(rows.column(pair[0]), rows.column(pair[1]), row);
            counts.merge(rectangle, rows.weights.values[row], Double::sum);
        }
        return counts;
    }
}
