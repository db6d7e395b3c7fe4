package org.archimax.internal.fit.diagnostics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.archimax.fit.FigureCheck;
import org.archimax.fit.FitOptions;
import org.archimax.fit.Observations;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.sampling.ParallelSampler;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.work.Workers;
import org.archimax.model.Fitted;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Decimal;
import org.archimax.result.Method;
import org.archimax.run.RandomSource;

/**
 * Holds the figures that users will ask of a model against the data: the quantiles of the sum, and how often several variables are extreme in one row.
 * Under the model, the number of rows beyond a quantile, and that of extreme rows, are binomial. That gives the range which chance allows.
 */
public final class FigureChecks {
    /** The chance of a false alarm, shared among all checks. It leaves room below 5% for the warnings about pairs. */
    private static final double FALSE_ALARM = 0.03;
    /** A rate that is off by less than this factor is no miss, however many rows prove it. */
    private static final double NOTABLE_RATIO = 1.25;
    /** The shares of the rows in the tails that are checked, where such a tail holds at least 10 rows. */
    private static final double[] SHARES = {0.05, 0.01, 0.001};

    private static final int MIN_TAIL_ROWS = 10;
    /** The simulation has ten rows for each of the data's, but at least 8,192 rows and otherwise at most this many values. */
    private static final double MOST_VALUES = 1e6;

    private static final int BATCH_ROWS = 2048;
    private static final int FEWEST_BATCHES = 4;

    public final List<FigureCheck> checks = new ArrayList<>();
    public final List<Fitted.Miss> misses = new ArrayList<>();

    private final CompiledModel model;
    private final Observations table;
    /** The complete rows, each as often as its weight says. */
    private final int[] rows;

    private final double effectiveRows;
    /** The model's rows on the unit cube, by column. */
    private final double[][] simulated;

    /** One figure, which becomes a check once the chance of a false alarm is known. */
    private record Figure(boolean upper, boolean ofSum, DoubleFunction<FigureCheck> check) {}

    /** Checks a model with its margins. One that cannot be sampled, and a table with few complete rows, get no checks. */
    public FigureChecks(CompiledModel model, Observations data, FitOptions options, Workers workers) {
        this.model = model;
        table = data.complete();
        RowWeights weights = RowWeights.of(table);
        effectiveRows = weights.total();
        boolean possible = effectiveRows * SHARES[0] >= MIN_TAIL_ROWS
                && Sampler.method(model, Sampler.DEFAULT_TRUNCATION).kind() != Method.Kind.UNAVAILABLE;
        rows = possible ? weights.expand() : new int[0];
        simulated = new double[model.dimension]
                [possible
                        ? BATCH_ROWS
                                * (int) Math.max(
                                        FEWEST_BATCHES,
                                        Math.min(10 * effectiveRows, MOST_VALUES / model.dimension) / BATCH_ROWS)
                        : 0];
        if (!possible) {
            return;
        }
        new ParallelSampler(
                        new Sampler(model.copula(model.flipped), RandomSource.standard(), Sampler.DEFAULT_TRUNCATION),
                        workers.quiet())
                .fill(simulated, 0, options.seed());
        List<Figure> figures = new ArrayList<>();
        Optional<double[][]> sums = sums();
        for (boolean upper : options.tail().isPresent() ? List.of(!options.lowerTail()) : List.of(true, false)) {
            for (double share : SHARES) {
                if (share * effectiveRows >= MIN_TAIL_ROWS
                        && 1 - share >= options.tail().orElse(0)) {
                    sums.ifPresent(both -> figures.add(
                            new Figure(upper, true, alarm -> quantile(both[0], both[1], upper, share, alarm))));
                    figures.addAll(jointExtremes(upper, share));
                }
            }
        }
        figures.forEach(figure -> checks.add(figure.check.apply(FALSE_ALARM / figures.size() / 2)));
        for (boolean upper : List.of(true, false)) {
            int[] missed = IntStream.range(0, checks.size())
                    .filter(k -> checks.get(k).missed() && figures.get(k).upper == upper)
                    .toArray();
            if (missed.length > 0) {
                FigureCheck first = checks.get(missed[0]);
                misses.add(new Fitted.Miss(
                        upper ? Fitted.Side.UPPER : Fitted.Side.LOWER,
                        model.names,
                        "misses " + first.figure() + ": the data have " + Decimal.rounded(first.observed(), 3)
                                + ", and it gives " + Decimal.rounded(first.expected(), 3) + ". "
                                + remedy(upper, Arrays.stream(missed).allMatch(k -> figures.get(k).ofSum), options)));
            }
        }
    }

    private String remedy(boolean upper, boolean onlySums, FitOptions options) {
        boolean parametric =
                model.describe().margins().values().stream().anyMatch(margin -> margin.quantiles().length == 0);
        return (onlySums && parametric
                        ? "--margins empirical-gpd"
                        : options.tail().isEmpty()
                                ? "--tail 0.9" + (upper ? "" : " --lower")
                                : options.template().isPresent() ? "The automatic fit" : "A higher level of --tail")
                + " may mend that";
    }

    /** The sorted sums of the data and of the model, if every cell is a value and every variable has a margin. */
    private Optional<double[][]> sums() {
        double[] observed = new double[rows.length];
        double[] drawn = new double[simulated[0].length];
        for (int j = 0; j < model.dimension; j++) {
            MarginDistribution margin = model.margins[j];
            if (margin == null) {
                return Optional.empty();
            }
            double[] values = simulated[j].clone();
            margin.quantiles(values, values.length);
            Columns.add(drawn, values, drawn, drawn.length);
            Columns.add(observed, ArrayPicks.of(table.column(model.name(j)), rows), observed, rows.length);
        }
        Arrays.sort(observed);
        Arrays.sort(drawn);
        return Optional.of(new double[][] {observed, drawn}).filter(any -> !Double.isNaN(observed[rows.length - 1]));
    }

    /** The number of trials whose noise is that of the data and of the simulation together. */
    private double trials() {
        return 1 / (1 / effectiveRows + 1.0 / simulated[0].length);
    }

    private static double beyond(double[] sorted, boolean upper, double share) {
        int k = (int) Math.min(sorted.length - 1, share * sorted.length);
        return sorted[upper ? sorted.length - 1 - k : k];
    }

    /** The share of the model's rows beyond a sample quantile has a beta law. */
    private FigureCheck quantile(double[] observed, double[] drawn, boolean upper, double share, double alarm) {
        BetaDistribution shares = BetaDistribution.of(share * trials() + 0.5, (1 - share) * trials());
        double least = shares.inverseCumulativeProbability(alarm);
        double most = shares.inverseSurvivalProbability(alarm);
        double value = beyond(observed, upper, share);
        DoubleUnaryOperator at = tail -> beyond(drawn, upper, tail);
        return new FigureCheck(
                "the " + Decimal.rounded(100 * (upper ? 1 - share : share), 6) + "% quantile of the sum",
                value,
                at.applyAsDouble(share),
                at.applyAsDouble(upper ? most : least),
                at.applyAsDouble(upper ? least : most),
                (value - at.applyAsDouble(Math.min(least, share / NOTABLE_RATIO)))
                                * (value - at.applyAsDouble(Math.max(most, share * NOTABLE_RATIO)))
                        > 0);
    }

    /** The rows in which two, half or all of the variables lie in a tail. There are none if some cell straddles the start of its tail. */
    private List<Figure> jointExtremes(boolean upper, double share) {
        int[] observed = new int[rows.length];
        int[] drawn = new int[simulated[0].length];
        int reached = 0;
        for (int j = 0; j < model.dimension; j++) {
            int column = j;
            double[] outer = Arrays.stream(rows)
                    .mapToDouble(i -> upper
                            ? table.cell(i, column).upper()
                            : -table.cell(i, column).lower())
                    .toArray();
            double start = beyond(Arrays.stream(outer).sorted().toArray(), true, share);
            int count = 0;
            for (int i = 0; i < rows.length; i++) {
                if (Double.isInfinite(start)
                        || (outer[i] > start
                                && (upper
                                                ? table.cell(rows[i], j).lower()
                                                : -table.cell(rows[i], j).upper())
                                        < start)) {
                    return List.of();
                }
                observed[i] += outer[i] > start ? 1 : 0;
                count += outer[i] > start ? 1 : 0;
            }
            for (int i = 0; i < drawn.length; i++) {
                drawn[i] += (upper ? 1 - simulated[j][i] : simulated[j][i]) * rows.length < count ? 1 : 0;
            }
            reached += count > 0 ? 1 : 0;
        }
        int most = reached;
        return IntStream.of(2, (most + 1) / 2, most)
                .filter(k -> k >= 2 && k <= most)
                .distinct()
                .mapToObj(k -> new Figure(
                        upper,
                        false,
                        alarm -> frequency(
                                "the number of rows with "
                                        + (k == model.dimension ? k == 2 ? "both" : "all" : "at least " + k)
                                        + " variables in their " + (upper ? "highest " : "lowest ")
                                        + Decimal.rounded(100 * share, 6) + "%",
                                Arrays.stream(observed)
                                                .filter(count -> count >= k)
                                                .count()
                                        / (double) rows.length,
                                Arrays.stream(drawn).filter(count -> count >= k).count() / (double) drawn.length,
                                alarm)))
                .toList();
    }

    /** An event that the simulation never met is given one row of it, and one that it always met one row less. */
    private FigureCheck frequency(String figure, double observed, double expected, double alarm) {
        double one = 1.0 / simulated[0].length;
        BinomialDistribution counts =
                BinomialDistribution.of((int) trials(), Math.max(one, Math.min(1 - one, expected)));
        double low = counts.inverseCumulativeProbability(alarm) / Math.floor(trials());
        double high = counts.inverseSurvivalProbability(alarm) / Math.floor(trials());
        return new FigureCheck(
                figure,
                Math.rint(effectiveRows * observed),
                effectiveRows * expected,
                Math.floor(effectiveRows * low),
                Math.ceil(effectiveRows * high),
                observed < Math.min(low, expected / NOTABLE_RATIO)
                        || observed > Math.max(high, expected * NOTABLE_RATIO));
    }
}
