package org.archimax.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;
import org.archimax.risk.Contribution;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.TailRisk;
import org.jspecify.annotations.Nullable;

/**
 * Lays risk figures out as text, beside the unstressed ones if there are such, and else beside those of independent
 * variables.
 */
final class RiskText {
    private static final int SHOWN = 40;
    private final RiskFigures figures;
    private final @Nullable RiskFigures unstressed;
    private final List<TailRisk> levels;
    private final List<TailRisk> baseline;
    private final String baselineName;

    RiskText(RiskFigures figures, @Nullable RiskFigures unstressed) {
        this.figures = figures;
        this.unstressed = unstressed;
        levels = figures.sum().levels();
        baseline = unstressed == null
                ? figures.sum().independent()
                : unstressed.sum().levels();
        baselineName = unstressed == null ? "if independent" : "unstressed";
    }
    /** The whole text, with the uncertainty of the fit if it has been measured. */
    String with(@Nullable FitErrors fitErrors) {
        List<String> sections = new ArrayList<>();
        if (unstressed != null) {
            sections.add("Stress test given " + String.join(", ", figures.conditions()) + "\n"
                    + figures.scenarios()
                            .probabilityOfConditions()
                            .map(p -> "The conditions have probability " + TextTable.withError(p) + ".\n")
                            .orElse("The conditions fix a value, so they have no probability of their own.\n"));
        }
        RiskOptions options = figures.options();
        if (options != null) {
            sections.add(sum(options));
            IntStream.range(0, levels.size()).forEach(k -> sections.add(contributions(levels.get(k), baseline.get(k))));
        }
        if (!figures.events().isEmpty()) {
            sections.add(events());
        }
        sections.add(
                fitErrors == null
                        ? "The errors are those of the simulation alone, and take the model as true. --data adds the uncertainty of the fit.\n"
                        : uncertainty(fitErrors));
        return String.join("\n", sections);
    }

    private String sum(RiskOptions options) {
        TextTable table = new TextTable("lr")
                .add("level", "value at risk", "expected shortfall", "VaR " + baselineName, "ES " + baselineName);
        for (int k = 0; k < levels.size(); k++) {
            table.add(Stream.concat(
                            Stream.of(Decimal.of(levels.get(k).level())),
                            Stream.of(levels.get(k), baseline.get(k))
                                    .flatMap(tail -> Stream.of(tail.valueAtRisk(), tail.expectedShortfall()))
                                    .map(TextTable::withError))
                    .toList());
        }
        return (options.lowerTail() ? "Lower" : "Upper") + " tail of the "
                + (options.weights().isEmpty() ? "" : "weighted ") + "sum, from " + options.rows()
                + (figures.scenarios().isQuasi() ? " quasi-random" : "") + " rows with seed " + options.seed()
                + " (+- one standard error)\n" + table;
    }

    private String contributions(TailRisk model, TailRisk other) {
        TextTable table = new TextTable("lr").add("", "contribution", "share", baselineName);
        addParts(table, "sector ", model.sectors(), other.sectors(), model);
        addParts(table, "", model.variables(), other.variables(), model);
        return "Contributions to the expected shortfall at " + Decimal.of(model.level())
                + (model.variables().size() > SHOWN ? ", the largest " + SHOWN : "") + "\n" + table;
    }

    private static void addParts(
            TextTable table, String prefix, List<Contribution> parts, List<Contribution> others, TailRisk whole) {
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
                TextTable.withError(others.get(k).shortfall())));
    }

    private String events() {
        TextTable table = new TextTable("lr").add("", "probability", "return period (rows)", baselineName);
        for (int k = 0; k < shownEvents(); k++) {
            ThresholdEvent event = figures.events().get(k);
            double p = event.probability().value();
            table.add(
                    event.kind(),
                    event.resolved()
                            ? TextTable.withError(event.probability())
                            : "too few rows reach it: below " + Decimal.rounded(event.upperBound(), 2),
                    !event.resolved()
                            ? "over " + Decimal.rounded(1 / event.upperBound(), 2)
                            : p == 0 ? "never, in this model" : Decimal.rounded(1 / p, 4),
                    TextTable.withError(
                            unstressed == null
                                    ? event.independent()
                                    : unstressed.events().get(k).probability()));
        }
        return "Chance of "
                + figures.thresholds().stream()
                        .map(t -> t.variable() + (t.upper() ? " > " : " < ") + Decimal.of(t.value()))
                        .collect(Collectors.joining(", "))
                + " (a value equal to its threshold does not count)\n" + table;
    }

    private String uncertainty(FitErrors errors) {
        TextTable table = new TextTable("lr").add("", "figure", "simulation error", "fit error", "both");
        for (int k = 0; k < levels.size(); k++) {
            TailRisk tail = levels.get(k);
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
        for (int k = 0; k < shownEvents(); k++) {
            addErrors(
                    table,
                    "chance of " + figures.events().get(k).kind(),
                    figures.events().get(k).probability(),
                    errors.events.get(k));
        }
        return "Uncertainty of the fit, margins included, from " + errors.models
                + " bootstrap fits of the same trees and families\n" + table;
    }
    /** With one threshold, all and any are the same event. */
    private int shownEvents() {
        return Math.min(2, figures.thresholds().size());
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
