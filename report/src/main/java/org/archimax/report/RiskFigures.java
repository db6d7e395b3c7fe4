package org.archimax.report;

import java.util.List;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.Condition;
import org.archimax.Copula;
import org.archimax.Scenarios;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.Threshold;
import org.jspecify.annotations.Nullable;

/**
 * The figures of some scenarios: those of the sum if there are options, and the events "all" and "any" if there are
 * thresholds.
 */
record RiskFigures(
        Scenarios scenarios,
        @Nullable RiskOptions options,
        RiskReport sum,
        List<Threshold> thresholds,
        List<ThresholdEvent> events) {
    static RiskFigures none(Scenarios scenarios) {
        return new RiskFigures(scenarios, null, new RiskReport(List.of(), List.of(), List.of()), List.of(), List.of());
    }

    RiskFigures withSum(RiskOptions asked) {
        return new RiskFigures(scenarios, asked, scenarios.risk(asked), thresholds, events);
    }

    RiskFigures withThresholds(Archimax archimax, List<Threshold> asked) {
        Scenarios independent = scenariosOf(archimax.copula(
                scenarios.copula().model().toBuilder().frailty(null).stdf(null).build()));
        return new RiskFigures(
                scenarios,
                options,
                sum,
                List.copyOf(asked),
                List.of(
                        new ThresholdEvent(
                                "all", scenarios.probabilityOfAll(asked), independent.probabilityOfAll(asked)),
                        new ThresholdEvent(
                                "any", scenarios.probabilityOfAny(asked), independent.probabilityOfAny(asked))));
    }
    /** The scenarios of another model with the same conditions. */
    Scenarios scenariosOf(Copula other) {
        return other.scenarios().given(scenarios.conditions());
    }

    List<String> conditions() {
        return scenarios.conditions().stream().map(Condition::toString).toList();
    }

    List<String> warnings() {
        return Stream.concat(
                        sum.warnings().stream(),
                        events.stream().filter(event -> !event.resolved()).map(ThresholdEvent::tooFew))
                .toList();
    }
}
