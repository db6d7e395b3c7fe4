package org.archimax.internal.fit.data;

import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.fit.Cell;
import org.archimax.fit.Observations;

/**
 * The known cells of one column in some rows, in the data's own units.
 *
 * @param lower the lower end of each cell, as in a {@link Cell}
 * @param upper the upper end
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record ColumnCells(String name, double[] lower, double[] upper, RowWeights weights) {
    /** The cells of a table's column in some rows. */
    public static ColumnCells of(Observations table, int column, int[] rows, RowWeights all) {
        double[] lower = new double[rows.length];
        double[] upper = new double[rows.length];
        for (int k = 0; k < rows.length; k++) {
            Cell cell = table.cell(rows[k], column);
            lower[k] = cell.lower();
            upper[k] = cell.upper();
        }
        return new ColumnCells(table.names().get(column), lower, upper, all.select(rows));
    }

    /** The number of cells. */
    public int size() {
        return lower.length;
    }

    /** One cell. */
    public Cell cell(int i) {
        return new Cell(lower[i], upper[i]);
    }

    /** A finite number that stands for each cell: its value, its middle, or its only finite end. */
    public double[] typicalValues() {
        return IntStream.range(0, size())
                .mapToDouble(i -> Double.isInfinite(lower[i])
                        ? upper[i]
                        : Double.isInfinite(upper[i]) ? lower[i] : lower[i] + (upper[i] - lower[i]) / 2)
                .toArray();
    }

    /** Whether every cell is a value. */
    public boolean allValues() {
        return Arrays.equals(lower, upper);
    }

    /** The cells of −X. */
    public ColumnCells negated() {
        return new ColumnCells(
                name,
                Arrays.stream(upper).map(x -> 0 - x).toArray(),
                Arrays.stream(lower).map(x -> 0 - x).toArray(),
                weights);
    }

    /** The nonparametric estimate of the column's distribution. */
    public EmpiricalDistribution distribution() {
        if (allValues()) {
            return new EmpiricalDistribution(lower, upper, weights);
        }
        // Classes such as 0..5 and 5..10 do not overlap, so the end that they share belongs to the lower one.
        Set<Double> classEnds = IntStream.range(0, size())
                .filter(i -> lower[i] < upper[i])
                .mapToObj(i -> upper[i] + 0)
                .collect(Collectors.toSet());
        double[] included = IntStream.range(0, size())
                .mapToDouble(i -> Double.isFinite(lower[i])
                                && lower[i] < upper[i]
                                && (Double.isInfinite(upper[i]) || classEnds.contains(lower[i] + 0))
                        ? Math.nextUp(lower[i])
                        : lower[i])
                .toArray();
        return new EmpiricalDistribution(included, upper, weights);
    }

    /** Whether some cell is a value, and every finite end is a whole number. */
    public boolean areWhole() {
        return IntStream.range(0, size()).anyMatch(i -> lower[i] == upper[i])
                && DoubleStream.concat(Arrays.stream(lower), Arrays.stream(upper))
                        .allMatch(x -> x == Math.rint(x) && (Double.isInfinite(x) || Math.abs(x) < 0x1p52));
    }
}
