package org.archimax.report;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.Condition;
import org.archimax.Copula;
import org.archimax.Scenarios;
import org.archimax.model.Fitted;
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

    /** The number of rows in a year, or NaN. */
    double perYear() {
        return scenarios.copula().model().perYear().orElse(Double.NaN);
    }

    List<String> warnings() {
        return Stream.of(
                        sum.warnings().stream(),
                        ofFit(),
                        events.stream().filter(event -> !event.resolved()).map(ThresholdEvent::tooFew))
                .flatMap(part -> part)
                .toList();
    }

    /** What the fit knew that bears on the thresholds and the conditions. */
    private Stream<String> ofFit() {
        Set<String> involved = Stream.concat(
                        thresholds.stream().map(Threshold::variable),
                        scenarios.conditions().stream().map(Condition::variable))
                .collect(Collectors.toSet());
        Fitted.Side side = thresholds.stream().allMatch(Threshold::upper)
                ? Fitted.Side.UPPER
                : thresholds.stream().noneMatch(Threshold::upper) ? Fitted.Side.LOWER : Fitted.Side.ALL;
        return scenarios.copula().model().fitted().stream()
                .filter(any -> !thresholds.isEmpty() && involved.size() > 1)
                .flatMap(fitted -> fitted
                        .about(involved)
                        .warnings(
                                side,
                                thresholds.stream()
                                        .mapToDouble(threshold -> 1
                                                - scenarios
                                                        .copula()
                                                        .probabilityOfAll(List.of(threshold))
                                                        .value())
                                        .min()
                                        .orElseThrow())
                        .stream());
    }
}
