package org.archimax.report;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.Copula;
import org.archimax.fit.Observations;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.numerics.ArrayPicks;
import org.archimax.risk.Threshold;

/** A column's values against its fitted margin. */
final class MarginPlots {
    static final String THRESHOLD = "Pareto threshold";

    private static final double QUANTILES_SIZE = 280;
    /** Both tails are drawn in full up to 25 points, and the body is thinned to about 100. */
    private static final int TAIL_POINTS = 25;

    private static final int BODY_POINTS = 100;
    /** The return levels run to this many times the length of the record. */
    private static final int BEYOND_RECORD = 10;

    private static final int LINE_POINTS = 80;

    /** The bootstrap of an empirical quantile holds only where at least this many rows lie beyond it. */
    private static final int FEWEST_BEYOND = 4;

    private final Copula copula;
    private final String name;
    private final double[] sorted;
    private final int[] ranks;

    private MarginPlots(Copula copula, String name, double[] sorted) {
        this.copula = copula;
        this.name = name;
        this.sorted = sorted;
        int n = sorted.length;
        ranks = IntStream.range(0, n)
                .filter(i -> i < TAIL_POINTS || i >= n - TAIL_POINTS || i % Math.max(1, n / BODY_POINTS) == 0)
                .toArray();
    }

    /** The plots of a column. A censored column has none, because its values are no fair sample. */
    static Optional<MarginPlots> of(Copula copula, Observations data, String name) {
        double[] sorted = Arrays.stream(data.select(List.of(name)).complete().column(name))
                .sorted()
                .toArray();
        return sorted.length == 0 || Double.isNaN(sorted[sorted.length - 1])
                ? Optional.empty()
                : Optional.of(new MarginPlots(copula, name, sorted));
    }

    /** Where the Pareto tails of a variable's margin start. */
    static DoubleStream thresholds(Model model, String name) {
        Margin margin = model.margins().get(name);
        double[] knots = margin == null ? new double[0] : margin.quantiles();
        return IntStream.of(0, knots.length - 1)
                .filter(k -> margin != null
                        && knots.length > 0
                        && margin.parameters().has(k == 0 ? "lower-scale" : "scale"))
                .mapToDouble(k -> knots[k]);
    }

    Picture quantiles() {
        return Chart.against(
                name + " ("
                        + Objects.requireNonNull(copula.model().margins().get(name))
                                .family() + ")",
                "model",
                "data",
                Arrays.stream(ranks)
                        .mapToDouble(i -> copula.quantile(name, (i + 1.0) / (sorted.length + 1)))
                        .toArray(),
                ArrayPicks.of(sorted, ranks),
                QUANTILES_SIZE);
    }

    /**
     * How badly the margin fits the most extreme values: the mean squared logarithm of the ratio of the expected to the
     * observed number of rows at or beyond each of them.
     */
    double misfit(boolean low) {
        int n = sorted.length;
        return IntStream.rangeClosed(1, Math.min(TAIL_POINTS, (n + 1) / 2))
                .mapToDouble(rank -> sorted[low ? rank - 1 : n - rank])
                .map(value -> {
                    Threshold beyond = low
                            ? Threshold.below(name, Math.nextUp(value))
                            : Threshold.above(name, Math.nextDown(value));
                    double expected =
                            (n + 1) * copula.probabilityOfAll(List.of(beyond)).value();
                    long observed = Arrays.stream(sorted)
                            .filter(x -> low ? x <= value : x >= value)
                            .count();
                    return Math.pow(Math.log(expected / observed), 2);
                })
                .average()
                .orElseThrow();
    }

    String name() {
        return name;
    }

    /** Whether the margin ends at the data's extreme on one side, as an empirical margin without a Pareto tail does. */
    private boolean endsWithData(boolean low) {
        Margin margin = Objects.requireNonNull(copula.model().margins().get(name));
        return margin.quantiles().length > 0 && !margin.parameters().has(low ? "lower-scale" : "scale");
    }

    /**
     * The levels that are passed, or with {@code low} undercut, once in each period.
     *
     * @param refitted bootstrap fits of the margin, which give a 95% percentile band; or none
     */
    Picture returnLevels(boolean low, List<Copula> refitted) {
        int n = sorted.length;
        double perYear = copula.model().perYear().orElse(1);
        double[] periods = IntStream.rangeClosed(0, LINE_POINTS)
                .mapToDouble(k -> 2 * Math.pow(BEYOND_RECORD * (n + 1.0) / 2, (double) k / LINE_POINTS) / perYear)
                .toArray();
        double[] probabilities = Arrays.stream(periods)
                .map(period -> 1 / (period * perYear))
                .map(p -> low ? p : 1 - p)
                .toArray();
        double[] levels =
                Arrays.stream(probabilities).map(p -> copula.quantile(name, p)).toArray();
        double longest = refitted.isEmpty()
                ? 0
                : endsWithData(low) ? (double) n / FEWEST_BEYOND / perYear : Double.POSITIVE_INFINITY;
        List<Spread> band = IntStream.rangeClosed(0, LINE_POINTS)
                .filter(k -> periods[k] <= longest)
                .mapToObj(k -> Spread.of(refitted.stream()
                        .mapToDouble(fit -> fit.quantile(name, probabilities[k]))
                        .toArray()))
                .toList();
        double[] lower = band.stream().mapToDouble(Spread::lower).toArray();
        double[] upper = band.stream().mapToDouble(Spread::upper).toArray();
        // The axis takes in the band as far as the length of the record. Beyond that the band may leave the picture.
        int withinRecord = (int) Arrays.stream(periods)
                .limit(band.size())
                .filter(period -> period * perYear <= n)
                .count();
        int[] outer = Arrays.stream(ranks).filter(i -> low == i < n / 2).toArray();
        double[] seen = ArrayPicks.of(sorted, outer);
        Axis values = Axis.around(
                name,
                low ? Arrays.copyOf(sorted, n / 2 + 1) : Arrays.copyOfRange(sorted, n / 2, n),
                levels,
                Arrays.copyOf(low ? lower : upper, withinRecord));
        Chart chart = new Chart(
                        (low ? "Low return levels of " : "Return levels of ") + name,
                        Axis.logarithmic(
                                "return period, in " + (copula.model().perYear().isPresent() ? "years" : "rows"),
                                0.9 * periods[0],
                                1.1 * periods[LINE_POINTS]),
                        values)
                .dots(
                        "data",
                        Arrays.stream(outer)
                                .mapToDouble(i -> (n + 1.0) / (low ? i + 1 : n - i) / perYear)
                                .toArray(),
                        seen,
                        Chart.DATA)
                .line("model", periods, levels, Chart.MODEL);
        for (double[] edge : band.isEmpty() ? List.<double[]>of() : List.of(lower, upper)) {
            chart.line("95% interval", Arrays.copyOf(periods, edge.length), edge, Canvas.tint(Chart.MODEL, 0.45));
        }
        thresholds(copula.model(), name)
                .filter(values::holds)
                .forEach(threshold -> chart.rule(THRESHOLD, false, threshold));
        return chart.draw(Chart.WIDTH, Chart.HEIGHT);
    }
}
