package org.archimax.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.archimax.Scenarios;
import org.archimax.numerics.Matrices;
import org.archimax.result.Estimate;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.Threshold;
import org.jspecify.annotations.Nullable;

/** The standard errors that the uncertainty of a fit gives to risk figures: their spread over bootstrap models. */
final class FitErrors {
    /**
     * The fewest rows with which each model is simulated, in all and in the tail. All share one seed, so little of the
     * spread is simulation noise.
     */
    private static final int ROWS = 100_000;

    private static final int TAIL_ROWS = 300;

    final int models;

    /** By level. */
    final List<Double> valueAtRisk = new ArrayList<>();

    final List<Double> shortfall = new ArrayList<>();

    /** By layer. */
    final List<Double> layers = new ArrayList<>();

    /** For all thresholds at once, and for any. */
    final List<Double> events = new ArrayList<>();

    FitErrors(List<Scenarios> refitted, @Nullable RiskOptions asked, List<Threshold> thresholds) {
        models = refitted.size();
        if (asked != null) {
            List<RiskReport> reports = refitted.stream()
                    .map(model -> model.risk(withFewerRows(asked)))
                    .toList();
            IntStream.range(0, asked.layers().size())
                    .forEach(k -> layers.add(
                            spread(reports, report -> report.layers().get(k).expectedLoss())));
            for (int k = 0; k < asked.levels().size(); k++) {
                int level = k;
                valueAtRisk.add(
                        spread(reports, report -> report.levels().get(level).valueAtRisk()));
                shortfall.add(
                        spread(reports, report -> report.levels().get(level).expectedShortfall()));
            }
        }
        if (!thresholds.isEmpty()) {
            events.add(spread(refitted, model -> model.probabilityOfAll(thresholds)));
            events.add(spread(refitted, model -> model.probabilityOfAny(thresholds)));
        }
    }

    private static RiskOptions withFewerRows(RiskOptions asked) {
        double thinnest = asked.levels().stream()
                .mapToDouble(level -> Math.min(level, 1 - level))
                .min()
                .orElseThrow();
        return asked.withRows(Math.min(asked.rows(), Math.max(ROWS, (long) (TAIL_ROWS / thinnest))));
    }

    private static <T> double spread(List<T> replicates, Function<T, Estimate> figure) {
        double[] values =
                replicates.stream().map(figure).mapToDouble(Estimate::value).toArray();
        return Math.sqrt(Matrices.covariance(new double[][] {values})[0][0]);
    }
}
