package org.archimax.io;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The rule that finds numeric columns which are no variables: running numbers, identifiers, and dates or their parts.
 * The values decide, and a name only helps where they cannot.
 */
final class IndexColumns {
    /** With fewer rows, a variable may look like an index by chance. */
    private static final int ENOUGH_ROWS = 10;

    private static final Pattern TIME_NAME = Pattern.compile("(?i)date|time|datetime|timestamp|year");
    private static final Pattern YEAR_NAME = Pattern.compile("(?iu).*(year|yr|jahr|ann[eé]e|a[nñ]n?o|jaar)");
    private static final Pattern CALENDAR_NAME =
            Pattern.compile("(?iu)month|monat|mois|m[eê]se?|day|tag|jour|d[ií]a|giorno|hour|week|quarter|doy|weekday");
    private static final Pattern IDENTIFIER_NAME =
            Pattern.compile("(?i:index|(.*[_ .-])?(id|code|key))|.*[a-z](Id|ID)");
    private static final Pattern NUMBER_NAME = Pattern.compile("(?i).*(no|nr|num|number|nummer|ref|#)\\.?");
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

    private IndexColumns() {}
    /** The columns that are no variables, from left to right. */
    static Map<Column, Kind> in(List<Column> columns) {
        Map<Column, Kind> kinds = new LinkedHashMap<>();
        List<Column> full = columns.stream()
                .filter(column -> column.size >= 3
                        && column.numbers == column.size
                        && column.intervals.isEmpty()
                        && column.amounts == 0)
                .toList();
        full.forEach(column -> kind(column).ifPresent(kind -> kinds.put(column, kind)));
        for (List<Column> date : full.stream()
                .filter(column -> kinds.get(column) == Kind.TIME)
                .map(year -> dateFrom(year, full))
                .toList()) {
            date.forEach(part -> kinds.putIfAbsent(part, Kind.CALENDAR));
        }
        return kinds;
    }
    /** A column of years, and then the months, days and hours that keep the rows in order within it. */
    static List<Column> dateFrom(Column year, List<Column> columns) {
        List<Column> date = new ArrayList<>(List.of(year));
        List<Column> parts = new ArrayList<>(columns.stream()
                .filter(column -> Math.abs(column.index - year.index) <= 4
                        && column.numbers == column.size
                        && wholeWithin(column, 0, 366))
                .toList());
        for (int k = 0; k < parts.size(); k++) {
            List<Column> longer =
                    Stream.concat(date.stream(), Stream.of(parts.get(k))).toList();
            if (direction(longer) != 0 && steps(longer) >= steps(date) + Math.min(ENOUGH_ROWS, 3 + year.size / 10)) {
                date.add(parts.remove(k));
                k = -1;
            }
        }
        return date;
    }

    private static int step(List<Column> date, int row) {
        for (Column part : date) {
            if (part.values[row] != part.values[row - 1]) {
                return part.values[row] > part.values[row - 1] ? 1 : -1;
            }
        }
        return 0;
    }

    private static long steps(List<Column> date) {
        return IntStream.range(1, date.get(0).size)
                .filter(i -> step(date, i) != 0)
                .count();
    }
    /** 1 if the rows never fall in the order of some columns, −1 if they never rise, and 0 otherwise. */
    static int direction(List<Column> date) {
        return IntStream.of(1, -1)
                .filter(sign -> IntStream.range(1, date.get(0).size).allMatch(i -> sign * step(date, i) >= 0))
                .findFirst()
                .orElse(0);
    }

    private static boolean wholeWithin(Column column, double low, double high) {
        return column.known().allMatch(x -> x == Math.rint(x) && x >= low && x <= high);
    }

    private static Optional<Kind> kind(Column column) {
        boolean ordered = direction(List.of(column)) != 0;
        if (isTime(column, ordered)) {
            return Optional.of(Kind.TIME);
        }
        if (!wholeWithin(column, 0, Double.MAX_VALUE)) {
            return Optional.empty();
        }
        if (CALENDAR_NAME.matcher(column.name).matches() && wholeWithin(column, 0, 366)) {
            return Optional.of(Kind.CALENDAR);
        }
        double[] x = column.values;
        boolean many = column.size >= ENOUGH_ROWS;
        boolean strict = ordered && steps(List.of(column)) == column.size - 1;
        // A running number may have lost a few rows to a filter.
        if (many
                && strict
                && (IntStream.range(2, column.size).allMatch(i -> x[i] - x[i - 1] == x[1] - x[0])
                        || Math.abs(x[column.size - 1] - x[0]) < 1.5 * column.size)) {
            return Optional.of(Kind.RUNNING_NUMBER);
        }
        return IDENTIFIER_NAME.matcher(column.name).matches() || (many && isIdentifier(column, strict))
                ? Optional.of(Kind.IDENTIFIER)
                : Optional.empty();
    }
    /** Distinct numbers of one length that are in order, packed closely, or called a number. */
    private static boolean isIdentifier(Column column, boolean strict) {
        DoubleSummaryStatistics all = column.known().summaryStatistics();
        int digits = (int) Math.log10(all.getMax()) + 1;
        double range = all.getMax() - all.getMin();
        return digits >= 4
                && all.getMin() >= Math.pow(10, digits - 1)
                && ((strict && (digits >= 6 || range < all.getMin() / 2))
                        || range < 3.0 * column.size
                        || (digits >= 6 && range < all.getMin() / 100)
                        || NUMBER_NAME.matcher(column.name).matches())
                && column.known().limit(10_000).distinct().count() == Math.min(10_000, column.size);
    }

    private static boolean isTime(Column column, boolean ordered) {
        boolean many = column.size >= ENOUGH_ROWS;
        if (ordered && TIME_NAME.matcher(column.name).matches() && (many || column.values[0] > 0)) {
            return true;
        }
        if (column.known().allMatch(x -> x >= 1700 && x <= 2200)) {
            boolean whole = wholeWithin(column, 1700, 2200);
            return whole
                    ? (ordered && (many || column.index == 0))
                            || YEAR_NAME.matcher(column.name).matches()
                            || (many && column.index == 0 && wholeWithin(column, 1950, 2050))
                    : ordered
                            && many
                            && Math.abs(column.values[column.size - 1] - column.values[0]) < column.size / 2.0;
        }
        // Dates as 20230429 or 202304, and then as a spreadsheet's days or as seconds since 1970.
        return (wholeWithin(column, 17_000_101, 22_001_231)
                        && column.known()
                                .allMatch(x -> x % 100 >= 1 && x % 100 <= 31 && x % 10_000 > 100 && x % 10_000 < 1300))
                || (ordered
                        && wholeWithin(column, 170_001, 220_012)
                        && column.known().allMatch(x -> x % 100 >= 1 && x % 100 <= 12))
                || (ordered
                        && many
                        && column.index == 0
                        && (wholeWithin(column, 25_000, 55_000)
                                || wholeWithin(column, 6e8, 3e9)
                                || wholeWithin(column, 6e11, 3e12))
                        && steps(List.of(column)) == column.size - 1);
    }
}
