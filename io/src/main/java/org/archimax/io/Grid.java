package org.archimax.io;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;

/** The cells of a table by column, before any rule about their meaning.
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
        Consumer<String> notes = text -> options.note(file + ": " + text);
        List<Set<Double>> codes = options.missing().isEmpty()
                ? MissingCodes.in(columns, notes)
                : Collections.nCopies(columns.size(), Set.of());
        List<Column> decoded = new ArrayList<>(columns);
        for (int c = 0; c < columns.size(); c++) {
            if (!codes.get(c).isEmpty()) {
                notes.accept("in " + columns.get(c).label() + ", "
                        + codes.get(c).stream().map(Decimal::of).collect(Collectors.joining(" and "))
                        + " is read as missing. --na NA keeps it as a value");
                decoded.set(c, columns.get(c).without(new BitSet(), codes.get(c)));
            }
        }
        Grid grid = new Grid(file, decoded, lines, hasHeader, emptyRows);
        if (options.keepsEveryRow()) {
            return grid;
        }
        BitSet rows = Totals.in(decoded, lines.length, emptyRows);
        if (!rows.isEmpty()) {
            notes.accept("passed over the totals or other summaries in line "
                    + Names.list(rows.stream()
                            .mapToObj(i -> String.valueOf(lines[i]))
                            .toList()) + ". --every-row keeps them");
        }
        rows.or(emptyRows);
        return grid.without(rows);
    }
    /** The same as points, each of which must keep its place. Only a last row that is called a total is left out. */
    Grid asPoints(TableOptions options) {
        int last = lines.length - 1;
        if (last < 0
                || options.keepsEveryRow()
                || columns.get(0).look(last) != Column.Look.TOTAL
                || !columns.get(0).someWords.getOrDefault(last, "").matches("(?i).*(total|sum).*")) {
            return this;
        }
        options.note(file + ": passed over the totals in line " + lines[last] + ". --every-row keeps them");
        BitSet rows = new BitSet();
        rows.set(last);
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
