package org.archimax.io;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The order of a table's rows by some numeric columns, of which the first counts most. */
record RowOrder(List<Column> keys) {
    /** The most columns between a year and another part of its date. */
    private static final int NEARBY = 4;

    static RowOrder of(Column column) {
        return new RowOrder(List.of(column));
    }

    /** The order by a column of years, and then by the months, days and hours that keep the rows in order within it. */
    static RowOrder ofDate(Column year, List<Column> columns) {
        RowOrder date = of(year);
        List<Column> parts = new ArrayList<>(columns.stream()
                .filter(column -> Math.abs(column.index - year.index) <= NEARBY
                        && column.numbers == column.size
                        && column.isWholeWithin(0, 366))
                .toList());
        for (int k = 0; k < parts.size(); k++) {
            RowOrder longer = new RowOrder(
                    Stream.concat(date.keys.stream(), Stream.of(parts.get(k))).toList());
            // Chance seldom keeps more than a few further rows in order.
            if (longer.direction() != 0 && longer.changes() >= date.changes() + Math.min(10, 3 + year.size / 10)) {
                date = longer;
                parts.remove(k);
                k = -1;
            }
        }
        return date;
    }

    private int step(int row) {
        for (Column key : keys) {
            if (key.values[row] != key.values[row - 1]) {
                return key.values[row] > key.values[row - 1] ? 1 : -1;
            }
        }
        return 0;
    }

    /** The number of rows that differ from the one before. */
    long changes() {
        return IntStream.range(1, keys.get(0).size).filter(i -> step(i) != 0).count();
    }

    /** 1 if the rows never fall, −1 if they never rise, and 0 otherwise. */
    int direction() {
        return IntStream.of(1, -1)
                .filter(sign -> IntStream.range(1, keys.get(0).size).allMatch(i -> sign * step(i) >= 0))
                .findFirst()
                .orElse(0);
    }
}
