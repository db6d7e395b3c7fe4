package org.archimax.io;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.archimax.numerics.Matrices;

/**
 * The rule that finds rows of totals, subtotals, means and the like, from their values. A label that looks unlike the
 * others only lowers the evidence that is needed.
 */
final class Totals {
    /** So many numeric columns are evidence enough. */
    private static final int COLUMNS = 8;
    /**
     * What is known of a row before its values are compared. It is a summary if chance would match them more rarely
     * than the number here.
     */
    private enum Suspicion {
        NONE(1e-8),
        OUTLIER_OR_NEXT_TO_SUMMARY(1e-3),
        ODD_LABEL(0.02);
        final double chance;

        Suspicion(double chance) {
            this.chance = chance;
        }
    }
    /** A sum of so many rows is usually an outlier too. */
    private static final int LONG_SUM = 8;
    /** An odd row may have been rounded more than the data, by up to this share. */
    private static final double COARSE_ROUNDING = 2e-3;

    private static final int MAX_DECIMALS = 12;
    private final List<Column> numeric;
    private final double[] lastDigits;
    private final int rows;
    /** The rows whose label looks unlike the others. */
    private final BitSet odd = new BitSet();
    /** The rows whose label is a word such as "total". */
    private final BitSet named = new BitSet();

    private final BitSet found = new BitSet();

    private Totals(List<Column> columns, int rows) {
        this.rows = rows;
        numeric = columns.stream()
                .filter(column -> column.numbers > 2 && !column.isText())
                .limit(COLUMNS)
                .toList();
        lastDigits = numeric.stream().mapToDouble(Totals::lastDigit).toArray();
        columns.stream()
                .filter(column -> column.isText()
                        || (column.index == 0
                                && (column.words > 0
                                        || (column.numbers < rows
                                                && column.known().allMatch(x -> x == Math.rint(x))))))
                .limit(2)
                .forEach(this::markOddLabels);
    }
    /** The rows that sum up others. Those that are already left out play no part. */
    static BitSet in(List<Column> columns, int rows, BitSet leftOut) {
        Totals totals = new Totals(columns, rows);
        int[] order = IntStream.range(0, rows).filter(i -> !leftOut.get(i)).toArray();
        totals.scan(order);
        // Some programs put each total above its rows.
        totals.scan(IntStream.range(0, order.length)
                .map(k -> order[order.length - 1 - k])
                .filter(i -> !totals.found.get(i))
                .toArray());
        totals.scanFooter(order);
        return totals.found;
    }
    /** The size of the last digit that the first numbers of a column have. */
    private static double lastDigit(Column column) {
        return Math.pow(
                10,
                -column.known()
                        .limit(100)
                        .filter(Double::isFinite)
                        .mapToInt(x -> Math.min(
                                MAX_DECIMALS,
                                BigDecimal.valueOf(x).stripTrailingZeros().scale()))
                        .filter(scale -> scale > 0)
                        .max()
                        .orElse(0));
    }

    private void markOddLabels(Column column) {
        Map<Column.Look, Integer> counts = new EnumMap<>(Column.Look.class);
        IntStream.range(0, rows).forEach(i -> counts.merge(column.look(i), 1, Integer::sum));
        int usual = Collections.max(counts.values());
        for (int i = 0; i < rows; i++) {
            named.set(i, named.get(i) || column.look(i) == Column.Look.TOTAL);
            odd.set(i, odd.get(i) || named.get(i) || counts.getOrDefault(column.look(i), 0) < usual);
        }
    }
    /** The count, the sum and the size of some rows' values in each column. */
    private final class Run {
        final int[] count = new int[numeric.size()];
        final double[] sum = new double[numeric.size()];
        final double[] largest = new double[numeric.size()];

        void add(int row) {
            for (int c = 0; c < count.length; c++) {
                double x = numeric.get(c).values[row];
                if (!Double.isNaN(x)) {
                    count[c]++;
                    sum[c] += x;
                    largest[c] = Math.max(largest[c], Math.abs(x));
                }
            }
        }

        boolean isSummedUpBy(int row, boolean afterSummary, boolean last) {
            boolean outlier = true;
            boolean near = false;
            for (int c = 0; c < count.length; c++) {
                double x = numeric.get(c).values[row];
                boolean close = count[c] > 1
                        && Math.abs(x - sum[c]) <= lastDigits[c] * count[c] + COARSE_ROUNDING * Math.abs(x);
                near |= close;
                outlier &= !close || (count[c] >= LONG_SUM && Math.abs(x) > 2 * largest[c]);
            }
            return (near
                            && matches(
                                    row,
                                    c -> count[c] > 1 ? sum[c] : Double.NaN,
                                    c -> Math.sqrt(count[c]),
                                    c -> Math.max(largest[c], Math.abs(sum[c])),
                                    suspicion(row, outlier || afterSummary)))
                    || ((afterSummary || last || odd.get(row))
                            && matches(
                                    row,
                                    c -> count[c] > 1 ? sum[c] / count[c] : Double.NaN,
                                    c -> 1,
                                    c -> spread(c, row),
                                    suspicion(row, afterSummary)));
        }
    }

    private Suspicion suspicion(int row, boolean standsOut) {
        return odd.get(row) ? Suspicion.ODD_LABEL : standsOut ? Suspicion.OUTLIER_OR_NEXT_TO_SUMMARY : Suspicion.NONE;
    }
    /**
     * The range of the smaller values near a row, which is the scale on which it could match a mean by chance. The
     * larger ones are left out, because they may be totals.
     */
    private double spread(int c, int row) {
        DoubleSummaryStatistics near = Arrays.stream(
                        numeric.get(c).values, Math.max(0, row - LONG_SUM), Math.min(rows, row + LONG_SUM))
                .filter(Double::isFinite)
                .sorted()
                .limit(LONG_SUM / 2 + 2)
                .summaryStatistics();
        return near.getMax() - near.getMin();
    }
    /**
     * Whether half or more of a row's values equal a statistic, within so many last digits, and more closely than
     * chance would on a scale.
     */
    private boolean matches(
            int row,
            IntToDoubleFunction statistic,
            IntToDoubleFunction digits,
            IntToDoubleFunction scale,
            Suspicion suspicion) {
        boolean lenient = suspicion == Suspicion.ODD_LABEL;
        int agreeing = 0;
        double chance = 1;
        int balance = 0;
        for (int c = 0; c < lastDigits.length; c++) {
            double x = numeric.get(c).values[row];
            double gap = Math.abs(x - statistic.applyAsDouble(c));
            boolean equal =
                    gap <= lastDigits[c] * digits.applyAsDouble(c) + (lenient ? COARSE_ROUNDING : 1e-12) * Math.abs(x);
            chance *= equal ? Math.min(1, (2 * gap + lastDigits[c]) / scale.applyAsDouble(c)) : 1;
            agreeing += equal ? 1 : 0;
            balance += equal ? 1 : Double.isNaN(gap) ? 0 : -1;
        }
        return balance >= 0 && (lenient || agreeing > 1) && chance < suspicion.chance;
    }
    /**
     * Holds each row against the rows since the last summary, the rows since the summary of summaries before that, and
     * all rows so far.
     */
    private void scan(int[] order) {
        Run[] runs = {new Run(), new Run(), new Run()};
        boolean afterSummary = false;
        for (int k = 0; k < order.length; k++) {
            int row = order[k];

            int level = 0;
            int levels = found.isEmpty() ? 1 : runs.length;
            while (level < levels && !runs[level].isSummedUpBy(row, afterSummary, k == order.length - 1)) {
                level++;
            }
            if (level < levels) {
                found.set(row);
                runs[1] = level > 0 ? new Run() : runs[1];
            } else {
                runs[0] = afterSummary ? new Run() : runs[0];
                for (Run run : runs) {
                    run.add(row);
                }
            }
            afterSummary = level < levels;
        }
    }
    /**
     * Among the oddly labelled rows at the end, finds the first that is a summary, by its label or by its values, and
     * takes it with all that follow.
     */
    private void scanFooter(int[] order) {
        int first = order.length;
        while (first > 0 && (odd.get(order[first - 1]) || found.get(order[first - 1]))) {
            first--;
        }
        if (first == order.length || first < 2) {
            return;
        }
        int[] data = Arrays.stream(order, 0, first).filter(i -> !found.get(i)).toArray();
        List<double[]> sorted = numeric.stream()
                .map(column -> Arrays.stream(data)
                        .mapToDouble(i -> column.values[i])
                        .filter(Double::isFinite)
                        .sorted()
                        .toArray())
                .toList();
        List<ToDoubleFunction<double[]>> statistics = List.of(
                x -> x[0],
                x -> x[x.length - 1],
                x -> (x[x.length / 2] + x[(x.length - 1) / 2]) / 2,
                x -> x.length,
                x -> Math.sqrt(Matrices.covariance(new double[][] {x})[0][0]));
        boolean any = false;
        for (int k = first; k < order.length; k++) {
            int row = order[k];
            any |= found.get(row)
                    || named.get(row)
                    || statistics.stream()
                            .anyMatch(statistic -> matches(
                                    row,
                                    c -> sorted.get(c).length < 2 ? Double.NaN : statistic.applyAsDouble(sorted.get(c)),
                                    c -> 1,
                                    c -> sorted.get(c)[sorted.get(c).length - 1] - sorted.get(c)[0],
                                    Suspicion.ODD_LABEL));
            found.set(row, any);
        }
    }
}
