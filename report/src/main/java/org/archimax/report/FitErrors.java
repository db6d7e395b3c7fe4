package org.archimax.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.archimax.Scenarios;
import org.archimax.result.Estimate;
import org.archimax.risk.Importance;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;

/** The uncertainty that a fit gives to risk figures: their spread over bootstrap models. */
final class FitErrors {
    /**
     * The fewest rows with which each model is simulated, in all and in the tail of a plain sample. All share one seed,
     * so little of the spread is simulation noise.
     */
    private static final int ROWS = 100_000;

    private static final int TAIL_ROWS = 300;

    final int models;

    /** For all thresholds at once, and for any. */
    final List<Spread> events = new ArrayList<>();

    private final List<RiskReport> reports;

    FitErrors(List<Scenarios> refitted, RiskFigures figures) {
        models = refitted.size();
        RiskOptions asked = figures.options();
        reports = asked == null
                ? List.of()
                : refitted.stream()
                        .map(model ->
                                model.risk(withFewerRows(asked, figures.sum().importanceSampled())))
                        .toList();
        if (!figures.thresholds().isEmpty()) {
            events.add(spread(refitted, model -> model.probabilityOfAll(figures.thresholds())));
            events.add(spread(refitted, model -> model.probabilityOfAny(figures.thresholds())));
        }
    }

    private FitErrors(List<RiskReport> reports) {
        this.models = reports.size();
        this.reports = reports;
    }

    /** The same for one of the portfolios. */
    FitErrors ofPortfolio(int index) {
        return new FitErrors(reports.stream()
                .map(report -> report.portfolios().get(index).report())
                .toList());
    }

    Spread valueAtRisk(int level) {
        return spread(reports, report -> report.levels().get(level).valueAtRisk());
    }

    Spread shortfall(int level) {
        return spread(reports, report -> report.levels().get(level).expectedShortfall());
    }

    Spread layer(int index) {
        return spread(reports, report -> report.layers().get(index).expectedLoss());
    }

    private static RiskOptions withFewerRows(RiskOptions asked, boolean importance) {
        double thinnest = asked.levels().stream()
                .mapToDouble(level -> Math.min(level, 1 - level))
                .min()
                .orElseThrow();
        return asked.withImportance(importance ? Importance.YES : Importance.NO)
                .withRows(Math.min(asked.rows(), importance ? ROWS : Math.max(ROWS, (long) (TAIL_ROWS / thinnest))));
    }

    private static <T> Spread spread(List<T> replicates, Function<T, Estimate> figure) {
        return Spread.of(
                replicates.stream().map(figure).mapToDouble(Estimate::value).toArray());
    }
}
