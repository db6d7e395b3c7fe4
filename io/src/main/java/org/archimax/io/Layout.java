package org.archimax.io;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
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
    /** The lines of the first rows of data in which each variable has a flag, such as Ice, in place of its value. */
    final Set<Long> flagged = new TreeSet<>();

    /** The commonest number of cells in a row. */
    private final int usual;

    /** Whether the rows end in a delimiter. */
    private final boolean trailing;

    Layout(Records records, TableOptions options) throws IOException {
        file = records.file();
        head = records.head();
        if (head.isEmpty()) {
            throw new InputException(file + ": the table is empty. Check the file");
        }
        usual = Dialect.width(head);
        trailing = count(usual - 1, cell -> !cell.isEmpty()) == 0;
        numeric = IntStream.range(0, usual)
                .filter(c -> count(c, CellText::isNumber) > 0
                        && count(c, CellText::isNumber) + 1 >= count(c, CellText::isWord) / 2)
                .toArray();
        int header = Boolean.FALSE.equals(options.header())
                ? -1
                : Boolean.TRUE.equals(options.header()) ? 0 : findHeader(options.columns());
        int first = header + 1;
        while (!Boolean.FALSE.equals(options.header())
                && first < head.size()
                && !isFlagged(head.get(first))
                && isPreamble(head.get(first), header >= 0)) {
            first++;
        }
        head.stream().skip(first).takeWhile(this::isFlagged).forEach(row -> flagged.add(row.line()));
        int found = header;
        IntStream.range(0, first)
                .filter(r -> r != found)
                .forEach(r -> passedOver.add(head.get(r).line()));
        // Empty rows before the first values are rows of the table, so that answers keep their places. Those under a
        // title, and those
        // above a table on a sheet, are only a margin.
        boolean hasMargin = header < 0 && first < head.size() && (first > 0 || records.width() > 0);
        firstDataLine = hasMargin
                ? head.get(first).line()
                : first == 0 ? 1 : head.get(first - 1).line() + 1;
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
            mendWidth(first);
        }
        width = header >= 0 ? names.size() : usual;
    }

    private long count(int column, Predicate<String> kind) {
        return head.stream()
                .filter(row -> row.cells().size() == usual && kind.test(row.cell(column)))
                .count();
    }

    /** R leaves the row names out of the header, and some programs end every row with a delimiter. */
    private void mendWidth(int first) {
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

    private long cells(Records.Row row, Predicate<String> kind) {
        int shift = row.cells().size() == usual - 1 && !trailing ? 1 : 0;
        return Arrays.stream(numeric)
                .filter(c -> kind.test(row.cell(c - shift)))
                .count();
    }

    private boolean isPreamble(Records.Row row, boolean belowHeader) {
        if (isComment(row) || (!belowHeader && isKeyAndValue(row))) {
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
                            && cells(row, CellText::isWord) > 0
                            && cells(row, cell -> CellText.isWord(cell) || HeaderRows.isUnit(cell)) > 1
                            && cells(row, CellText::isNumber) == 0);
        }
        return cells(row, CellText::isNumber) == 0 && row.cells().stream().anyMatch(CellText::isWord);
    }

    /** Whether a row is a comment. One that starts with # but has the table's form is data with such a label. */
    boolean isComment(Records.Row row) {
        return row.isComment()
                && !(row.cells().size() == usual
                        && cells(row, CellText::isWord) == 0
                        && cells(row, CellText::isNumber) > 0);
    }

    boolean isNumeric(int column) {
        return Arrays.binarySearch(numeric, column) >= 0;
    }

    /**
     * Whether a row could be the header of a further table: different words, at least two of them, and no number or
     * date.
     */
    boolean holdsNames(Records.Row row) {
        if (row.cells().stream().anyMatch(CellText::isNumber)) {
            return false;
        }
        List<String> words = row.cells().stream().filter(CellText::isWord).toList();
        return words.size() > 1
                && new HashSet<>(words).size() == words.size()
                && !DateText.of(row.cell(0)).isDate()
                && (row.cells().size() != width || cells(row, CellText::isWord) > 0);
    }

    /** Whether a row has a date, and a word in place of each value. */
    private boolean isFlagged(Records.Row row) {
        return row.cells().size() == usual
                && !isNumeric(0)
                && cells(row, CellText::isNumber) == 0
                && cells(row, CellText::isWord) > 0
                && !row.cell(0).matches(".*\\p{L}{4}.*")
                && DateText.of(row.cell(0)).isDate();
    }

    /**
     * Whether a row is a word with one number, such as "latitude,52.1", in a table whose own rows have another form.
     */
    private boolean isKeyAndValue(Records.Row row) {
        return row.cell(0).matches("\\D+")
                && CellText.isWord(row.cell(0))
                && row.cells().stream().filter(CellText::isNumber).count() == 1
                && (row.cells().size() != usual || (numeric.length == 1 && !isNumeric(0)))
                && 2 * count(0, cell -> cell.matches(".*\\d.*")) > head.size();
    }

    /** Whether a row of words has the width of keys and values, and does not end them. */
    private boolean isAmongKeys(Records.Row row, List<Records.Row> aboveData) {
        int size = row.cells().size();
        return aboveData.stream()
                .anyMatch(key ->
                        key.cells().size() == size && (size > usual || key.line() >= row.line()) && isKeyAndValue(key));
    }

    private static boolean holds(Records.Row row, List<String> names) {
        Set<String> cells = row.cells().stream().map(CsvNames::essence).collect(Collectors.toSet());
        return !names.isEmpty() && names.stream().map(CsvNames::essence).allMatch(cells::contains);
    }

    private int findHeader(List<String> expected) {
        int limit = Math.min(MAX_PREAMBLE, head.size());
        for (int r = 0; r < limit && !expected.isEmpty(); r++) {
            if (holds(head.get(r), expected)) {
                return r;
            }
        }
        int firstData = 0;
        while (firstData < limit && !isData(head.get(firstData))) {
            firstData++;
        }
        int best = -1;
        long most = 0;
        for (int r = 0; r < firstData; r++) {
            Records.Row row = head.get(r);
            long words = numeric.length == 0 ? row.cells().size() : cells(row, CellText::isWord);
            boolean names = words > cells(row, CellText::isNumber)
                    && (2 * words > numeric.length || row.cells().size() == usual);
            if (names
                    && !isFlagged(row)
                    && !isAmongKeys(row, head.subList(0, firstData))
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
                    && !isKeyAndValue(head.get(r))
                    && !isFlagged(head.get(r))
                    && (r == firstData
                            ? candidate.isHeader()
                            : candidate.isLabelled() || candidate.namesLookMissing())) {
                return r;
            }
        }
        return -1;
    }

    private boolean isData(Records.Row row) {
        return numeric.length > 0
                && row.cells().size() >= usual
                && !isComment(row)
                && !isKeyAndValue(row)
                && cells(row, CellText::isWord) == 0
                && 2 * cells(row, CellText::isNumber) > numeric.length;
    }
}
