package org.archimax.report;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.archimax.Copula;
import org.archimax.fit.Observations;
import org.archimax.model.Model;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Ranks;
import org.archimax.risk.Contour;

/** Pictures of two variables, in which data and model stand together. The data must be complete. */
final class PairPlots {
    /** More dots would hide each other. A longer table is thinned evenly, apart from its extremes. */
    private static final int MAX_POINTS = 2500;

    /** So many of the highest and of the lowest values of each variable are always drawn. They lie far apart. */
    private static final int EXTREMES = 100;

    private PairPlots() {}

    /**
     * The data and as many rows of the model, in the data's units. A variable without a margin is shown by its ranks.
     */
    static Picture together(Copula pair, Observations data, long seed) {
        List<String> names = pair.variables();
        double[][] observed = names.stream()
                .map(name -> pair.model().margins().containsKey(name)
                        ? PlotData.typicalValues(data, name)
                        : PlotData.levels(data, name))
                .toArray(double[][]::new);
        double[][] simulated = new double[2][data.rows()];
        pair.sampleInto(simulated, 0, seed);
        double[][] seen = ShownRows.thinned(observed, MAX_POINTS, EXTREMES);
        double[][] drawn = ShownRows.thinned(simulated, MAX_POINTS, EXTREMES);
        Chart chart = new Chart(
                        names.get(0) + " and " + names.get(1),
                        Axis.around(names.get(0), seen[0], drawn[0]),
                        Axis.around(names.get(1), seen[1], drawn[1]))
                .dots("model", drawn[0], drawn[1], Chart.MODEL)
                .dots("data", seen[0], seen[1], Chart.DATA);
        IntStream.range(0, 2)
                .forEach(j -> MarginPlots.thresholds(pair.model(), names.get(j))
                        .forEach(x -> chart.rule(MarginPlots.THRESHOLD, j == 0, x)));
        return chart.draw(Chart.WIDTH, 1.3 * Chart.HEIGHT);
    }

    /** Curves of joint return periods, over all the rows of any data. */
    static Picture contours(String title, Model model, List<Contour> contours, Optional<Observations> data) {
        List<String> names = model.variables();
        List<Contour.Point> all =
                contours.stream().flatMap(contour -> contour.points().stream()).toList();
        double[][] curves = {
            all.stream().mapToDouble(Contour.Point::x).toArray(),
            all.stream().mapToDouble(Contour.Point::y).toArray()
        };
        double[][] seen = data.map(table -> names.stream()
                        .map(name -> PlotData.typicalValues(table, name))
                        .toArray(double[][]::new))
                .orElse(curves);
        Chart chart = new Chart(
                switch (contours.stream().map(Contour::joint).findFirst().orElse(Contour.Joint.AND)) {
                            case AND -> "Both exceeded once in each period: ";
                            case OR -> "Either exceeded once in each period: ";
                            case KENDALL -> "A point beyond the curve once in each period: ";
                        }
                        + title,
                Axis.around(names.get(0), seen[0], curves[0]),
                Axis.around(names.get(1), seen[1], curves[1]));
        data.ifPresent(any -> chart.dots("data", seen[0], seen[1], Chart.DATA));
        for (int k = 0; k < contours.size(); k++) {
            List<Contour.Point> points = contours.get(k).points();
            chart.line(
                    Decimal.of(contours.get(k).returnPeriod())
                            + (model.perYear().isPresent() ? " year" : " row")
                            + (contours.get(k).returnPeriod() == 1 ? "" : "s"),
                    points.stream().mapToDouble(Contour.Point::x).toArray(),
                    points.stream().mapToDouble(Contour.Point::y).toArray(),
                    Canvas.sector(1 + k % 7));
        }
        contours.stream()
                .flatMap(contour -> contour.mostLikely().stream())
                .forEach(point -> chart.mark("most likely", point.x(), point.y()));
        return chart.draw(Math.max(720, 280 + 110 * contours.size()), 560);
    }

    /** The probability that one variable lies beyond its q-quantile given that the other does. */
    static Picture concentration(Copula pair, Observations data, long seed) {
        String first = pair.variables().get(0);
        String second = pair.variables().get(1);
        double[][] simulated = new double[2][100_000];
        double[][] observed = {PlotData.levels(data, first), PlotData.levels(data, second)};
        pair.uniform().sampleInto(simulated, 0, seed);
        Arrays.setAll(simulated, k -> PlotData.withTies(simulated[k], observed[k]));
        // Ties can leave a tail empty, and then it has no concentration.
        DoublePredicate reached = q -> Arrays.stream(observed)
                .allMatch(u -> Arrays.stream(u).anyMatch(level -> q > 0.5 ? level > q : level <= q));
        double[] line = IntStream.rangeClosed(1, 99)
                .mapToDouble(k -> k / 100.0)
                .filter(reached)
                .toArray();
        double[] dots = IntStream.rangeClosed(1, 39)
                .mapToDouble(k -> k / 40.0)
                .filter(q -> Math.min(q, 1 - q) * data.rows() >= 3)
                .filter(reached)
                .toArray();
        return new Chart(
                        first + " and " + second,
                        Axis.linear("quantile: low values on the left, high values on the right", 0, 1),
                        Axis.linear("probability that the other is as extreme", 0, 1))
                .dots("data", dots, concentrations(observed[0], observed[1], dots), Chart.DATA)
                .line("model", line, concentrations(simulated[0], simulated[1], line), Chart.MODEL)
                .line("independence", new double[] {0, 0.5, 1}, new double[] {0, 0.5, 0}, Canvas.MUTED)
                .draw(Chart.WIDTH, Chart.HEIGHT);
    }

    private static double[] concentrations(double[] u, double[] v, double[] levels) {
        return Arrays.stream(levels)
                .map(q -> Ranks.tailConcentration(u, v, Math.min(q, 1 - q), q > 0.5))
                .toArray();
    }
}
