package org.archimax.internal.fit.diagnostics;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.fit.Observations;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Ranks;
import org.archimax.numerics.Student;

/**
 * Warns where the rows are not what a fit assumes: independent draws from one distribution, whose gaps fall at random.
 */
public final class RowChecks {
    /** The chance of a false warning of each kind, over all columns. */
    private static final double FALSE_ALARM = 0.001;

    /** A weaker rank correlation is not worth a warning, however many rows prove it. */
    private static final double NOTABLE = 0.1;

    /** Prices follow the row before at least this closely, and their logs wander: n (1 − ρ) stays below 25 in 99% of random walks (Dickey and Fuller 1979). */
    private static final double PRICE_LIKE = 0.8;

    private static final double RANDOM_WALK = 25;
    /** A total may be off by this share in each row, for rounding, and be wrong in this share of the rows. */
    private static final double ROUNDING = 0.005;

    private static final double WRONG_TOTALS = 0.05;
    /** In a wider table, a total is looked for only as the sum of all other columns. */
    private static final int MAX_SUBSET_COLUMNS = 10;
    /** No accident adds up in this many rows. */
    private static final int TOTAL_ROWS = 100;

    /** The most rows that the checks look at, spread evenly over the table, and the fewest that they need. */
    private static final int MAX_ROWS = 20_000;

    private static final int MIN_ROWS = 15;

    /** The number of other columns that the gaps of each column are held against. */
    private static final int MAX_GAP_COLUMNS = 50;

    private RowChecks() {}

    /** Checks a table in its own order of rows. */
    public static void warn(Observations table, Workers workers, Consumer<String> warnings) {
        checkOrder(table, workers, warnings);
        checkGaps(table, workers, warnings);
        checkTotals(table.complete(), warnings);
    }

    private static void checkTotals(Observations table, Consumer<String> warnings) {
        List<String> names = table.names();
        int d = names.size();
        int[] rows = spread(table.rows());
        for (int total = 0; total < d && rows.length >= MIN_ROWS; total++) {
            int column = total;
            int[] others = IntStream.range(0, d).filter(j -> j != column).toArray();
            (d > MAX_SUBSET_COLUMNS
                            ? Stream.of(others)
                            : IntStream.range(0, 1 << others.length)
                                    .mapToObj(set -> IntStream.range(0, others.length)
                                            .filter(k -> (set >> k & 1) == 1)
                                            .map(k -> others[k])
                                            .toArray()))
                    .filter(parts -> parts.length > 1 && addUp(table, rows, parts, column))
                    .findFirst()
                    .ifPresent(
                            parts -> warnings.accept(
                                    Names.quote(names.get(column)) + " is the sum of "
                                            + Names.list(Arrays.stream(parts)
                                                    .mapToObj(names::get)
                                                    .toList())
                                            + ". No copula here can hold it to that, and a sum of all columns counts it twice. Leave it out"));
        }
    }

    private static boolean addUp(Observations table, int[] rows, int[] parts, int total) {
        // Rows of zeros add up in any table, and so prove nothing.
        int[] telling = Arrays.stream(rows)
                .filter(i -> table.cell(i, total).lower() != 0)
                .limit(TOTAL_ROWS)
                .toArray();
        return telling.length >= MIN_ROWS
                && Arrays.stream(telling)
                        .filter(i -> !(Math.abs(Arrays.stream(parts)
                                                        .mapToDouble(j ->
                                                                table.cell(i, j).lower())
                                                        .sum()
                                                / table.cell(i, total).lower()
                                        - 1)
                                <= ROUNDING))
                        .skip((long) (WRONG_TOTALS * telling.length))
                        .findAny()
                        .isEmpty();
    }

    /** A column's rank correlation with the row before and with the row's number, each 0 unless it is clear. */
    private record Order(boolean sorted, double serial, double trend, boolean wanders) {}

    private static int[] spread(int count) {
        return IntStream.range(0, Math.min(count, MAX_ROWS))
                .map(k -> (int) ((long) k * count / Math.min(count, MAX_ROWS)))
                .toArray();
    }

    /** Spearman's rho if it is notable and beyond chance among all the tests, and otherwise 0. */
    private static double clearCorrelation(double[] x, double[] y, long tests) {
        double rho = x.length < MIN_ROWS ? 0 : new Ranks(x).spearmanRho(new Ranks(y));
        return Math.abs(rho) > Math.max(NOTABLE, -Student.normalQuantile(FALSE_ALARM / 2 / tests) / Math.sqrt(x.length))
                ? rho
                : 0;
    }

    private static Order order(double[] column, int columns) {
        double[] values = Arrays.stream(column).filter(x -> !Double.isNaN(x)).toArray();
        int[] rows = spread(Math.max(0, values.length - 1));
        double[] before = ArrayPicks.of(values, rows);
        boolean sorted = values.length >= MIN_ROWS
                && IntStream.of(1, -1)
                        .anyMatch(sign -> IntStream.range(1, values.length)
                                .allMatch(i -> sign * (values[i] - values[i - 1]) >= 0));
        return new Order(
                sorted,
                clearCorrelation(
                        before,
                        Arrays.stream(rows).mapToDouble(i -> values[i + 1]).toArray(),
                        columns),
                clearCorrelation(before, Arrays.stream(rows).asDoubleStream().toArray(), columns),
                wanders(Arrays.stream(values).map(Math::log).toArray()));
    }

    /** The squared steps add up to 2 n (1 − ρ) variances. The logs of values that are not all positive never wander. */
    private static boolean wanders(double[] logs) {
        return IntStream.range(1, logs.length)
                        .mapToDouble(i -> Math.pow(logs[i] - logs[i - 1], 2))
                        .sum()
                < 2 * RANDOM_WALK * StatUtils.variance(logs);
    }

    private static void checkOrder(Observations table, Workers workers, Consumer<String> warnings) {
        List<String> names = table.names();
        List<Order> orders =
                workers.quiet().map("", names.size(), j -> order(table.column(names.get(j)), names.size()));
        Function<Predicate<Order>, List<String>> where = applies -> IntStream.range(0, names.size())
                .filter(j -> applies.test(orders.get(j)))
                .mapToObj(names::get)
                .toList();
        List<String> sorted = where.apply(Order::sorted);
        Predicate<Order> priceLike = order -> order.wanders && order.serial > PRICE_LIKE;
        if (!sorted.isEmpty()) {
            warnings.accept(
                    "the rows are sorted by " + Names.list(sorted)
                            + ". If that order is time, this is a trend, and the fit takes it for dependence; otherwise it does no harm");
            return;
        }
        List<String> prices = where.apply(priceLike);
        List<String> serial = where.apply(order -> order.serial != 0 && !priceLike.test(order));
        List<String> trends = where.apply(order -> order.trend != 0 && !priceLike.test(order));
        if (!prices.isEmpty()) {
            warnings.accept(
                    "strong serial dependence in " + Names.list(prices)
                            + ": the values wander without returning to a level. Such columns look dependent even when they are not. Fit their changes; for prices, give --log-returns");
        }
        if (!serial.isEmpty()) {
            double strongest = orders.stream()
                    .filter(priceLike.negate())
                    .mapToDouble(order -> Math.abs(order.serial))
                    .max()
                    .orElseThrow();
            warnings.accept("serial dependence in " + Names.list(serial) + ", with a rank correlation of up to "
                    + Decimal.rounded(strongest, 2)
                    + " between neighbouring rows. The fit takes rows as independent, so its errors are too small. "
                    + (strongest > PRICE_LIKE
                            ? "Keep one row for each event, such as the peak of a storm, and take out any season"
                            : "Thin the rows, or fit the residuals of a time-series model"));
        }
        if (!trends.isEmpty()) {
            warnings.accept("a trend along the rows in " + Names.list(trends)
                    + ". Trends in several columns look like dependence. Remove them first");
        }
    }

    private static void checkGaps(Observations table, Workers workers, Consumer<String> warnings) {
        List<String> names = table.names();
        int[] rows = spread(table.rows());
        int others = Math.min(names.size(), MAX_GAP_COLUMNS);
        List<String> informative = workers
                .quiet()
                .<Optional<String>>map("", names.size(), j -> {
                    if (Arrays.stream(rows)
                                    .filter(i -> table.cell(i, j).isMissing())
                                    .count()
                            < MIN_ROWS) {
                        return Optional.empty();
                    }
                    double[] correlations = IntStream.range(0, others)
                            .mapToDouble(other -> {
                                int[] known = Arrays.stream(rows)
                                        .filter(i -> table.cell(i, other).isValue())
                                        .toArray();
                                return clearCorrelation(
                                        Arrays.stream(known)
                                                .mapToDouble(
                                                        i -> table.cell(i, j).isMissing() ? 1 : 0)
                                                .toArray(),
                                        Arrays.stream(known)
                                                .mapToDouble(i ->
                                                        table.cell(i, other).lower())
                                                .toArray(),
                                        (long) others * names.size());
                            })
                            .toArray();
                    return IntStream.range(0, others)
                            .boxed()
                            .filter(other -> correlations[other] != 0)
                            .max(Comparator.comparingDouble(other -> Math.abs(correlations[other])))
                            .map(other -> names.get(j) + " when " + names.get(other) + " is "
                                    + (correlations[other] > 0 ? "high" : "low"));
                })
                .stream()
                .flatMap(Optional::stream)
                .toList();
        if (!informative.isEmpty()) {
            warnings.accept(
                    "values are not missing at random; they are more often missing in " + Names.list(informative)
                            + ". The margin of such a column, and its dependence on the others, may be biased");
        }
    }
}
