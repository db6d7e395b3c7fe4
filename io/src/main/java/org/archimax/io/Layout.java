package org.archimax.io;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;

/** Where a table's header and data start, and the names of its columns. */
final class Layout {
    private static final int MAX_PREAMBLE = 100;

    final int width;
    /** One name for each column, empty where the header has none; no names at all without a header. */
    final List<String> names = new ArrayList<>();

    final long firstDataLine;
    /** The lines above the data that are neither blank nor the header. */
    final List<Long> passedOver = new ArrayList<>();

    private final String file;
    private final List<Records.Row> head;
    private final int[] numeric;
    /** Whether the rows end in a delimiter. */
    private final boolean trailing;

    Layout(Records records, TableOptions options) throws IOException {
        file = records.file();
        head = records.head();
        if (head.isEmpty()) {
            throw new InputException(file + ": the table is empty. Check the file");
        }
        int usual = Dialect.width(head);
        trailing = count(usual - 1, usual, cell -> !cell.isEmpty()) == 0;
        numeric = IntStream.range(0, usual)
                .filter(c -> count(c, usual, CellText::isNumber) > 0
                        && count(c, usual, CellText::isNumber) + 1 >= count(c, usual, CellText::isWord) / 2)
                .toArray();
        int header = Boolean.FALSE.equals(options.header())
                ? -1
                : Boolean.TRUE.equals(options.header()) ? 0 : findHeader(options.columns(), usual);
        int first = header + 1;
        while (!Boolean.FALSE.equals(options.header())
                && first < head.size()
                && isPreamble(head.get(first), usual, header >= 0)) {
            first++;
        }
        int found = header;
        IntStream.range(0, first)
                .filter(r -> r != found)
                .forEach(r -> passedOver.add(head.get(r).line()));
        // Empty rows between the header and the first values are rows of the table, so that answers keep their places.
        firstDataLine = first < head.size() && header < 0
                ? head.get(first).line()
                : head.get(first - 1).line() + 1;
        if (header >= 0) {
            List<String> cells = Boolean.TRUE.equals(options.header()) || holds(head.get(header), options.columns())
                    ? head.get(header).cells()
                    : HeaderRows.names(head.subList(0, first), header, numeric);
            cells.forEach(cell -> names.add(CsvNames.unescape(cell)));
            names.set(
                    0,
                    head.get(header).isComment() && names.size() == usual
                            ? CellText.trim(names.get(0).replaceFirst("^#\\h", ""))
                            : names.get(0));
            mendWidth(usual, first);
        }
        width = header >= 0 ? names.size() : usual;
    }

    private long count(int column, int usual, Predicate<String> kind) {
        return head.stream()
                .filter(row -> row.cells().size() == usual && kind.test(row.cell(column)))
                .count();
    }

    /** R leaves the row names out of the header, and some programs end every row with a delimiter. */
    private void mendWidth(int usual, int first) {
        List<Records.Row> data = head.subList(first, head.size());
        while (names.size() > usual && names.get(names.size() - 1).isEmpty()) {
            names.remove(names.size() - 1);
        }
        if (names.size() == usual - 1 && !data.isEmpty() && !trailing) {
            boolean labels = data.stream().map(row -> row.cell(0)).distinct().count() == data.size()
                    && data.stream().allMatch(row -> row.cell(0).matches("\\d+") || CellText.isWord(row.cell(0)));
            if (labels && (data.size() > 1 || !data.get(0).cell(0).equals("0"))) {
                names.add(0, "");
            }
        }
    }

    private long cells(Records.Row row, int usual, Predicate<String> kind) {
        int shift = row.cells().size() == usual - 1 && !trailing ? 1 : 0;
        return Arrays.stream(numeric)
                .filter(c -> kind.test(row.cell(c - shift)))
                .count();
    }

    private boolean isPreamble(Records.Row row, int usual, boolean belowHeader) {
        if (row.isComment()) {
            return true;
        }
        if (belowHeader) {
            // Under two rows of names, pandas gives the name of its index a row of its own.
            boolean indexName = row.cell(0).matches("\\p{L}+")
                    && row.cells().stream().skip(1).allMatch(String::isEmpty)
                    && head.indexOf(row) == 2;
            // The other kind is a row of units. In a table without any numbers it is data, and is reported as such.
            return indexName
                    || (numeric.length > 1
                            && cells(row, usual, CellText::isWord) > 0
                            && cells(row, usual, cell -> CellText.isWord(cell) || HeaderRows.isUnit(cell)) > 1
                            && cells(row, usual, CellText::isNumber) == 0);
        }
        return cells(row, usual, CellText::isNumber) == 0
                && row.cells().stream().anyMatch(CellText::isWord);
    }

    private static boolean holds(Records.Row row, List<String> names) {
        Set<String> cells = row.cells().stream().map(CsvNames::unescape).collect(Collectors.toSet());
        return !names.isEmpty()
                && names.stream().allMatch(name -> cells.contains(name) || cells.contains(CellText.trim(name)));
    }

    private int findHeader(List<String> expected, int usual) {
        int limit = Math.min(MAX_PREAMBLE, head.size());
        for (int r = 0; r < limit && !expected.isEmpty(); r++) {
            if (holds(head.get(r), expected)) {
                return r;
            }
        }
        int firstData = 0;
        while (firstData < limit && !isData(head.get(firstData), usual)) {
            firstData++;
        }
        int best = -1;
        long most = 0;
        for (int r = 0; r < firstData; r++) {
            Records.Row row = head.get(r);
            long words = numeric.length == 0 ? row.cells().size() : cells(row, usual, CellText::isWord);
            boolean names = words > cells(row, usual, CellText::isNumber)
                    && (2 * words > numeric.length || row.cells().size() == usual);
            if (names
                    && row.cells().size() > Math.min(1, usual - 1)
                    && (words > most
                            || (words == most
                                    && numeric.length > 0
                                    && !HeaderRows.areUnits(row, head.get(best), numeric)))) {
                best = r;
                most = words;
            }
        }
        if (best >= 0 && (2 * most > numeric.length || firstData >= limit)) {
            return best;
        }
        // A header may also hold no words over the numbers: its names are then numbers, or look like missing values.
        for (int r = Math.max(0, firstData - 1); r <= firstData && r < head.size() - 1; r++) {
            NumberHeader candidate = new NumberHeader(
                    file,
                    head.get(r),
                    head.subList(r + 1, head.size()).stream()
                            .filter(row -> row.cells().size() == usual)
                            .toList(),
                    numeric);
            if (head.get(r).cells().size() >= usual
                    && (r == firstData
                            ? candidate.isHeader()
                            : candidate.isLabelled() || candidate.namesLookMissing())) {
                return r;
            }
        }
        return -1;
    }

    private boolean isData(Records.Row row, int usual) {
        return numeric.length > 0
                && row.cells().size() >= usual
                && !row.isComment()
                && cells(row, usual, CellText::isWord) == 0
                && 2 * cells(row, usual, CellText::isNumber) > numeric.length;
    }
}
