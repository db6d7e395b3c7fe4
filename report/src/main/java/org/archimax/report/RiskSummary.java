package org.archimax.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.Copula;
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
            Archimax archimax, Copula copula, List<Event> events, @Nullable RiskOptions options, RiskReport report) {
        this.archimax = archimax;
        this.copula = copula;
        this.events = events;
        this.options = options;
        this.report = report;
    }

    /** {@return a summary of a model with no figures yet} */
    public static RiskSummary of(Archimax archimax, Copula copula) {
        return new RiskSummary(archimax, copula, List.of(), null, new RiskReport(List.of(), List.of(), List.of()));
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
                report);
    }

    /** {@return a copy with the value at risk and the expected shortfall of the weighted sum} */
    public RiskSummary withSum(RiskOptions asked) {
        return new RiskSummary(archimax, copula, events, asked, copula.risk(asked));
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
        for (Event event : events.subList(0, thresholds.size() == 1 ? 1 : events.size())) {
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
                + "\n" + table;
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
                            .put("return_period", 1 / p)
                            .put("independent", event.independent.value()));
        }
        return json.put("exceedance", events.isEmpty() ? null : exceedance)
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
}
