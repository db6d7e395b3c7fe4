package org.archimax.internal.fit.diagnostics;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.fit.Observations;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.model.Fitted;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Ranks;
import org.archimax.numerics.Student;
import org.archimax.numerics.Vectors;

/**
 * Warns where the rows are not what a fit assumes: independent draws from one distribution, whose gaps fall at random.
 */
public final class RowChecks {
    /** The probability of a false warning of each kind, over all columns. */
    private static final double FALSE_ALARM = 0.001;

    /** A weaker rank correlation is not reported, even if it is significant. */
    private static final double NOTABLE = 0.1;

    /**
     * A column looks like prices if its autocorrelation ρ is at least this, and its logarithm passes for a random walk:
     * n (1 − ρ) stays below 25 in 99% of random walks (Dickey and Fuller 1979).
     */
    private static final double PRICE_LIKE = 0.8;

    private static final double RANDOM_WALK = 25;

    /**
     * A total may be off by this share in each row, for rounding, and be wrong in 5 of 100 rows. That many rows do not
     * add up by coincidence.
     */
    private static final double ROUNDING = 0.005;

    private static final double WRONG_TOTALS = 0.05;
    private static final int TOTAL_ROWS = 100;

    /** In a wider table, a total is looked for only as the sum of all other columns. */
    private static final int MAX_SUBSET_COLUMNS = 10;

    /** The fewest rows that a check needs, and the most columns that the gaps of a column are held against. */
    private static final int MIN_ROWS = 15;

    private static final int MAX_GAP_COLUMNS = 50;

    /**
     * A table of at most this many rows may hold annual maxima. Even a large trend is hard to prove in so few, so its
     * test has this higher level.
     */
    private static final int SHORT_RECORD = 200;

    private static final double FALSE_TREND = 0.02;

    public final List<String> warnings = new ArrayList<>();

    /** What a later answer of the model should repeat. */
    public final List<Fitted.Doubt> doubts = new ArrayList<>();

    /** A column's rank correlation with the row before and with the row's number, each 0 unless it is significant. */
    private record Order(String name, boolean sorted, double serial, double trend, boolean likePrices) {}

    /** Checks a table in its own order of rows. */
    public RowChecks(Observations table, Workers workers) {
        int d = table.names().size();
        checkOrder(workers.quiet().map("", d, j -> order(table, table.names().get(j))));
        List<String> gaps =
                Lists.newArrayList(Iterables.concat(workers.quiet().map("", d, j -> causeOfGaps(table, j))));
        if (!gaps.isEmpty()) {
            warnings.add("values are not missing at random; they are more often missing in " + Names.list(gaps)
                    + ". The margin of such a column, and its dependence on the others, may be biased");
        }
        Observations complete = table.complete();
        Vectors.list(d, j -> ofTotal(complete, j)).forEach(found -> found.ifPresent(warnings::add));
    }

    private static Optional<String> ofTotal(Observations table, int total) {
        List<String> names = table.names();
        int d = names.size();
        // Rows of zeros add up in any table, and so prove nothing.
        int[] rows = spread(table.rows())
                .filter(i -> table.cell(i, total).lower() != 0)
                .limit(TOTAL_ROWS)
                .toArray();
        for (int set = 0; set < (d > MAX_SUBSET_COLUMNS ? 1 : 1 << d) && rows.length >= MIN_ROWS; set++) {
            int bits = set;
            int[] parts = Vectors.where(d, j -> j != total && (d > MAX_SUBSET_COLUMNS || (bits >> j & 1) == 1));
            IntToDoubleFunction ratio =
                    i -> Vectors.sum(parts.length, k -> table.cell(i, parts[k]).lower())
                            / table.cell(i, total).lower();
            IntStream wrong = Arrays.stream(rows).filter(i -> !(Math.abs(ratio.applyAsDouble(i) - 1) <= ROUNDING));
            if (parts.length > 1
                    && wrong.skip((long) (WRONG_TOTALS * rows.length)).findAny().isEmpty()) {
                return Optional.of(
                        Names.quote(names.get(total)) + " is the sum of "
                                + Names.list(Lists.transform(Ints.asList(parts), names::get))
                                + ". No copula here can hold it to that, and a sum of all columns counts it twice. Leave it out");
            }
        }
        return Optional.empty();
    }

    /** The rows that the checks look at, spread evenly over the table. */
    private static IntStream spread(int count) {
        int kept = Math.min(count, Tuning.MAX_TAU_ROWS);
        return IntStream.range(0, kept).map(k -> (int) ((long) k * count / kept));
    }

    /** Spearman's rho of two functions of the row if it is notable and significant at some level, and otherwise 0. */
    private static double clearCorrelation(int[] rows, IntToDoubleFunction x, IntToDoubleFunction y, double level) {
        Function<IntToDoubleFunction, Ranks> ranks =
                of -> new Ranks(Vectors.of(rows.length, k -> of.applyAsDouble(rows[k])));
        double rho = rows.length < MIN_ROWS ? 0 : ranks.apply(x).spearmanRho(ranks.apply(y));
        double chance = -Student.normalQuantile(level / 2) / Math.sqrt(rows.length - 1.0);
        return Math.abs(rho) > Math.max(NOTABLE, chance) ? rho : 0;
    }

    private static Order order(Observations table, String name) {
        double[] x = Arrays.stream(table.column(name))
                .filter(value -> !Double.isNaN(value))
                .toArray();
        int steps = Math.max(0, x.length - 1);
        int[] rows = spread(steps).toArray();
        boolean turns = Vectors.any(steps, i -> x[i + 1] > x[i]) && Vectors.any(steps, i -> x[i + 1] < x[i]);
        // The squared steps add up to 2 n (1 − ρ) variances. Values that are not all positive are never taken for
        // prices.
        double[] logs = Vectors.map(x, Math::log);
        boolean wanders = Vectors.sum(steps, i -> Math.pow(logs[i + 1] - logs[i], 2))
                < 2 * RANDOM_WALK * StatUtils.variance(logs);
        double serial = clearCorrelation(
                rows, i -> x[i], i -> x[i + 1], FALSE_ALARM / table.names().size());
        double level = x.length <= SHORT_RECORD ? FALSE_TREND : FALSE_ALARM;
        double trend = clearCorrelation(
                spread(x.length).toArray(),
                i -> x[i],
                i -> i,
                level / table.names().size());
        return new Order(name, x.length >= MIN_ROWS && !turns, serial, trend, wanders && serial > PRICE_LIKE);
    }

    private void remember(List<Order> orders, Predicate<Order> applies, String text) {
        List<String> names = orders.stream().filter(applies).map(Order::name).toList();
        if (!names.isEmpty()) {
            doubts.add(Fitted.Doubt.ofMargins(Fitted.Side.ALL, names, text.formatted(Names.list(names))));
        }
    }

    private void checkOrder(List<Order> orders) {
        BiConsumer<Predicate<Order>, String> warn = (applies, text) -> {
            List<String> names =
                    orders.stream().filter(applies).map(Order::name).toList();
            warnings.addAll(names.isEmpty() ? names : List.of(text.formatted(Names.list(names))));
        };
        warn.accept(
                Order::sorted,
                "the rows are sorted by %s. If that order is time, this is a trend,"
                        + " and the fit takes it for dependence; otherwise it does no harm");
        if (warnings.isEmpty()) {
            warn.accept(
                    Order::likePrices,
                    "strong serial dependence in %s: the values wander without returning to a level."
                            + " Such columns look dependent even when they are not. Fit their changes; for prices, use Table.logReturns");
            double strongest = Doubles.max(
                    Vectors.of(orders.size(), j -> orders.get(j).likePrices ? 0 : Math.abs(orders.get(j).serial)));
            String remedy = strongest > PRICE_LIKE
                    ? "Keep one row for each event, such as the peak of a storm, and take out any season"
                    : "Thin the rows, or fit the residuals of a time-series model";
            String serial = "serial dependence in %s, with a rank correlation of up to " + Decimal.rounded(strongest, 2)
                    + " between neighbouring rows. The fit takes rows as independent, so its errors are too small. ";
            warn.accept(order -> order.serial != 0 && !order.likePrices, serial + remedy);
            String trend =
                    "a trend along the rows in %s. Trends in several columns look like dependence. Remove them first";
            warn.accept(order -> order.trend != 0 && !order.likePrices, trend);
            remember(
                    orders,
                    order -> order.serial != 0,
                    "the model was fitted to rows with serial dependence in %s. Its probabilities and"
                            + " return periods count rows, such as days, and not events. An event that lasts several rows counts several times, so"
                            + " events are rarer than the return periods say");
            remember(
                    orders,
                    order -> order.trend != 0,
                    "the model was fitted to rows with a trend in %s. It describes the record as a whole, and not its end or the future");
        }
    }

    /**
     * The column whose values are most strongly associated with the missingness of another, in words, if there is one.
     */
    private static List<String> causeOfGaps(Observations table, int j) {
        List<String> names = table.names();
        if (spread(table.rows()).filter(i -> table.cell(i, j).isMissing()).count() < MIN_ROWS) {
            return List.of();
        }
        int others = Math.min(names.size(), MAX_GAP_COLUMNS);
        double[] rho = Vectors.of(others, other -> {
            int[] known = spread(table.rows())
                    .filter(i -> table.cell(i, other).isValue())
                    .toArray();
            IntToDoubleFunction gap = i -> table.cell(i, j).isMissing() ? 1 : 0;
            return clearCorrelation(known, gap, i -> table.cell(i, other).lower(), FALSE_ALARM / others / names.size());
        });
        double largest = Doubles.max(rho) >= -Doubles.min(rho) ? Doubles.max(rho) : Doubles.min(rho);
        String cause = names.get(Doubles.indexOf(rho, largest));
        return largest == 0
                ? List.of()
                : List.of(names.get(j) + " when " + cause + " is " + (largest > 0 ? "high" : "low"));
    }
}
