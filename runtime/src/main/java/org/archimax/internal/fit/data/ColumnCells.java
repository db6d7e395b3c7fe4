package org.archimax.internal.fit.data;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.function.DoublePredicate;
import org.archimax.fit.Observations;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Vectors;

/**
 * The known cells of one column in some rows, in the data's own units.
 *
 * @param lower the lower end of each cell, as in a {@link Cell}
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record ColumnCells(String name, double[] lower, double[] upper, RowWeights weights) {
    public static ColumnCells of(Observations table, int j, int[] rows, RowWeights all) {
        double[] lower = Vectors.of(rows.length, k -> table.cell(rows[k], j).lower());
        double[] upper = Vectors.of(rows.length, k -> table.cell(rows[k], j).upper());
        return new ColumnCells(table.names().get(j), lower, upper, all.select(rows));
    }

    public int size() {
        return lower.length;
    }

    /** A finite number that stands for a cell: its value, its middle, or its only finite end. */
    public double typical(int i) {
        double middle = lower[i] + (upper[i] - lower[i]) / 2;
        return Double.isInfinite(lower[i]) ? upper[i] : Double.isInfinite(upper[i]) ? lower[i] : middle;
    }

    public boolean allValues() {
        return Arrays.equals(lower, upper);
    }

    /** The cells of −X. */
    public ColumnCells negated() {
        return new ColumnCells(name, Vectors.map(upper, x -> 0 - x), Vectors.map(lower, x -> 0 - x), weights);
    }

    /** The cells that lie above a threshold. */
    public ColumnCells above(double threshold) {
        int[] rows = Vectors.where(size(), i -> lower[i] >= threshold && upper[i] > threshold);
        return new ColumnCells(name, ArrayPicks.of(lower, rows), ArrayPicks.of(upper, rows), weights.select(rows));
    }

    /**
     * The nonparametric estimate. Classes such as 0..5 and 5..10 do not overlap, so the end that they share belongs to
     * the lower one.
     */
    public EmpiricalDistribution distribution() {
        Set<Double> classEnds = new HashSet<>();
        double[] included = lower.clone();
        int[] intervals = Vectors.where(size(), i -> lower[i] < upper[i]);
        Arrays.stream(intervals).forEach(i -> classEnds.add(upper[i] + 0));
        for (int i : intervals) {
            boolean open = Double.isInfinite(upper[i]) || classEnds.contains(lower[i] + 0);
            included[i] = open && Double.isFinite(lower[i]) ? Math.nextUp(lower[i]) : lower[i];
        }
        return new EmpiricalDistribution(included, upper, weights);
    }

    /** Whether some cell is a value, and every finite end is a whole number. */
    public boolean areWhole() {
        DoublePredicate whole = x -> x == Math.rint(x) && (Double.isInfinite(x) || Math.abs(x) < 0x1p52);
        return Vectors.any(size(), i -> lower[i] == upper[i])
                && !Vectors.any(size(), i -> !whole.test(lower[i]) || !whole.test(upper[i]));
    }
}
