package org.archimax.io;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;

/** What the reader made of a table: its columns, and what it left out. */
public final class TableContents {
    private final int rows;
    private final List<ColumnContents> columns;
    private final List<LeftOutRow> leftOut;

    /**
     * One column of the file. Later releases may add components.
     *
     * @param name its name, which may be empty
     * @param kind what it holds, in words, such as "whole numbers" or "dates"
     * @param minimum its smallest number, or NaN if it has none
     * @param maximum its largest number, or NaN
     * @param missing the number of its missing cells
     * @param censored the number of its cells that are intervals
     * @param leftOutBecause why it is no variable; empty if it is one
     */
    public record ColumnContents(
            String name,
            String kind,
            double minimum,
            double maximum,
            long missing,
            long censored,
            String leftOutBecause) {}

    /**
     * A line of the file that gave no row of data.
     *
     * @param line its number, from 1
     * @param reason what it holds
     */
    public record LeftOutRow(long line, String reason) {}

    TableContents(int rows, List<ColumnContents> columns, Collection<LeftOutRow> leftOut) {
        this.rows = rows;
        this.columns = columns;
        this.leftOut = leftOut.stream()
                .distinct()
                .sorted(Comparator.comparingLong(LeftOutRow::line))
                .toList();
    }

    static ColumnContents describe(Column column, String name, long flagged, String leftOutBecause, int[] lines) {
        DoubleSummaryStatistics range = column.known().summaryStatistics();
        Map.Entry<Integer, String> word = column.firstWord();
        String kind = column.isText()
                ? (DateText.of(word.getValue()).isDate() ? "dates" : "text")
                : column.words > 0
                        ? "numbers, but " + Names.quote(word.getValue()) + " in line " + lines[word.getKey()]
                        : column.numbers == 0
                                ? "empty"
                                : column.isWholeWithin(-Double.MAX_VALUE, Double.MAX_VALUE)
                                        ? "whole numbers"
                                        : "numbers";
        boolean hasRange = range.getCount() > 0 && !column.isText();
        return new ColumnContents(
                name,
                kind,
                hasRange ? range.getMin() : Double.NaN,
                hasRange ? range.getMax() : Double.NaN,
                column.size - column.numbers - column.words,
                column.intervals.size() + flagged,
                leftOutBecause);
    }

    /** {@return the number of rows of data} */
    public int rows() {
        return rows;
    }

    /** {@return every column of the file, from left to right} */
    public List<ColumnContents> columns() {
        return columns;
    }

    /** {@return the lines that were left out, from top to bottom} Blank lines and the header are not among them. */
    public List<LeftOutRow> leftOut() {
        return leftOut;
    }

    /** {@return all this as aligned text, for people} Its wording may change in any release. */
    public String text() {
        List<List<String>> cells =
                new ArrayList<>(List.of(List.of("column", "kind", "from", "to", "missing", "censored", "")));
        for (ColumnContents column : columns) {
            cells.add(List.of(
                    column.name.replaceAll("\\p{Cc}", " "),
                    column.kind,
                    shown(column.minimum),
                    shown(column.maximum),
                    String.valueOf(column.missing),
                    String.valueOf(column.censored),
                    column.leftOutBecause.isEmpty() ? "" : "left out: " + column.leftOutBecause));
        }
        String format = IntStream.range(0, 6)
                        .mapToObj(c -> "  %" + (c < 2 ? "-" : "")
                                + cells.stream()
                                        .mapToInt(row -> row.get(c).length())
                                        .max()
                                        .orElseThrow() + "s")
                        .collect(Collectors.joining())
                + "  %s";
        StringBuilder text = new StringBuilder("Rows: " + rows + ". Variables: "
                + columns.stream()
                        .filter(column -> column.leftOutBecause.isEmpty())
                        .count() + ".\n\n");
        cells.forEach(row -> text.append(
                        String.format(Locale.ROOT, format, row.toArray()).stripTrailing())
                .append('\n'));
        text.append(leftOut.isEmpty() ? "\nNo row was left out.\n" : "\nLeft out\n");
        leftOut.forEach(row -> text.append("  line ")
                .append(row.line)
                .append(": ")
                .append(row.reason)
                .append('\n'));
        return text.toString();
    }

    private static String shown(double x) {
        return Double.isNaN(x) ? "" : Decimal.of(x);
    }
}
