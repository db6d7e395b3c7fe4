package org.archimax.internal.evaluation.rows;

import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.numerics.Vectors;

/** A batch of rows whose cells are values or intervals, with one column for each variable of a model. */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record Cells(CellColumn[] columns, int rows) {
    /** Room for a number of rows. */
    public static Cells ofSize(int dimension, int rows) {
        return new Cells(
                Stream.generate(() -> CellColumn.ofSize(rows)).limit(dimension).toArray(CellColumn[]::new), rows);
    }

    /** Some of the rows. */
    public Cells select(int... chosen) {
        return new Cells(
                Arrays.stream(columns).map(column -> column.select(chosen)).toArray(CellColumn[]::new), chosen.length);
    }

    /** The same rows in some of the columns. */
    public Cells on(int[] variables) {
        return new Cells(Arrays.stream(variables).mapToObj(j -> columns[j]).toArray(CellColumn[]::new), rows);
    }

    /** The variables whose cells in one row are of some kind. */
    public int[] where(int row, BiPredicate<CellColumn, Integer> kind) {
        return Vectors.where(columns.length, j -> kind.test(columns[j], row));
    }

    public boolean anyValue() {
        return Arrays.stream(columns).anyMatch(column -> column.values(rows) > 0);
    }

    public boolean anyTwoSided() {
        for (CellColumn column : columns) {
            for (int i = column.values(rows) == rows ? rows : 0; i < rows; i++) {
                if (column.isTwoSided(i)) {
                    return true;
                }
            }
        }
        return false;
    }

    /**
     * The log of the smallest probability of one cell, which bounds that of the row; infinite if the row has a value.
     */
    public double logBound(int row) {
        double bound = Double.POSITIVE_INFINITY;
        for (CellColumn column : columns) {
            if (column.isValue(row)) {
                return Double.POSITIVE_INFINITY;
            }
            bound = Math.min(bound, column.logWeight()[row]);
        }
        return bound;
    }

    /**
     * Whether a row has the same intervals as the one before it, and values in the same places. Such rows are evaluated
     * alike.
     */
    public boolean repeatsIntervals(int row) {
        for (int j = 0; j < columns.length && row > 0; j++) {
            CellColumn column = columns[j];
            boolean same = column.isValue(row)
                    ? column.isValue(row - 1)
                    : column.logLower()[row] == column.logLower()[row - 1]
                            && column.logUpper()[row] == column.logUpper()[row - 1];
            if (!same) {
                return false;
            }
        }
        return row > 0;
    }

    /** A number of rows in which every cell is missing. */
    public static Cells missing(int dimension, int rows) {
        CellColumn column = CellColumn.ofSize(rows);
        Arrays.fill(column.logLower(), Double.NEGATIVE_INFINITY);
        return new Cells(Stream.generate(() -> column).limit(dimension).toArray(CellColumn[]::new), rows);
    }

    /** Whether every cell is a value. */
    public boolean allValues() {
        return Arrays.stream(columns).allMatch(column -> column.values(rows) == rows);
    }

    /** The rows in groups whose cells are of the same kinds. */
    public List<int[]> byPattern() {
        if (allValues()) {
            return List.of(IntStream.range(0, rows).toArray());
        }

        Map<BitSet, IntStream.Builder> groups = new LinkedHashMap<>();
        for (int i = 0; i < rows; i++) {
            BitSet pattern = new BitSet();
            for (int j = 0; j < columns.length; j++) {
                columns[j].kind(i).addTo(pattern, j);
            }
            groups.computeIfAbsent(pattern, key -> IntStream.builder()).add(i);
        }
        return groups.values().stream().map(group -> group.build().toArray()).toList();
    }

    /**
     * The same rows with each narrow interval replaced by its middle value, weighted by its width. An interval is
     * narrow if its width is below this share of its distance from 0 and from 1.
     */
    public Cells withNarrowAsValues(double share) {
        CellColumn[] changed = columns.clone();
        for (int j = 0; j < columns.length; j++) {
            CellColumn column = columns[j];
            int[] narrow = column.values(rows) == rows
                    ? new int[0]
                    : IntStream.range(0, rows)
                            .filter(i -> column.isTwoSided(i) && column.relativeWidth(i) < share)
                            .toArray();
            changed[j] = narrow.length == 0
                    ? column
                    : column.select(IntStream.range(0, rows).toArray());
            for (int i : narrow) {
                changed[j].setWithin(i, column, i, 0.5, column.logWeight()[i]);
            }
        }
        return new Cells(changed, rows);
    }
}
