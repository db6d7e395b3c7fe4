package org.archimax.io;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The rule that recognises a long table: each date comes back with each name of some column, and no pair of date and
 * name repeats.
 *
 * @param names the column that names the variables
 * @param values the column that most likely holds their values
 * @param hasOneValue whether that is the only other numeric column
 */
record LongLayout(Column names, Column values, boolean hasOneValue) {
    /** With fewer dates, the pairs may differ by chance. */
    private static final int ENOUGH_DATES = 10;

    /** A long table has few numeric columns: the station, the value, and perhaps a flag or two. */
    private static final int MOST_NUMERIC = 4;

    static Optional<LongLayout> of(ColumnChoice table, List<Column> numeric) {
        if (numeric.size() > MOST_NUMERIC || !table.hasHeader || table.columns.size() < 3) {
            return Optional.empty();
        }
        List<Column> dated = table.columns.stream()
                .filter(column -> column.isText()
                        ? DateText.of(column.firstWord().getValue()).isDate()
                        : table.indices().get(column) == IndexColumns.Kind.TIME
                                || table.indices().get(column) == IndexColumns.Kind.CALENDAR)
                .toList();
        List<Column> key = dated.isEmpty() ? table.columns.subList(0, 1) : dated;
        long rows = table.lines.length;
        long dates = distinct(key);
        for (Column names : table.columns) {
            List<Column> others = numeric.stream()
                    .filter(column -> !column.equals(names) && !key.contains(column))
                    .toList();
            if (dates >= ENOUGH_DATES
                    && 3 * dates < 2 * rows
                    && !key.contains(names)
                    && !others.isEmpty()
                    && names.isWholeWithin(0, Double.MAX_VALUE)
                    && 2 * rows > dates * distinct(List.of(names))
                    && distinct(Stream.concat(key.stream(), Stream.of(names)).toList()) == rows) {
                return Optional.of(new LongLayout(
                        names,
                        Collections.max(others, Comparator.comparingLong(column -> distinct(List.of(column)))),
                        others.size() == 1));
            }
        }
        return Optional.empty();
    }

    private static long distinct(List<Column> columns) {
        long[] hashes = new long[columns.get(0).size];
        columns.forEach(column -> Arrays.setAll(
                hashes,
                i -> Long.rotateLeft(hashes[i] * 0x9E3779B97F4A7C15L, 23)
                        ^ Double.doubleToLongBits(column.identity(i))));
        Arrays.sort(hashes);
        return IntStream.range(0, hashes.length)
                .filter(i -> i == 0 || hashes[i] != hashes[i - 1])
                .count();
    }

    /** What a message says of it. */
    String advice() {
        return "this looks like a long table, in which " + names.label()
                + " names the variables. Give TableOptions.withLong(" + names.name + ", " + values.name
                + "), or choose the variables with TableOptions.withColumns";
    }
}
