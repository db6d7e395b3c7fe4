package org.archimax.report;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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

    /**
     * Whether the sum of all variables is asked for, which beside portfolios it is only if it has weights of its own.
     */
    boolean showsSum() {
        return options != null
                && (options.portfolios().isEmpty() || !options.weights().isEmpty());
    }

    List<String> warnings() {
        return Stream.of(
                        scenarios.copula().repairs().stream(),
                        showsSum() ? sum.warnings().stream() : Stream.<String>empty(),
                        sum.portfolios().stream().flatMap(portfolio -> portfolio.report().warnings().stream()),
                        ofFit(),
                        events.stream().filter(event -> !event.resolved()).map(ThresholdEvent::tooFew))
                .flatMap(part -> part)
                .toList();
    }

    /** What the model knows that bears on the thresholds and the conditions. */
    private Stream<String> ofFit() {
        Copula copula = scenarios.copula();
        Optional<Fitted> fitted = copula.model().fitted();
        if (thresholds.isEmpty() || fitted.isEmpty()) {
            return Stream.empty();
        }
        Map<String, Fitted.Side> involved = new LinkedHashMap<>();
        scenarios.conditions().forEach(condition -> involved.put(condition.variable(), Fitted.Side.ALL));
        thresholds.forEach(threshold -> involved.merge(
                threshold.variable(),
                threshold.upper() ? Fitted.Side.UPPER : Fitted.Side.LOWER,
                (one, other) -> Fitted.Side.ALL));
        Fitted.Side side = thresholds.stream().allMatch(Threshold::upper)
                ? Fitted.Side.UPPER
                : thresholds.stream().noneMatch(Threshold::upper) ? Fitted.Side.LOWER : Fitted.Side.ALL;
        double level = thresholds.stream()
                .mapToDouble(threshold ->
                        1 - copula.probabilityOfAll(List.of(threshold)).value())
                .min()
                .orElseThrow();
        List<String> joint =
                involved.size() > 1 ? fitted.get().about(involved.keySet()).warnings(side, level) : List.of();
        return Stream.concat(joint.stream(), fitted.get().doubtsAbout(involved).stream());
    }
}
