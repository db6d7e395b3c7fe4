package org.archimax.report;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.archimax.numerics.ArrayPicks;

/** Chooses the rows of a long table that a scatter plot draws, so that no record is left out. */
final class ShownRows {
    private ShownRows() {}

    /**
     * The indices of about {@code most} evenly spaced rows, and of the rows that hold the highest and the lowest values
     * of each column.
     *
     * @param extremes how many of the highest values of each column are drawn, and as many of the lowest
     */
    static int[] of(double[][] columns, int most, int extremes) {
        int rows = columns[0].length;
        int count = Math.min(most, rows);
        BitSet shown = new BitSet(rows);
        IntStream.range(0, count).forEach(k -> shown.set((int) ((long) k * rows / count)));
        for (double[] column : count < rows ? columns : new double[0][]) {
            List<Integer> ascending = IntStream.range(0, rows)
                    .boxed()
                    .sorted(Comparator.comparingDouble(i -> column[i]))
                    .toList();
            for (int k = 0; k < Math.min(extremes, rows); k++) {
                shown.set(ascending.get(k));
                shown.set(ascending.get(rows - 1 - k));
            }
        }
        return shown.stream().toArray();
    }

    /** The columns at those rows. */
    static double[][] thinned(double[][] columns, int most, int extremes) {
        int[] rows = of(columns, most, extremes);
        return Arrays.stream(columns).map(column -> ArrayPicks.of(column, rows)).toArray(double[][]::new);
    }
}
