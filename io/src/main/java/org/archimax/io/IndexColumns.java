package org.archimax.io;

import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The rule that finds numeric columns which are no variables: running numbers, identifiers, and dates or their parts.
 * Order alone is no evidence, because tables are often sorted by a variable.
 */
final class IndexColumns {
    /** With fewer rows, a sorted variable may be evenly spaced by chance. */
    private static final int ENOUGH_ROWS = 10;

    /** Whole numbers are labels if random ones from their range would all differ with less than this probability. */
    private static final double RARE = 1e-4;

    private static final Pattern DATE_WORD = Pattern.compile("date|datetime|timestamp|datum");
    private static final Pattern YEAR_WORD = Pattern.compile("(water)?year|yr|jahr|ann[eé]e|a[nñ]n?o|jaar");
    private static final Pattern CALENDAR_NAME =
            Pattern.compile("(?iu)month|monat|mois|m[eê]se?|day|tag|jour|d[ií]a|giorno|hour|week|quarter|doy|weekday");
    private static final Pattern IDENTIFIER_WORD = Pattern.compile("id|code|key");
    private static final Pattern NUMBER_WORD = Pattern.compile("no|nr|num|number|\\p{L}*nummer|ref|#|index");

    /** Why a column is no variable. */
    enum Kind {
        RUNNING_NUMBER("it is an index"),
        IDENTIFIER("it holds identifiers"),
        TIME("it holds years or dates"),
        CALENDAR("it holds a part of the date");
        final String reason;

        Kind(String reason) {
            this.reason = reason;
        }
    }

    private final Column column;
    private final boolean ordered;

    private IndexColumns(Column column) {
        this.column = column;
        ordered = RowOrder.of(column).direction() != 0;
    }

    /** The columns that are no variables, from left to right. */
    static Map<Column, Kind> in(List<Column> columns) {
        Map<Column, Kind> kinds = new LinkedHashMap<>();
        List<Column> full = columns.stream()
                .filter(column -> column.size >= 3
                        && column.numbers == column.size
                        && column.intervals.isEmpty()
                        && column.amounts == 0)
                .toList();
        full.forEach(column -> new IndexColumns(column).kind().ifPresent(kind -> kinds.put(column, kind)));
        full.stream()
                .filter(column -> kinds.get(column) == Kind.TIME)
                .toList()
                .forEach(year ->
                        RowOrder.ofDate(year, full).keys().forEach(part -> kinds.putIfAbsent(part, Kind.CALENDAR)));
        return kinds;
    }

    /**
     * Whether a variable may yet be years or identifiers: it comes first, and holds recent years, or long whole numbers
     * in order.
     */
    static boolean isDoubtful(Column column) {
        IndexColumns one = new IndexColumns(column);
        return column.index == 0
                && (column.isWholeWithin(1900, 2050) || (one.ordered && one.areDistinctOfOneLength(5)));
    }

    private Optional<Kind> kind() {
        if (holdsYears() || holdsDates()) {
            return Optional.of(Kind.TIME);
        }
        if (isEvenlySpaced()
                && (column.isWholeWithin(0, Double.MAX_VALUE)
                        || column.lastWordOfName().equals("time"))) {
            return Optional.of(Kind.RUNNING_NUMBER);
        }
        if (CALENDAR_NAME.matcher(column.name).matches() && column.isWholeWithin(0, 366)) {
            return Optional.of(Kind.CALENDAR);
        }
        return column.isWholeWithin(0, Double.MAX_VALUE) && holdsIdentifiers()
                ? Optional.of(Kind.IDENTIFIER)
                : Optional.empty();
    }

    private boolean isCalled(Pattern word) {
        return word.matcher(column.lastWordOfName()).matches();
    }

    private boolean holdsYears() {
        return column.known().allMatch(x -> x >= 1700 && x <= 2200)
                && (isEvenlySpaced()
                        || (column.isWholeWithin(1700, 2200) && (isCalled(YEAR_WORD) || yearsHaveEqualRows())));
    }

    /** Dates as 20230429 or 202304, as a spreadsheet's days, as seconds since 1970, or in any form under their name. */
    private boolean holdsDates() {
        return (column.isWholeWithin(17_000_101, 22_001_231)
                        && column.known()
                                .allMatch(x -> x % 100 >= 1 && x % 100 <= 31 && x % 10_000 > 100 && x % 10_000 < 1300))
                || (ordered
                        && column.isWholeWithin(170_001, 220_012)
                        && column.known().allMatch(x -> x % 100 >= 1 && x % 100 <= 12))
                || (ordered && (isCalled(DATE_WORD) || column.name.equalsIgnoreCase("year")))
                || ((isEvenlySpaced() || (ordered && column.lastWordOfName().equals("time")))
                        && (column.isWholeWithin(25_000, 55_000) || column.isWholeWithin(6e8, 3e12)));
    }

    private boolean holdsIdentifiers() {
        DoubleSummaryStatistics all = column.known().summaryStatistics();
        double range = all.getMax() - all.getMin();
        double chanceAllDiffer = IntStream.range(0, column.size)
                .mapToDouble(i -> Math.max(0, 1 - i / (range + 1)))
                .reduce(1, (a, b) -> a * b);
        return isCalled(IDENTIFIER_WORD)
                || (isCalled(NUMBER_WORD) && areDistinctOfOneLength(4))
                || (chanceAllDiffer < RARE
                        && (ordered ? RowOrder.of(column).changes() == column.size - 1 : areDistinctOfOneLength(4)))
                || (range < all.getMin() / 100 && areDistinctOfOneLength(7));
    }

    private boolean areDistinctOfOneLength(int leastDigits) {
        double lowest = Math.pow(10, Math.floor(Math.log10(column.values[0])));
        return column.size >= ENOUGH_ROWS
                && lowest >= Math.pow(10, leastDigits - 1)
                && column.isWholeWithin(lowest, 10 * lowest - 1)
                && column.known().distinct().count() == column.size;
    }

    /**
     * Whether the steps are equal within an eighth, as months are. A long column may skip weekends and filtered rows.
     */
    private boolean isEvenlySpaced() {
        if (!ordered || column.size < ENOUGH_ROWS) {
            return false;
        }
        double[] steps = IntStream.range(1, column.size)
                .mapToDouble(i -> Math.abs(column.values[i] - column.values[i - 1]))
                .sorted()
                .toArray();
        double usual = steps[steps.length / 2];
        long even = Arrays.stream(steps)
                .filter(step -> Math.abs(step - usual) < usual / 8)
                .count();
        return steps[0] > 0 && even >= (column.size < 2 * ENOUGH_ROWS ? steps.length : 2 * steps.length / 3);
    }

    /** Whether no year is skipped, and all but the first and the last have the same number of rows, within a tenth. */
    private boolean yearsHaveEqualRows() {
        NavigableMap<Double, Long> rows =
                column.known().boxed().collect(Collectors.groupingBy(x -> x, TreeMap::new, Collectors.counting()));
        long most = Collections.max(rows.values());
        return ordered
                && rows.size() > 1
                && rows.lastKey() - rows.firstKey() == rows.size() - 1
                && rows.subMap(rows.firstKey(), false, rows.lastKey(), false).values().stream()
                        .allMatch(count -> count >= 0.9 * most);
    }
}
