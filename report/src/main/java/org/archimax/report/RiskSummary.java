package org.archimax.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.model.Model;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;
import org.archimax.risk.Contribution;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.TailRisk;
import org.archimax.risk.Threshold;
import org.jspecify.annotations.Nullable;

/**
 * The risk figures of a model: value at risk and shortfall of the sum, the chances of passing thresholds, or both. Each
 * is shown beside its value under independence. Immutable; each {@code with} method computes its figures and returns a
 * copy.
 */
public final class RiskSummary implements Summary {
    private static final int SHOWN = 40;

    private final Archimax archimax;
    private final Copula copula;
    private final List<Event> events;
    private final @Nullable RiskOptions options;
    private final RiskReport report;
    private final @Nullable FitErrors fitErrors;

    private record Event(String kind, List<Threshold> thresholds, Estimate probability, Estimate independent) {
        /** Whether the estimate stands clear of its own error. */
        boolean resolved() {
            return probability.isExact() || probability.value() > 2 * probability.standardError();
        }

        double upperBound() {
            return Math.min(1, probability.value() + 3 * probability.standardError());
        }

        String tooFew() {
            return "too few simulated rows reach this event to estimate its probability; it is below about "
                    + Decimal.rounded(upperBound(), 2);
        }
    }

    private RiskSummary(
            Archimax archimax,
            Copula copula,
            List<Event> events,
            @Nullable RiskOptions options,
            RiskReport report,
            @Nullable FitErrors fitErrors) {
        this.fitErrors = fitErrors;
        this.archimax = archimax;
        this.copula = copula;
        this.events = events;
        this.options = options;
        this.report = report;
    }

    /** {@return a summary of a model with no figures yet} */
    public static RiskSummary of(Archimax archimax, Copula copula) {
        return new RiskSummary(
                archimax, copula, List.of(), null, new RiskReport(List.of(), List.of(), List.of()), null);
    }

    /** {@return a copy with the chances that all, and that any, of some thresholds are passed} */
    public RiskSummary withThresholds(List<Threshold> thresholds) {
        if (thresholds.isEmpty()) {
            return this;
        }
        Copula independent = archimax.copula(
                copula.model().toBuilder().frailty(null).stdf(null).build());
        List<Threshold> kept = List.copyOf(thresholds);
        return new RiskSummary(
                archimax,
                copula,
                List.of(
                        new Event("all", kept, copula.probabilityOfAll(kept), independent.probabilityOfAll(kept)),
                        new Event("any", kept, copula.probabilityOfAny(kept), independent.probabilityOfAny(kept))),
                options,
                report,
                null);
    }

    /** {@return a copy with the value at risk and the expected shortfall of the weighted sum} */
    public RiskSummary withSum(RiskOptions asked) {
        return new RiskSummary(archimax, copula, events, asked, copula.risk(asked), null);
    }
    /**
     * {@return a copy that adds the uncertainty of the fit to the figures so far} It takes the models of {@link
     * Archimax#bootstrap}, and is the last step.
     */
    public RiskSummary withFitUncertainty(List<Model> refitted) {
        return new RiskSummary(
                archimax,
                copula,
                events,
                options,
                report,
                new FitErrors(
                        refitted.stream().map(archimax::copula).toList(),
                        options,
                        events.isEmpty() ? List.of() : events.get(0).thresholds));
    }

    /** {@return what the reader should know before trusting the figures} */
    public List<String> warnings() {
        return Stream.concat(
                        report.warnings().stream(),
                        events.stream()
                                .filter(event -> !event.resolved())
                                .map(event -> event.kind + " thresholds: " + event.tooFew()
                                        + ". --accuracy allows more work"))
                .toList();
    }

    @Override
    public String text() {
        List<String> sections = new ArrayList<>();
        if (options != null) {
            TextTable table = new TextTable("lr")
                    .add("level", "value at risk", "expected shortfall", "VaR if independent", "ES if independent");
            for (int k = 0; k < report.levels().size(); k++) {
                TailRisk model = report.levels().get(k);
                TailRisk independent = report.independent().get(k);
                table.add(Stream.concat(
                                Stream.of(Decimal.of(model.level())),
                                Stream.of(
                                                model.valueAtRisk(),
                                                model.expectedShortfall(),
                                                independent.valueAtRisk(),
                                                independent.expectedShortfall())
                                        .map(TextTable::withError))
                        .toList());
            }
            sections.add((options.lowerTail() ? "Lower" : "Upper") + " tail of the "
                    + (options.weights().isEmpty() ? "" : "weighted ") + "sum, from " + options.rows()
                    + " rows with seed " + options.seed() + " (+- one standard error)\n" + table);
            for (int k = 0; k < report.levels().size(); k++) {
                sections.add(contributions(
                        report.levels().get(k), report.independent().get(k)));
            }
        }
        if (!events.isEmpty()) {
            sections.add(events());
        }
        sections.add(
                fitErrors == null
                        ? "The errors are those of the simulation alone, and take the model as true. --data adds the uncertainty of the fit.\n"
                        : uncertainty(fitErrors));
        return String.join("\n", sections);
    }

    private static String contributions(TailRisk model, TailRisk independent) {
        TextTable table = new TextTable("lr").add("", "contribution", "share", "if independent");
        addParts(table, "sector ", model.sectors(), independent.sectors(), model);
        addParts(table, "", model.variables(), independent.variables(), model);
        return "Contributions to the expected shortfall at " + Decimal.of(model.level())
                + (model.variables().size() > SHOWN ? ", the largest " + SHOWN : "") + "\n" + table;
    }

    private static void addParts(
            TextTable table, String prefix, List<Contribution> parts, List<Contribution> independent, TailRisk whole) {
        double total = whole.expectedShortfall().value();
        Stream<Integer> order = IntStream.range(0, parts.size()).boxed();
        if (parts.size() > SHOWN) {
            order = order.sorted(Comparator.comparingDouble(
                            k -> -Math.abs(parts.get(k).shortfall().value())))
                    .limit(SHOWN);
        }
        order.forEach(k -> table.add(
                prefix + NodeText.names(parts.get(k).variables(), 36),
                TextTable.withError(parts.get(k).shortfall()),
                total == 0 ? "" : TextTable.fixed(100 * parts.get(k).shortfall().value() / total, 1) + "%",
                TextTable.withError(independent.get(k).shortfall())));
    }

    private String events() {
        List<Threshold> thresholds = events.get(0).thresholds;
        TextTable table = new TextTable("lr").add("", "probability", "return period (rows)", "if independent");
        for (Event event : shownEvents()) {
            double p = event.probability.value();
            table.add(
                    event.kind,
                    event.resolved()
                            ? TextTable.withError(event.probability)
                            : "too few rows reach it: below " + Decimal.rounded(event.upperBound(), 2),
                    !event.resolved()
                            ? "over " + Decimal.rounded(1 / event.upperBound(), 2)
                            : p == 0 ? "never, in this model" : Decimal.rounded(1 / p, 4),
                    TextTable.withError(event.independent));
        }
        return "Chance of "
                + thresholds.stream()
                        .map(t -> t.variable() + (t.upper() ? " > " : " < ") + Decimal.of(t.value()))
                        .collect(Collectors.joining(", "))
                + " (a value equal to its threshold does not count)\n" + table;
    }

    @Override
    public String json() {
        Optional<RiskOptions> asked = Optional.ofNullable(options);
        Json json = new Json()
                .put("rows", asked.map(RiskOptions::rows))
                .put("seed", asked.map(RiskOptions::seed))
                .put("tail", asked.map(given -> given.lowerTail() ? "lower" : "upper"))
                .put(
                        "levels",
                        IntStream.range(0, report.levels().size())
                                .mapToObj(k -> json(report.levels().get(k))
                                        .put("value_at_risk_fit_std_error", fitError(errors -> errors.valueAtRisk, k))
                                        .put(
                                                "expected_shortfall_fit_std_error",
                                                fitError(errors -> errors.shortfall, k))
                                        .put(
                                                "independent",
                                                json(report.independent().get(k))))
                                .toList());
        Json exceedance = new Json();
        for (Event event : events) {
            double p = event.resolved() ? event.probability.value() : Double.NaN;
            exceedance.put(
                    event.kind,
                    new Json()
                            .put("probability", p)
                            .put("std_error", event.probability.standardError())
                            .put("fit_std_error", fitError(errors -> errors.events, events.indexOf(event)))
                            .put("return_period", 1 / p)
                            .put("independent", event.independent.value()));
        }
        return json.put("exceedance", events.isEmpty() ? null : exceedance)
                .put("thresholds_included", false)
                .put(
                        "errors",
                        fitErrors == null ? "simulation alone" : "simulation, and fit in the fields fit_std_error")
                .put("warnings", warnings())
                .toString();
    }

    private static Json json(TailRisk tail) {
        return new Json()
                .put("level", tail.level())
                .putEstimate("value_at_risk", tail.valueAtRisk())
                .putEstimate("expected_shortfall", tail.expectedShortfall())
                .put(
                        "variables",
                        tail.variables().stream()
                                .map(part -> new Json()
                                        .put("name", part.variables().get(0))
                                        .putEstimate("contribution", part.shortfall()))
                                .toList())
                .put(
                        "sectors",
                        tail.sectors().stream()
                                .map(part -> new Json()
                                        .put("variables", part.variables())
                                        .putEstimate("contribution", part.shortfall()))
                                .toList());
    }

    private Optional<Double> fitError(Function<FitErrors, List<Double>> figure, int index) {
        return Optional.ofNullable(fitErrors).map(errors -> figure.apply(errors).get(index));
    }

    private String uncertainty(FitErrors errors) {
        TextTable table = new TextTable("lr").add("", "figure", "simulation error", "fit error", "both");
        for (int k = 0; k < report.levels().size(); k++) {
            TailRisk tail = report.levels().get(k);
            addErrors(
                    table,
                    "value at risk at " + Decimal.of(tail.level()),
                    tail.valueAtRisk(),
                    errors.valueAtRisk.get(k));
            addErrors(
                    table,
                    "expected shortfall at " + Decimal.of(tail.level()),
                    tail.expectedShortfall(),
                    errors.shortfall.get(k));
        }
        for (int k = 0; k < shownEvents().size(); k++) {
            addErrors(table, "chance of " + events.get(k).kind, events.get(k).probability, errors.events.get(k));
        }
        return "Uncertainty of the fit, margins included, from " + errors.models
                + " bootstrap fits of the same trees and families\n" + table;
    }

    /** With one threshold, all and any are the same event. */
    private List<Event> shownEvents() {
        return events.isEmpty() || events.get(0).thresholds.size() > 1 ? events : events.subList(0, 1);
    }

    private static void addErrors(TextTable table, String name, Estimate figure, double fitError) {
        table.add(
                name,
                Decimal.rounded(figure.value(), 4),
                Decimal.rounded(figure.standardError(), 2),
                Decimal.rounded(fitError, 2),
                Decimal.rounded(Math.hypot(figure.standardError(), fitError), 2));
    }
}
