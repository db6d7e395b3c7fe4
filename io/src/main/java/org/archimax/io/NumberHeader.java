package org.archimax.io;

import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.fault.InputException;

/**
 * The rule that tells whether a first row without words is a header, such as years, maturities, gauge numbers or
 * pandas' 0, 1, 2.
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record NumberHeader(String file, Records.Row row, List<Records.Row> rest, int[] numeric) {
    /** The rows that show what a column's values look like. */
    private static final int ENOUGH_ROWS = 10;

    /** The largest ratio of two gauge numbers of one region. */
    private static final double CLOSE = 1.05;

    /** Even in a sorted table, the first row is seldom this many times as large as all others in every column. */
    private static final double FAR = 100;

    private List<String> names() {
        return Arrays.stream(numeric)
                .mapToObj(row::cell)
                .filter(cell -> !cell.isEmpty())
                .toList();
    }

    private boolean distinct() {
        return names().size() >= 2 && new HashSet<>(names()).size() == names().size();
    }

    private boolean noneBelow(Predicate<String> kind) {
        return rest.stream()
                .noneMatch(other -> Arrays.stream(numeric).mapToObj(other::cell).anyMatch(kind));
    }
    /** Whether the first cell has no digits, and stands over dates or an index. */
    boolean isLabelled() {
        if (!distinct()
                || row.cell(0).matches(".*\\d.*")
                || names().stream().filter(CellText::isNumber).count() < 2
                || rest.isEmpty()) {
            return false;
        }
        List<String> labels = rest.stream()
                .map(other -> other.cell(0))
                .filter(cell -> cell.matches(".*\\d.*"))
                .toList();
        if (labels.size() < 0.8 * rest.size()) {
            return false;
        }
        if (labels.stream().allMatch(CellText::isWord)) {
            return !row.cell(0).isEmpty() || names().stream().allMatch(cell -> cell.matches("\\d+")) || looksApart();
        }
        return labels.stream().allMatch(cell -> cell.matches("\\d{1,18}"))
                && IntStream.of(1, -1)
                        .anyMatch(sign -> IntStream.range(1, labels.size())
                                .allMatch(
                                        k -> sign * (Long.parseLong(labels.get(k)) - Long.parseLong(labels.get(k - 1)))
                                                >= 0))
                && (CellText.isWord(row.cell(0)) || names().stream().allMatch(cell -> cell.matches("\\d+")));
    }
    /** Whether the names are words such as NA and null. A row of missing values would spell them all alike. */
    boolean namesLookMissing() {
        return distinct()
                && names().size() == numeric.length
                && names().stream().noneMatch(CellText::isNumber);
    }
    /** Whether the row is a header. It fails if that cannot be told. */
    boolean isHeader() {
        List<String> names = names();
        if ((row.quoted() && rest.stream().noneMatch(Records.Row::quoted)) || isLabelled()) {
            return true;
        }
        Predicate<String> padded = cell -> cell.matches("0\\d+");
        Predicate<String> term = cell -> CellText.isNumber(cell) && cell.matches(".*[%MKB]");
        if (!distinct()) {
            return false;
        }
        if (Stream.of(padded, term)
                .anyMatch(kind -> 2 * names.stream().filter(kind).count() > names.size() && noneBelow(kind))) {
            return true;
        }
        boolean whole = names.stream().allMatch(cell -> cell.matches("\\d{1,9}"));
        boolean counting = whole
                && IntStream.range(1, names.size())
                        .allMatch(k -> Integer.parseInt(names.get(k)) == Integer.parseInt(names.get(k - 1)) + 1);
        boolean alone = whole
                && rest.stream()
                        .noneMatch(other -> Arrays.stream(numeric)
                                .allMatch(c -> other.cell(c).matches("\\d+")));
        if (counting && names.size() > 2 && numeric[0] > 0 && names.get(0).matches("(19|20)\\d\\d")) {
            return true;
        }
        // Gauge numbers have one length, lie close together, and have nothing to do with the values below them.
        boolean oneLength = whole
                && names.stream().allMatch(cell -> cell.length() == names.get(0).length() && cell.length() > 2);
        boolean close = oneLength
                && Double.parseDouble(Collections.max(names)) < CLOSE * Double.parseDouble(Collections.min(names));
        if (close && liesOutside(FAR)) {
            return true;
        }
        if ((close && liesOutside(3))
                || (oneLength && liesOutside(FAR))
                || (counting && (alone || names.size() > 3))
                || (alone && rest.size() >= 2 * ENOUGH_ROWS && names.stream().allMatch(cell -> cell.length() > 3))
                || looksApart()) {
            throw new InputException(
                    file + ":" + row.line()
                            + ": this row of numbers may be a header or data. Give TableOptions.withHeader(true) or TableOptions.withHeader(false)");
        }
        return false;
    }
    /** Whether each number is above all values of its column, or below them, by a factor. */
    private boolean liesOutside(double factor) {
        return rest.size() >= ENOUGH_ROWS
                && Arrays.stream(numeric).allMatch(c -> {
                    double name = CellText.number(row.cell(c), '.');
                    DoubleSummaryStatistics below = rest.stream()
                            .mapToDouble(other -> CellText.number(other.cell(c), '.'))
                            .filter(Double::isFinite)
                            .summaryStatistics();
                    return name > factor * below.getMax() || factor * name < below.getMin();
                });
    }

    /** Whether the numbers rise from left to right past 1, and each has fewer decimals than nearly all below it. */
    private boolean looksApart() {
        double[] x = names().stream()
                .mapToDouble(cell -> CellText.number(cell.replace(',', '.'), '.'))
                .toArray();
        return rest.size() >= ENOUGH_ROWS
                && x.length > 2
                && x[x.length - 1] > 1
                && IntStream.range(1, x.length).allMatch(k -> x[k] > x[k - 1])
                && Arrays.stream(numeric)
                                .filter(c -> rest.stream()
                                                .filter(other -> decimals(other.cell(c)) > decimals(row.cell(c)))
                                                .count()
                                        > 0.95 * rest.size())
                                .count()
                        >= Math.max(3, 0.7 * numeric.length);
    }

    private static int decimals(String cell) {
        int mark = Math.max(cell.lastIndexOf('.'), cell.lastIndexOf(','));
        return mark < 0 ? 0 : cell.length() - 1 - mark;
    }
}
