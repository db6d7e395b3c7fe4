package org.archimax.io;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/**
 * The rule that finds rows of totals, subtotals, means and the like. Such a row equals its statistic in every column,
 * more closely than chance allows. A label such as "total" lowers the evidence that is needed.
 */
final class Totals {
    /**
     * The probability of a match below which a row is a summary: with a label that says so, and without one, where
     * every row is tried.
     */
    private static final double RARE_IF_NAMED = 0.01;

    private static final double RARE = 1e-7;

    /** A row that is called a summary may have been rounded more than the data, by up to this share. */
    private static final double COARSE_ROUNDING = 2e-3;

    /** The number of first values that show a column's last digit and its spread. */
    private static final int SAMPLE = 200;

    private final List<Variable> variables;
    private final BitSet named = new BitSet();
    private final BitSet found = new BitSet();
    private final BitSet doubtful = new BitSet();

    /** A numeric column with the size of its last digit and its interquartile range. */
    private record Variable(Column column, double digit, double spread) {
        static Variable of(Column column) {
            double[] x = column.known()
                    .filter(Double::isFinite)
                    .limit(SAMPLE)
                    .sorted()
                    .toArray();
            int decimals = Arrays.stream(x)
                    .mapToInt(value ->
                            BigDecimal.valueOf(value).stripTrailingZeros().scale())
                    .reduce(0, Math::max);
            return new Variable(
                    column, Math.pow(10, -decimals), x.length == 0 ? 0 : x[3 * x.length / 4] - x[x.length / 4]);
        }
    }

    /** Finds the summaries among the rows that are not yet left out. */
    Totals(List<Column> columns, int rows, BitSet leftOut) {
        variables = columns.stream()
                .filter(column -> column.numbers > 2 && !column.isText())
                .map(Variable::of)
                .toList();
        columns.stream().limit(2).forEach(column -> named.or(column.summaryRows));
        int[] order = IntStream.range(0, rows).filter(i -> !leftOut.get(i)).toArray();
        scan(order);
        // Some programs put each total above its rows.
        scan(IntStream.range(0, order.length)
                .map(k -> order[order.length - 1 - k])
                .filter(i -> !found.get(i))
                .toArray());
        doubtful.andNot(found);
    }

    /** The rows that sum up others. */
    BitSet found() {
        return found;
    }

    /** The rows at either end that are called a summary, or equal one in half of the columns, and are kept. */
    BitSet doubtful() {
        return doubtful;
    }

    /**
     * Holds each row against the rows since the last summary, since the last summary of summaries, and since the start.
     */
    private void scan(int[] order) {
        Run[] runs = {new Run(order, 0), new Run(order, 0), new Run(order, 0)};
        for (int k = 0; k < order.length; k++) {
            for (int level = 0; level < (found.isEmpty() ? 1 : runs.length) && !found.get(order[k]); level++) {
                if (runs[level].isSummedUpAt(k)) {
                    found.set(order[k]);
                    runs[1] = level > 0 ? new Run(order, k + 1) : runs[1];
                }
            }
            runs[0] = k > 0 && found.get(order[k - 1]) && !found.get(order[k]) ? new Run(order, k) : runs[0];
        }
    }

    /**
     * The data rows from some place on. A column is added up only as far as it is needed, and most rows differ in the
     * first.
     */
    private final class Run {
        private final int[] order;
        private final int from;
        private final int[] next = new int[variables.size()];
        private final DoubleSummaryStatistics[] sums = new DoubleSummaryStatistics[variables.size()];

        Run(int[] order, int from) {
            this.order = order;
            this.from = from;
            Arrays.fill(next, from);
            Arrays.setAll(sums, c -> new DoubleSummaryStatistics());
        }

        private DoubleSummaryStatistics before(int k, int c) {
            double[] values = variables.get(c).column.values;
            DoubleSummaryStatistics sum = sums[c];
            for (int place = next[c]; place < k; place++) {
                if (!Double.isNaN(values[order[place]]) && !found.get(order[place])) {
                    sum.accept(values[order[place]]);
                }
            }
            next[c] = k;
            return sum;
        }

        boolean isSummedUpAt(int k) {
            boolean isNamed = named.get(order[k]);
            boolean last = k == order.length - 1;
            if (isNamed && last) {
                doubtful.set(order[k]);
            }
            return k > from + 1
                    && (matches(k, c -> before(k, c).getSum())
                            || ((isNamed || last || found.get(order[k - 1]))
                                    && matches(k, c -> before(k, c).getAverage()))
                            || (isNamed && order.length - k < SAMPLE && matchesOtherStatistic(k)));
        }

        /** Ties and limits make a row equal a minimum or a maximum, so these count only under a label. */
        private boolean matchesOtherStatistic(int k) {
            List<DescriptiveStatistics> all = variables.stream()
                    .map(variable -> new DescriptiveStatistics(Arrays.stream(order, from, k)
                            .filter(i -> !found.get(i))
                            .mapToDouble(i -> variable.column.values[i])
                            .filter(Double::isFinite)
                            .toArray()))
                    .toList();
            return Stream.<ToDoubleFunction<DescriptiveStatistics>>of(
                            DescriptiveStatistics::getMin,
                            DescriptiveStatistics::getMax,
                            DescriptiveStatistics::getN,
                            DescriptiveStatistics::getStandardDeviation,
                            x -> x.getPercentile(50))
                    .anyMatch(statistic -> matches(k, c -> statistic.applyAsDouble(all.get(c))));
        }

        private boolean matches(int k, IntToDoubleFunction statistic) {
            boolean isNamed = named.get(order[k]);
            int agreeing = 0;
            int differing = 0;
            double probability = 1;
            // A labelled or last row is doubtful even if only half of its columns agree.
            int mayDiffer = isNamed || k == order.length - 1 ? sums.length / 2 : 0;
            for (int c = 0; c < sums.length && differing <= mayDiffer; c++) {
                Variable variable = variables.get(c);
                DoubleSummaryStatistics run = before(k, c);
                double x = variable.column.values[order[k]];
                double gap = Math.abs(x - statistic.applyAsDouble(c));
                if (gap
                        <= variable.digit * Math.sqrt((double) run.getCount())
                                + (isNamed ? COARSE_ROUNDING : 1e-12) * Math.abs(x)) {
                    // Beyond the largest value m, even a Pareto tail of index 1 has a density of only m / x².
                    double largest = Math.max(run.getMax(), -run.getMin());
                    double scale = Math.abs(x) > largest && largest > 0 ? x * x / largest : variable.spread;
                    // A sum that is one value and some zeros only shows that a row was repeated.
                    boolean repeats = !isNamed && (x == run.getMax() || x == run.getMin());
                    probability *= repeats ? 1 : Math.min(1, (2 * gap + variable.digit) / scale);
                    agreeing++;
                } else if (!Double.isNaN(x)) {
                    differing++;
                }
            }
            boolean mostAgree = agreeing >= differing
                    && (isNamed ? probability < RARE_IF_NAMED : agreeing > 1 && probability < RARE);
            if (mostAgree) {
                doubtful.set(order[k]);
            }
            return mostAgree && (isNamed || differing == 0);
        }
    }
}
