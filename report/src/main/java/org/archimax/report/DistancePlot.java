package org.archimax.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.archimax.Copula;
import org.archimax.fault.InputException;
import org.archimax.fit.Observations;
import org.archimax.model.Fitted;
import org.archimax.model.Sites;

/**
 * The tail coefficient of each pair of sites against their distance. Data and model get the same estimator. For a
 * max-stable pair, P(max(U, V) ≤ u) = u^θ with λ = 2 − θ, and θ is estimated from the maxima above a level. For any
 * other pair that tends to λ as the level rises.
 */
final class DistancePlot {
    /** The level leaves about this many rows above it, or all rows of a shorter table. */
    private static final double TAIL_ROWS = 100;

    private static final int MAX_PAIRS = 5000;
    private static final int BINS = 12;

    /** The model is simulated at this many distances, with this many rows above the level. */
    private static final int MODEL_PAIRS = 40;

    private static final int MODEL_TAIL_ROWS = 20_000;

    /** The highest level, beyond which simulating the model would take too long. */
    private static final double HIGHEST = 0.95;

    private record Pair(String first, String second, double distance) {}

    private final List<Pair> pairs = new ArrayList<>();
    private final boolean lower;
    private final double level;

    private DistancePlot(Sites sites, boolean lower, double level) {
        this.lower = lower;
        this.level = level;
        List<String> names = sites.names();
        long all = names.size() * (names.size() - 1L) / 2;
        long seen = 0;
        for (int a = 0; a < names.size(); a++) {
            for (int b = 0; b < a; b++) {
                if (seen++ % (1 + all / MAX_PAIRS) == 0) {
                    pairs.add(new Pair(names.get(a), names.get(b), sites.distance(names.get(a), names.get(b))));
                }
            }
        }
        pairs.sort(Comparator.comparingDouble(Pair::distance));
    }

    static Picture draw(String title, Sites sites, Optional<Copula> copula, Optional<Observations> data, long seed) {
        if (sites.names().size() < 2) {
            throw new InputException("a picture of distances needs at least two sites");
        }
        boolean lower = copula.flatMap(model -> model.model().fitted())
                .filter(fitted -> fitted.side() == Fitted.Side.LOWER)
                .isPresent();
        DistancePlot plot = new DistancePlot(
                sites,
                lower,
                data.map(table -> Math.max(0, Math.min(HIGHEST, 1 - TAIL_ROWS / table.rows())))
                        .orElse(HIGHEST));
        Chart chart = new Chart(
                (lower ? "Lower" : "Upper") + " tail coefficient against distance"
                        + (title.isEmpty() ? "" : ": " + title),
                Axis.linear("distance", 0, 1.03 * plot.pairs.get(plot.pairs.size() - 1).distance + Double.MIN_NORMAL),
                Axis.linear(
                        plot.level == 0
                                ? "tail coefficient, from all rows"
                                : "tail coefficient, from the most extreme " + Math.round(100 * (1 - plot.level)) + "%",
                        -0.2,
                        1));
        data.ifPresent(table -> plot.addData(chart, table));
        copula.ifPresent(model -> plot.addModel(chart, model.uniform(), seed));
        return chart.draw(720, 460);
    }

    private void addData(Chart chart, Observations table) {
        List<double[]> points = pairs.stream()
                .map(pair -> {
                    Observations both =
                            table.select(List.of(pair.first, pair.second)).complete();
                    return new double[] {
                        pair.distance,
                        both.rows() < 2
                                ? Double.NaN
                                : coefficient(PlotData.levels(both, pair.first), PlotData.levels(both, pair.second))
                    };
                })
                .filter(point -> Double.isFinite(point[1]))
                .toList();
        chart.dots("pairs in the data", column(points, 0), column(points, 1), Chart.DATA);
        for (int bin = 0; bin < BINS && points.size() > 3 * BINS; bin++) {
            List<double[]> part = points.subList(bin * points.size() / BINS, (bin + 1) * points.size() / BINS);
            chart.mark(
                    "their mean",
                    Arrays.stream(column(part, 0)).average().orElseThrow(),
                    Arrays.stream(column(part, 1)).average().orElseThrow());
        }
    }

    private void addModel(Chart chart, Copula copula, long seed) {
        double farthest = pairs.get(pairs.size() - 1).distance;
        double[][] u = new double[2][(int) (MODEL_TAIL_ROWS / (1 - level))];
        // The distances crowd towards 0, where the curve is steep.
        List<double[]> points = IntStream.rangeClosed(0, MODEL_PAIRS)
                .mapToDouble(k -> farthest * Math.pow((double) k / MODEL_PAIRS, 2))
                .mapToObj(wanted ->
                        Collections.min(pairs, Comparator.comparingDouble(pair -> Math.abs(pair.distance - wanted))))
                .distinct()
                .map(pair -> {
                    copula.marginal(List.of(pair.first, pair.second)).sampleInto(u, 0, seed);
                    return new double[] {pair.distance, coefficient(u[0], u[1])};
                })
                .toList();
        if (Sites.in(copula.model()).isPresent() && points.size() > 1) {
            chart.line("model", column(points, 0), column(points, 1), Chart.MODEL);
        } else {
            chart.dots("model", column(points, 0), column(points, 1), Chart.MODEL);
        }
    }

    private static double[] column(List<double[]> points, int k) {
        return points.stream().mapToDouble(point -> point[k]).toArray();
    }

    /** Each margin alone has θ = 1, so dividing by its estimate removes the bias of ranks. */
    private double coefficient(double[] u, double[] v) {
        return 2 - 2 * exponent(u, v) / (exponent(u, u) + exponent(v, v));
    }

    /** The maximum-likelihood estimate of θ, with the maxima below the level censored there. */
    private double exponent(double[] u, double[] v) {
        double exposure = 0;
        int above = 0;
        for (int i = 0; i < u.length; i++) {
            double max = lower ? 1 - Math.min(u[i], v[i]) : Math.max(u[i], v[i]);
            exposure -= Math.log(Math.max(level, max));
            above += max > level ? 1 : 0;
        }
        return above / exposure;
    }
}
