package org.archimax.io;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.archimax.numerics.Decimal;

/** The rule that finds numbers which stand for a missing value, such as −999. */
final class MissingCodes {
    /** Rows of nines, and the fill values of some file formats. */
    private static final Pattern FORM = Pattern.compile(
            "-?(9{2,}(\\.9+)?|999\\.25|[78]{4,}|3276[78]|1e(20|30|3[6-8])|9\\.9692\\d*e36|3\\.4028\\d*e38)|-9(\\.9+)?");
    /** These codes are so usual that they count even within the range of a column. */
    private static final double[] USUAL = {-999, -9999, -99_999};

    /** Within a column's range, a code must occur so many times as often as the next whole number. */
    private static final int FAR_MORE_OFTEN = 10;

    /** From so many rows on, a column with decimals can hold one whole number twice by chance. */
    private static final int VERY_LONG = 10_000;

    /**
     * So many values give a column a range. Losses have long upper tails, so a positive code must lie so many ranges
     * above it.
     */
    private static final int FEWEST_VALUES = 3;

    private static final int RANGES_ABOVE = 3;

    private MissingCodes() {}

    /** The codes that each column holds. A code of −999 or below that is found in one column counts in all of them. */
    static List<Set<Double>> in(List<Column> columns, Consumer<String> notes) {
        List<Set<Double>> codes =
                columns.stream().map(column -> in(column, notes)).toList();
        List<Double> shared = codes.stream()
                .flatMap(Set::stream)
                .filter(code -> code <= USUAL[0])
                .distinct()
                .toList();
        for (int c = 0; c < columns.size(); c++) {
            for (double code : shared) {
                if (count(columns.get(c), code) > 0) {
                    codes.get(c).add(code);
                }
            }
        }
        return codes;
    }

    private static long count(Column column, double code) {
        return column.known().filter(x -> x == code).count();
    }

    private static Set<Double> in(Column column, Consumer<String> notes) {
        Set<Double> codes = new TreeSet<>();
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < column.size; i++) {
            double x = column.values[i];
            low = x < low ? x : low;
            high = x > high ? x : high;
        }
        double[] ends = {low, high};
        for (int side = 0; side < 2 && low < high; side++) {
            // A column may use several codes, each of which is the extreme once the one before it is gone.
            for (double code = ends[side]; FORM.matcher(Decimal.of(code)).matches() && (code < 0) == (side == 0); ) {
                double extreme = code;
                DoubleSummaryStatistics rest = column.known()
                        .filter(x -> (extreme < 0 ? x > extreme : x < extreme)
                                && !FORM.matcher(Math.abs(x) < 99 ? "" : Decimal.of(x))
                                        .matches())
                        .summaryStatistics();
                if (!standsApart(code, rest)) {
                    if (Math.abs(code) >= -USUAL[0] && count(column, code) > 1 && code > 0) {
                        notes.accept(column.label() + " often holds " + Decimal.of(code)
                                + ", which is kept as a value. If it means missing, give --na " + Decimal.of(code));
                    }
                    break;
                }
                codes.add(code);
                code = Math.signum(extreme)
                        * column.known()
                                .map(x -> Math.signum(extreme) * x)
                                .filter(x -> x < Math.abs(extreme))
                                .max()
                                .orElse(0);
            }
        }
        for (double code : USUAL) {
            // In a column with decimals, the same whole number twice is no chance unless the column is very long.
            long times = code < low ? 0 : count(column, code);
            if (times > 1
                    && (code == low
                            || (times > FAR_MORE_OFTEN * (1 + count(column, code + 1))
                                    || (count(column, code + 1) + count(column, code - 1) == 0
                                            && column.size < VERY_LONG
                                            && column.known().anyMatch(x -> x != Math.rint(x)))))) {
                codes.add(code);
            }
        }
        return codes;
    }
    /**
     * Whether a code lies where no value does: below 0 in a column without negative values, or far beyond their range.
     */
    private static boolean standsApart(double code, DoubleSummaryStatistics rest) {
        double range = rest.getMax() - rest.getMin();
        return rest.getCount() >= FEWEST_VALUES
                && (code < 0
                        ? rest.getMin() >= 0 || rest.getMin() - code > range
                        : code - rest.getMax() > RANGES_ABOVE * range && code > 2 * rest.getMax());
    }
}
