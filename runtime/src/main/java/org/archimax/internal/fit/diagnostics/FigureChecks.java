package org.archimax.internal.fit.diagnostics;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.archimax.fit.FigureCheck;
import org.archimax.fit.FitOptions;
import org.archimax.fit.Observations;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.fit.data.ColumnCells;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.internal.fit.search.Simulator;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.sampling.ParallelSampler;
import org.archimax.internal.work.Workers;
import org.archimax.model.Fitted;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Vectors;

/**
 * Compares the figures that users will ask of a model with those of the data: the quantiles of the sum, and how often
 * several variables are extreme in one row. Under the model, the number of rows beyond a quantile, and that of extreme
 * rows, are binomial. That gives the acceptance range of each figure.
 */
public final class FigureChecks {
    /**
     * The probability of a false alarm, shared among all checks. It leaves room below 5% for the warnings about pairs.
     */
    private static final double FALSE_ALARM = 0.03;

    /** A rate that is off by less than this factor is not reported, even if the difference is significant. */
    private static final double NOTABLE_RATIO = 1.25;

    /** The shares of the rows in the tails that are checked, where such a tail holds at least 10 rows. */
    private static final double[] SHARES = {0.05, 0.01, 0.001};

    private static final int MIN_TAIL_ROWS = 10;

    /** With these batches, the simulation has 400 rows in a 5% tail. */
    private static final int FEWEST_BATCHES = 4;

    public final List<FigureCheck> checks = new ArrayList<>();
    public final List<Fitted.Miss> misses = new ArrayList<>();
    private final List<Figure> figures = new ArrayList<>();

    private final Observations table;
    private final RowWeights weights;

    /** The complete rows, each as often as its weight says, and the model's rows on the unit cube, by column. */
    private final int[] rows;

    private final double[][] simulated;
    private final double effectiveRows;

    /** The size of a binomial sample whose variance is that of the data and of the simulation together. */
    private final double trials;

    /** One figure, which becomes a check once the probability of a false alarm is known. */
    private record Figure(boolean upper, boolean ofSum, DoubleFunction<FigureCheck> check) {}

    /**
     * Checks a model with its margins. One that cannot be sampled, and a table with few complete rows, get no checks.
     */
    public FigureChecks(CompiledModel model, Observations data, FitOptions options, Workers workers) {
        table = data.complete();
        weights = RowWeights.of(table);
        effectiveRows = weights.total;
        boolean possible = effectiveRows * SHARES[0] >= MIN_TAIL_ROWS
                && Simulator.obstacle(model).isEmpty();
        double wanted =
                Math.min(Tuning.SIMULATED_ROWS_PER_ROW * effectiveRows, Tuning.SIMULATED_VALUES / model.dimension);
        int drawn = Simulator.BATCH_ROWS * (int) Math.max(FEWEST_BATCHES, wanted / Simulator.BATCH_ROWS);
        simulated = new double[model.dimension][possible ? drawn : 0];
        trials = 1 / (1 / effectiveRows + 1.0 / drawn);
        rows = possible ? weights.expand() : new int[0];
        if (!possible) {
            return;
        }
        new ParallelSampler(new Simulator(model.copula(model.flipped)).sampler(), workers.quiet())
                .fill(simulated, 0, options.seed());
        Optional<double[][]> sums = sums(model);
        for (boolean upper : options.tail().isPresent() ? List.of(!options.lowerTail()) : List.of(true, false)) {
            for (double share : SHARES) {
                if (share * effectiveRows >= MIN_TAIL_ROWS
                        && 1 - share >= options.tail().orElse(0)) {
                    sums.ifPresent(
                            both -> figures.add(new Figure(upper, true, alarm -> quantile(both, upper, share, alarm))));
                    addJointExtremes(upper, share);
                }
            }
        }
        figures.forEach(figure -> checks.add(figure.check.apply(FALSE_ALARM / figures.size() / 2)));
        Stream.of(true, false).forEach(upper -> noteMiss(upper, model, options));
    }

    private void noteMiss(boolean upper, CompiledModel model, FitOptions options) {
        int[] missed = Vectors.where(checks.size(), k -> checks.get(k).missed() && figures.get(k).upper == upper);
        if (missed.length > 0) {
            boolean parametric =
                    Iterables.any(model.describe().margins().values(), margin -> margin.quantiles().length == 0);
            String other = options.template().isPresent() ? "The automatic fit" : "A higher level of the tail";
            String remedy = parametric && Arrays.stream(missed).allMatch(k -> figures.get(k).ofSum)
                    ? "FitOptions.withMargins(empirical-gpd)"
                    : options.tail().isEmpty() ? "FitOptions.with" + (upper ? "Upper" : "Lower") + "Tail(0.9)" : other;
            FigureCheck first = checks.get(missed[0]);
            String text = "misses " + first.figure() + ": the data have " + Decimal.rounded(first.observed(), 3)
                    + ", and it gives " + Decimal.rounded(first.expected(), 3) + ". " + remedy + " may correct that";
            misses.add(new Fitted.Miss(upper ? Fitted.Side.UPPER : Fitted.Side.LOWER, model.names, text));
        }
    }

    /** The sorted sums of the data and of the model, if every cell is a value and every variable has a margin. */
    private Optional<double[][]> sums(CompiledModel model) {
        double[][] sums = {new double[rows.length], new double[simulated[0].length]};
        for (int j = 0; j < model.dimension; j++) {
            ColumnCells cells = ColumnCells.of(table, j, rows, weights);
            if (model.margins[j] == null || !cells.allValues()) {
                return Optional.empty();
            }
            double[] values = simulated[j].clone();
            model.margins[j].quantiles(values, values.length);
            Vectors.add(sums[0], 1, cells.lower());
            Vectors.add(sums[1], 1, values);
        }
        Arrays.stream(sums).forEach(Arrays::sort);
        return Optional.of(sums);
    }

    private static double beyond(double[] sorted, boolean upper, double share) {
        int k = (int) Math.min(sorted.length - 1, share * sorted.length);
        return sorted[upper ? sorted.length - 1 - k : k];
    }

    /** The share of the model's rows beyond a sample quantile has a beta law. */
    private FigureCheck quantile(double[][] sums, boolean upper, double share, double alarm) {
        BetaDistribution shares = BetaDistribution.of(share * trials + 0.5, (1 - share) * trials);
        double least = shares.inverseCumulativeProbability(alarm);
        double most = shares.inverseSurvivalProbability(alarm);
        double value = beyond(sums[0], upper, share);
        double outer = beyond(sums[1], upper, Math.min(least, share / NOTABLE_RATIO));
        double inner = beyond(sums[1], upper, Math.max(most, share * NOTABLE_RATIO));
        String name = "the " + Decimal.rounded(100 * (upper ? 1 - share : share), 6) + "% quantile of the sum";
        double low = beyond(sums[1], upper, upper ? most : least);
        double high = beyond(sums[1], upper, upper ? least : most);
        return new FigureCheck(
                name, value, beyond(sums[1], upper, share), low, high, (value - outer) * (value - inner) > 0);
    }

    /**
     * The rows in which two, half or all of the variables lie in a tail. There are none if some cell straddles the
     * start of its tail.
     */
    private void addJointExtremes(boolean upper, double share) {
        int n = rows.length;
        int[] observed = new int[n];
        int[] drawn = new int[simulated[0].length];
        int reached = 0;
        for (int j = 0; j < simulated.length; j++) {
            ColumnCells plain = ColumnCells.of(table, j, rows, weights);
            ColumnCells cells = upper ? plain : plain.negated();
            double start = beyond(Arrays.stream(cells.upper()).sorted().toArray(), true, share);
            int[] extreme = Vectors.where(n, i -> cells.upper()[i] > start);
            if (Double.isInfinite(start) || Arrays.stream(extreme).anyMatch(i -> cells.lower()[i] < start)) {
                return;
            }
            Arrays.stream(extreme).forEach(i -> observed[i]++);
            for (int i = 0; i < drawn.length; i++) {
                drawn[i] += (upper ? 1 - simulated[j][i] : simulated[j][i]) * n < extreme.length ? 1 : 0;
            }
            reached += extreme.length > 0 ? 1 : 0;
        }
        for (int k : new TreeSet<>(List.of(2, (reached + 1) / 2, reached)).subSet(2, Math.max(2, reached + 1))) {
            String name = "the number of rows with "
                    + (k < simulated.length ? "at least " + k : k == 2 ? "both" : "all") + " variables in their "
                    + (upper ? "highest " : "lowest ") + Decimal.rounded(100 * share, 6) + "%";
            figures.add(new Figure(upper, false, alarm -> frequency(name, rate(observed, k), rate(drawn, k), alarm)));
        }
    }

    private static double rate(int[] counts, int least) {
        return Vectors.where(counts.length, i -> counts[i] >= least).length / (double) counts.length;
    }

    /** An event that the simulation never met is given one row of it, and one that it always met one row less. */
    private FigureCheck frequency(String name, double observed, double expected, double alarm) {
        double one = 1.0 / simulated[0].length;
        BinomialDistribution counts = BinomialDistribution.of((int) trials, Math.max(one, Math.min(1 - one, expected)));
        double low = counts.inverseCumulativeProbability(alarm) / Math.floor(trials);
        double high = counts.inverseSurvivalProbability(alarm) / Math.floor(trials);
        // The verdict uses the whole numbers that are shown, so a missed count never lies within its printed range.
        double count = Math.rint(effectiveRows * observed);
        double mean = effectiveRows * expected;
        double least = Math.floor(effectiveRows * low);
        double most = Math.ceil(effectiveRows * high);
        boolean missed = count < Math.min(least, mean / NOTABLE_RATIO) || count > Math.max(most, mean * NOTABLE_RATIO);
        return new FigureCheck(name, count, mean, least, most, missed);
    }
}
