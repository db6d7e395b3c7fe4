package org.archimax.cli.summary;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.cli.output.Json;
import org.archimax.cli.output.NodeText;
import org.archimax.cli.output.TextTable;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;
import org.archimax.risk.Contribution;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.TailRisk;
import org.archimax.risk.Threshold;
import org.jspecify.annotations.Nullable;

/** What {@code risk} says: the tail of the sum, the chances of events, or both. */
public final class RiskSummary {
    private static final int SHOWN = 40;

    private final List<Event> events = new ArrayList<>();
    private @Nullable RiskOptions options;
    private RiskReport report = new RiskReport(List.of(), List.of(), List.of());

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

    /** Starts an empty summary. */
    public RiskSummary() {}

    /** Adds the chance that all, or any, of some thresholds are passed, and the same under independence. */
    public void addEvent(String kind, List<Threshold> thresholds, Estimate probability, Estimate independent) {
        events.add(new Event(kind, thresholds, probability, independent));
    }

    /** Sets the tail of the sum. */
    public void setTail(RiskOptions asked, RiskReport answer) {
        options = asked;
        report = answer;
    }

    /** What the user should know. */
    public List<String> warnings() {
        return Stream.concat(
                        report.warnings().stream(),
                        events.stream()
                                .filter(event -> !event.resolved())
                                .map(event -> event.kind + " thresholds: " + event.tooFew()
                                        + ". --accuracy allows more work"))
                .toList();
    }

    /** The summary for people. */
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

    /** The summary for programs. */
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
