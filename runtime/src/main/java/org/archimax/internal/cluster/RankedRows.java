package org.archimax.internal.cluster;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.internal.fit.data.RowWeights;

/**
 * Some distinct rows of a table that a cluster has ranked.
 *
 * @param before for each column and row, how many of the whole table's values are smaller
 * @param tied how many are equal, the row's own included
 * @param counts how often each row occurs
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record RankedRows(double[][] before, double[][] tied, double[] counts) implements Serializable {
    /** The rows on the unit cube, as a local fit of the whole table would have them. */
    PseudoObservations levels(double total, boolean intervals) {
        return new PseudoObservations(
                IntStream.range(0, before.length)
                        .mapToObj(j -> {
                            IntFunction<double[]> end = side -> IntStream.range(0, counts.length)
                                    .mapToDouble(i -> intervals && tied[j][i] > 1
                                            ? (before[j][i] + side * tied[j][i]) / total
                                            : (before[j][i] + (tied[j][i] + 1) / 2) / (total + 1))
                                    .toArray();
                            return new RankedColumn(end.apply(0), end.apply(1));
                        })
                        .toList(),
                RowWeights.counted(counts));
    }
    /** The first rows. */
    public RankedRows head(int rows) {
        UnaryOperator<double[][]> cut = columns -> Arrays.stream(columns)
                .map(column -> Arrays.copyOf(column, rows))
                .toArray(double[][]::new);
        return new RankedRows(cut.apply(before), cut.apply(tied), Arrays.copyOf(counts, rows));
    }

    /** The rows of one or more batches together. */
    public static RankedRows joined(List<RankedRows> parts) {
        Function<Function<RankedRows, double[]>, double[]> join = column ->
                parts.stream().map(column).flatMapToDouble(Arrays::stream).toArray();
        int d = parts.get(0).before.length;
        return new RankedRows(
                IntStream.range(0, d)
                        .mapToObj(j -> join.apply(part -> part.before[j]))
                        .toArray(double[][]::new),
                IntStream.range(0, d)
                        .mapToObj(j -> join.apply(part -> part.tied[j]))
                        .toArray(double[][]::new),
                join.apply(RankedRows::counts));
    }
}
