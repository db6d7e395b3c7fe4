package org.archimax.io;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;

/**
 * The cells of a table by column, before any rule about their meaning.
 *
 * @param file what messages call the table
 * @param columns its columns
 * @param lines the line of each row in the file
 * @param hasHeader whether the columns have names
 * @param emptyRows the rows between others in which every cell is empty
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Grid(String file, List<Column> columns, int[] lines, boolean hasHeader, BitSet emptyRows) {
    static final long MAX_CELLS = 200_000_000;

    static InputException tooLarge(String place) {
        return new InputException(
                place + ": the table is past the limit of 200,000,000 cells. Keep fewer rows or columns");
    }
    /** The same as observations: with codes for missing values read as such, and without totals and empty rows. */
    Grid asData(TableOptions options) {
        Set<Double> codes = options.missing().isEmpty()
                ? MissingCodes.in(columns, text -> options.warn(file + ": " + text))
                : Set.of();
        List<Column> decoded = new ArrayList<>(columns);
        for (Column column : columns) {
            List<String> held = codes.stream()
                    .filter(code -> column.known().anyMatch(x -> x == code))
                    .map(MissingCodes::text)
                    .toList();
            if (!held.isEmpty()) {
                options.note(file + ": in " + column.label() + ", " + String.join(" and ", held)
                        + " is read as missing. TableOptions.withMissing(NA) keeps it as a value");
                decoded.set(columns.indexOf(column), column.without(new BitSet(), codes));
            }
        }
        Grid grid = new Grid(file, decoded, lines, hasHeader, emptyRows);
        if (options.keepsEveryRow()) {
            return grid;
        }
        Totals totals = new Totals(decoded, lines.length, emptyRows);
        totals.doubtful().stream()
                .forEach(
                        row -> options.warn(
                                file + ":" + lines[row]
                                        + ": this row looks like a total, but does not equal one in every column, so it is kept. Remove it if it is one; TableOptions.withEveryRow ends this check"));
        options.leaveOut(
                file, linesOf(totals.found()), "a total or other summary", "TableOptions.withEveryRow keeps such rows");
        options.leaveOut(file, linesOf(emptyRows), "an empty row", "");
        totals.found().or(emptyRows);
        return grid.without(totals.found());
    }

    private List<Long> linesOf(BitSet rows) {
        return rows.stream().mapToObj(row -> (long) lines[row]).toList();
    }
    /**
     * The same as points, each of which must keep its place. Only a last row that is a total, and is called one, is
     * left out.
     */
    Grid asPoints(TableOptions options) {
        int last = lines.length - 1;
        if (last < 0 || options.keepsEveryRow() || !columns.get(0).summaryRows.get(last)) {
            return this;
        }
        BitSet rows = new Totals(columns, lines.length, emptyRows).found();
        rows.clear(0, last);
        options.leaveOut(file, linesOf(rows), "a total or other summary", "TableOptions.withEveryRow keeps such rows");
        return without(rows);
    }

    private Grid without(BitSet rows) {
        return rows.isEmpty()
                ? this
                : new Grid(
                        file,
                        columns.stream()
                                .map(column -> column.without(rows, Set.of()))
                                .toList(),
                        IntStream.range(0, lines.length)
                                .filter(i -> !rows.get(i))
                                .map(i -> lines[i])
                                .toArray(),
                        hasHeader,
                        new BitSet());
    }
}
