package org.archimax.io;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;

/** Where a table's header and data start, and the names of its columns. */
final class Layout {
    private static final int MAX_PREAMBLE = 100;
    private static final Pattern UNIT = Pattern.compile(".*[\\[(/%°].*|-|[a-zµ]{1,3}[23²³]?");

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
        firstDataLine = first < head.size()
                ? head.get(first).line()
                : head.get(head.size() - 1).line() + 1;
        if (header >= 0) {
            head.get(header).cells().forEach(cell -> names.add(CsvNames.unescape(cell)));
            names.set(
                    0,
                    head.get(header).isComment() && names.size() == usual
                            ? CellText.trim(names.get(0).replaceFirst("^# ", ""))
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
            // A row of units. A row with no numbers in a table without any is data, and is reported as such.
            return numeric.length > 1
                    && cells(row, usual, CellText::isWord) > 1
                    && cells(row, usual, CellText::isNumber) == 0;
        }
        return cells(row, usual, CellText::isNumber) == 0
                && row.cells().stream().anyMatch(CellText::isWord);
    }

    private int findHeader(List<String> expected, int usual) {
        int limit = Math.min(MAX_PREAMBLE, head.size());
        for (int r = 0; r < limit && !expected.isEmpty(); r++) {
            Set<String> cells =
                    head.get(r).cells().stream().map(CsvNames::unescape).collect(Collectors.toSet());
            if (expected.stream().allMatch(name -> cells.contains(name) || cells.contains(CellText.trim(name)))) {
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
                    && (words > most || (words == most && numeric.length > 0 && !looksLikeUnits(row)))) {
                best = r;
                most = words;
            }
        }
        if (best >= 0 && (2 * most > numeric.length || firstData >= limit)) {
            return best;
        }
        return firstData < head.size() - 1 && namesAreNumbers(firstData) ? firstData : -1;
    }

    private boolean isData(Records.Row row, int usual) {
        return numeric.length > 0
                && row.cells().size() >= usual
                && !row.isComment()
                && cells(row, usual, CellText::isWord) == 0
                && 2 * cells(row, usual, CellText::isNumber) > numeric.length;
    }

    private boolean looksLikeUnits(Records.Row row) {
        List<String> cells = Arrays.stream(numeric).mapToObj(row::cell).toList();
        return new HashSet<>(cells).size() < cells.size()
                || (cells.stream().allMatch(cell -> UNIT.matcher(cell).matches())
                        && cells.stream().anyMatch(cell -> cell.length() > 1));
    }

    /** Whether a first row of numbers is a header, such as years or pandas' 0, 1, 2. */
    private boolean namesAreNumbers(int index) {
        Records.Row row = head.get(index);
        List<Records.Row> rest = head.subList(index + 1, head.size());
        if (row.quoted() && rest.stream().noneMatch(Records.Row::quoted)) {
            return true;
        }
        List<String> cells = Arrays.stream(numeric)
                .mapToObj(row::cell)
                .filter(cell -> !cell.isEmpty())
                .toList();
        if (cells.size() < 2
                || !cells.stream().allMatch(cell -> cell.matches("\\d{1,9}"))
                || new HashSet<>(cells).size() < cells.size()) {
            return false;
        }
        boolean labelled = !row.cell(0).matches(".*\\d.*")
                && rest.stream().allMatch(other -> other.cell(0).matches(".*\\d.*"));
        boolean counting = IntStream.range(1, cells.size())
                .allMatch(k -> Integer.parseInt(cells.get(k)) == Integer.parseInt(cells.get(k - 1)) + 1);
        boolean alone = rest.stream()
                .noneMatch(other ->
                        Arrays.stream(numeric).allMatch(c -> other.cell(c).matches("\\d+")));
        if (labelled) {
            return true;
        }
        if ((counting && (alone || cells.size() > 3))
                || (alone && rest.size() >= 20 && cells.stream().allMatch(cell -> cell.length() > 3))) {
            throw new InputException(file + ":" + row.line()
                    + ": this row of whole numbers may be a header or data. Give --header yes or --header no");
        }
        return false;
    }
}
