package org.archimax.report;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.archimax.ObservedRisk;
import org.archimax.fit.Observations;
import org.archimax.result.Estimate;
import org.archimax.risk.LayerRisk;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.TailRisk;

/** The data's own figures, where they have enough rows. The events are those of all thresholds and of any. */
record DataFigures(int rows, RiskReport sum, List<Estimate> events) {
    static DataFigures of(RiskFigures figures, Observations table) {
        ObservedRisk data = figures.scenarios().observedIn(table);
        RiskOptions options = figures.options();
        return new DataFigures(
                data.rows(),
                options == null ? new RiskReport(List.of(), List.of(), List.of()) : data.risk(options),
                Stream.of(data.probabilityOfAll(figures.thresholds()), data.probabilityOfAny(figures.thresholds()))
                        .flatMap(Optional::stream)
                        .toList());
    }

    Optional<TailRisk> at(double level) {
        return sum.levels().stream().filter(tail -> tail.level() == level).findAny();
    }

    Optional<LayerRisk> layer(int k) {
        return sum.layers().stream().skip(k).findFirst();
    }

    Optional<Estimate> event(int k) {
        return events.stream().skip(k).findFirst();
    }
}
