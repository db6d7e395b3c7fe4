package org.archimax.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;

/** The rule that tells whether a table of prices starts with its newest row. */
final class TimeOrder {
    /** The share of a column's text that must be dates, and of its steps that must go one way. */
    private static final double NEARLY_ALL = 0.9;

    private static final String REMEDY =
            ". Sort the rows by date, or give TableOptions.withNewestFirst(true) or TableOptions.withNewestFirst(false)";

    private TimeOrder() {}
    /** Dates as text decide first, and then dates as numbers. A table without any starts with its oldest row. */
    static boolean isNewestFirst(List<Column> columns, Map<Column, IndexColumns.Kind> indices, String file) {
        for (Column column : columns) {
            List<Integer> readings = column.isText() ? directions(column) : List.of();
            List<Integer> ways =
                    readings.stream().filter(way -> way != 0).distinct().toList();
            if (ways.size() == 1) {
                return ways.get(0) < 0;
            }
            if (!readings.isEmpty()) {
                throw new InputException(file + ": the dates in " + column.label()
                        + (ways.isEmpty()
                                ? " are not in order"
                                : " run forwards or backwards, depending on which number is the day")
                        + REMEDY);
            }
        }
        for (Column column : columns) {
            int way = indices.get(column) == IndexColumns.Kind.TIME
                    ? RowOrder.ofDate(column, columns).direction()
                    : 0;
            if (way != 0) {
                return way < 0;
            }
        }
        for (Column column : columns) {
            if (column.isText()
                    ? labelsCountDown(column)
                    : indices.containsKey(column) && RowOrder.of(column).direction() < 0) {
                throw new InputException(file + ": " + column.label()
                        + " counts down, and no dates say which row is the newest" + REMEDY);
            }
        }
        return false;
    }
    /**
     * Whether labels that are no known dates, such as "period 12", hold numbers that fall from each row to the next.
     */
    private static boolean labelsCountDown(Column column) {
        List<int[]> labels = column.someWords.values().stream()
                .map(word -> DateText.of(word).numbers().stream()
                        .mapToInt(Integer::intValue)
                        .toArray())
                .toList();
        return labels.size() > 2
                && IntStream.range(1, labels.size())
                        .allMatch(k -> Arrays.compare(labels.get(k), labels.get(k - 1)) < 0);
    }

    /**
     * For each order in which the text reads as dates that differ: 1 if they rise, −1 if they fall, and 0 if they do
     * both.
     */
    private static List<Integer> directions(Column column) {
        List<DateText> dates =
                column.someWords.values().stream().map(DateText::of).toList();
        List<Integer> ways = new ArrayList<>();
        int best = (int) Math.ceil(NEARLY_ALL * dates.size());
        long fewestAgainst = Long.MAX_VALUE;
        for (String order : DateText.ORDERS) {
            double[] times = dates.stream()
                    .flatMapToDouble(date -> date.position(order).stream())
                    .toArray();
            long rises = IntStream.range(1, times.length)
                    .filter(i -> times[i] > times[i - 1])
                    .count();
            long falls = IntStream.range(1, times.length)
                    .filter(i -> times[i] < times[i - 1])
                    .count();
            long against = Math.min(rises, falls);
            if (times.length >= best && rises + falls > 0 && against <= fewestAgainst) {
                if (against < fewestAgainst) {
                    ways.clear();
                }
                fewestAgainst = against;
                ways.add(against > (1 - NEARLY_ALL) * (rises + falls) ? 0 : rises > falls ? 1 : -1);
            }
        }
        return ways;
    }
}
