package org.archimax.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;
import org.archimax.risk.LayerRisk;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.TailRisk;
import org.jspecify.annotations.Nullable;

/**
 * Lays risk figures out as text, beside the unstressed ones if there are such, and else beside those of independent
 * variables.
 */
final class RiskText {
    /** The most variables, and the most sectors, that a table lists. */
    static final int SHOWN = 40;

    private final RiskFigures figures;
    private final @Nullable RiskFigures unstressed;
    private final List<TailRisk> levels;
    private final List<TailRisk> baseline;
    private final String baselineName;

    RiskText(RiskFigures figures, @Nullable RiskFigures unstressed) {
        this.figures = figures;
        this.unstressed = unstressed;
        levels = figures.showsSum() ? figures.sum().levels() : List.of();
        baseline = unstressed == null
                ? figures.sum().independent()
                : unstressed.sum().levels();
        baselineName = unstressed == null ? "if independent" : "unstressed";
    }

    static Estimate times(double factor, Estimate figure) {
        return new Estimate(factor * figure.value(), factor * figure.standardError());
    }

    private boolean inYears() {
        return !Double.isNaN(figures.perYear());
    }

    /** A return period in years if the model knows them, and otherwise in rows. */
    private String period(double probability) {
        return Decimal.rounded(1 / probability / (inYears() ? figures.perYear() : 1), 4);
    }

    private String periodTitle() {
        return "return period (" + (inYears() ? "years" : "rows") + ")";
    }

    /** An amount for a row, or for a year if the model knows them. */
    private Estimate amount(Estimate perRow) {
        return inYears() ? times(figures.perYear(), perRow) : perRow;
    }

    private String amountUnit() {
        return inYears() ? "a year" : "a row";
    }

    /** The whole text, with the uncertainty of the fit and the data's own figures if they are known. */
    String with(Optional<FitErrors> fitErrors, Optional<DataFigures> data) {
        List<String> sections = new ArrayList<>();
        if (unstressed != null) {
            sections.add("Stress test given " + String.join(", ", figures.conditions()) + "\n"
                    + figures.scenarios()
                            .probabilityOfConditions()
                            .map(p -> "The conditions have probability " + TextTable.withError(p) + ".\n")
                            .orElse("The conditions fix a value, so they have no probability of their own.\n"));
        }
        RiskOptions options = figures.options();
        if (options != null && !figures.sum().portfolios().isEmpty()) {
            sections.add(title(options, "each portfolio")
                    + PortfolioText.table(figures.sum().portfolios(), fitErrors));
        }
        if (options != null && figures.showsSum()) {
            sections.add(sum(options));
            IntStream.range(0, levels.size())
                    .forEach(k -> sections.addAll(AllocationText.of(levels.get(k), baseline.get(k), baselineName)));
            IntStream.range(0, figures.sum().layers().size()).forEach(k -> sections.add(layer(k)));
        }
        if (!figures.events().isEmpty()) {
            sections.add(events());
        }
        if ((fitErrors.isPresent() || data.isPresent())
                && (figures.showsSum() || !figures.events().isEmpty())) {
            sections.add(uncertainty(fitErrors, data));
        }
        if (fitErrors.isEmpty()) {
            sections.add("The errors are those of the simulation alone, and take the model as true."
                    + (data.isEmpty() ? " RiskSummary.withFitUncertainty adds the uncertainty of the fit.\n" : "\n"));
        }
        return String.join("\n", sections);
    }

    private String sum(RiskOptions options) {
        TextTable table = new TextTable("lr")
                .add(
                        "level",
                        "value at risk",
                        "expected shortfall",
                        "VaR " + baselineName,
                        "ES " + baselineName,
                        periodTitle());
        for (int k = 0; k < levels.size(); k++) {
            TailRisk own = levels.get(k);
            table.add(
                    Decimal.of(own.level()),
                    TextTable.withError(own.valueAtRisk()),
                    TextTable.withError(own.expectedShortfall()),
                    TextTable.withError(baseline.get(k).valueAtRisk()),
                    TextTable.withError(baseline.get(k).expectedShortfall()),
                    period(1 - own.level()));
        }
        String mean = unstressed == null
                ? ""
                : "The mean of the sum is "
                        + TextTable.withError(figures.sum().mean().orElseThrow()) + " given the conditions, and "
                        + TextTable.withError(unstressed.sum().mean().orElseThrow()) + " without them.\n";
        return title(options, options.weights().isEmpty() ? "the sum" : "the weighted sum") + table + mean;
    }

    private String title(RiskOptions options, String what) {
        return (options.lowerTail() ? "Lower" : "Upper") + " tail of " + what
                + (options.revalues() ? " of exp(x) - 1" : "") + ", from " + options.rows()
                + (figures.scenarios().isQuasi() ? " quasi-random" : "") + " rows with seed " + options.seed()
                + (figures.sum().importanceSampled() ? ", by importance sampling" : "") + " (+- one standard error)\n";
    }

    private String events() {
        TextTable table = new TextTable("lr").add("", "probability", periodTitle(), baselineName);
        for (int k = 0; k < shownEvents(); k++) {
            ThresholdEvent event = figures.events().get(k);
            double p = event.probability().value();
            table.add(
                    event.kind(),
                    event.resolved()
                            ? TextTable.withError(event.probability())
                            : "too few rows reach it: below " + Decimal.rounded(event.upperBound(), 2),
                    !event.resolved()
                            ? "over " + period(event.upperBound())
                            : p == 0 ? "never, in this model" : period(p),
                    TextTable.withError(
                            unstressed == null
                                    ? event.independent()
                                    : unstressed.events().get(k).probability()));
        }
        return "Probability of "
                + figures.thresholds().stream()
                        .map(t -> t.variable() + (t.upper() ? " > " : " < ") + Decimal.of(t.value()))
                        .collect(Collectors.joining(", "))
                + " (a value equal to its threshold does not count)\n" + table
                + (inYears()
                        ? "A return period counts rows, of which a year has " + Decimal.rounded(figures.perYear(), 4)
                                + ". An event that lasts several rows counts several times.\n"
                        : "");
    }

    private String layer(int k) {
        LayerRisk own = figures.sum().layers().get(k);
        LayerRisk other = (unstressed == null
                        ? figures.sum().independentLayers()
                        : unstressed.sum().layers())
                .get(k);
        TextTable table = new TextTable("lr")
                .add("", "figure", baselineName, "")
                .add(
                        "expected loss " + amountUnit(),
                        TextTable.withError(amount(own.expectedLoss())),
                        TextTable.withError(amount(other.expectedLoss())));
        BiConsumer<String, Function<LayerRisk, Estimate>> probability = (name, figure) -> table.add(
                "probability that a row " + name + " it",
                TextTable.withError(figure.apply(own)),
                TextTable.withError(figure.apply(other)),
                figure.apply(own).value() > 0
                        ? "once in " + period(figure.apply(own).value()) + (inYears() ? " years" : " rows")
                        : "");
        probability.accept("reaches", LayerRisk::reached);
        probability.accept("exhausts", LayerRisk::exhausted);
        own.variables().entrySet().stream()
                .filter(any -> own.expectedLoss().value() > 0)
                .sorted(Comparator.comparingDouble(part -> -part.getValue().value()))
                .limit(SHOWN)
                .forEach(part -> table.add(
                        "loss from " + part.getKey(),
                        TextTable.withError(amount(part.getValue())),
                        TextTable.withError(
                                amount(Objects.requireNonNull(other.variables().get(part.getKey())))),
                        TextTable.fixed(
                                        100
                                                * part.getValue().value()
                                                / own.expectedLoss().value(),
                                        1) + "%"));
        return "Layer " + own.layer() + "\n" + table;
    }

    private String uncertainty(Optional<FitErrors> fit, Optional<DataFigures> data) {
        TextTable table = new TextTable("lr")
                .add(
                        "",
                        "figure",
                        "simulation error",
                        "fit error",
                        "both",
                        fit.isPresent() ? "95% interval of the fit" : "",
                        data.isPresent() ? "in the data" : "");
        for (int k = 0; k < levels.size(); k++) {
            int place = k;
            TailRisk tail = levels.get(k);
            Optional<TailRisk> seen = data.flatMap(own -> own.at(tail.level()));
            addErrors(
                    table,
                    "value at risk at " + Decimal.of(tail.level()),
                    tail.valueAtRisk(),
                    fit.map(errors -> errors.valueAtRisk(place)),
                    seen.map(TailRisk::valueAtRisk));
            addErrors(
                    table,
                    "expected shortfall at " + Decimal.of(tail.level()),
                    tail.expectedShortfall(),
                    fit.map(errors -> errors.shortfall(place)),
                    seen.map(TailRisk::expectedShortfall));
        }
        for (int k = 0; figures.showsSum() && k < figures.sum().layers().size(); k++) {
            int place = k;
            LayerRisk layer = figures.sum().layers().get(k);
            addErrors(
                    table,
                    "loss of " + layer.layer() + " " + amountUnit(),
                    amount(layer.expectedLoss()),
                    fit.map(errors -> errors.layer(place).times(inYears() ? figures.perYear() : 1)),
                    data.flatMap(own -> own.layer(place)).map(seen -> amount(seen.expectedLoss())));
        }
        for (int k = 0; k < shownEvents(); k++) {
            int place = k;
            addErrors(
                    table,
                    "probability of " + figures.events().get(k).kind(),
                    figures.events().get(k).probability(),
                    fit.map(errors -> errors.events.get(place)),
                    data.flatMap(own -> own.event(place)));
        }
        return fit.map(errors -> "Uncertainty of the fit, margins included, from " + errors.models
                                + " bootstrap fits of the same trees and families")
                        .orElse("The model beside the data")
                + "\n" + table
                + data.map(own -> own.rows() == 0
                                ? "The data give no figures: no row meets the conditions, or they are censored or have relative weights, or a variable has no margin.\n"
                                : "The data's figures are from " + own.rows()
                                        + " rows, and a level needs 10 of them beyond it.\n")
                        .orElse("");
    }
    /** With one threshold, all and any are the same event. */
    private int shownEvents() {
        return Math.min(2, figures.thresholds().size());
    }

    private static void addErrors(
            TextTable table, String name, Estimate figure, Optional<Spread> fitError, Optional<Estimate> observed) {
        table.add(
                name,
                Decimal.rounded(figure.value(), 4),
                Decimal.rounded(figure.standardError(), 2),
                fitError.map(error -> Decimal.rounded(error.standardError(), 2)).orElse(""),
                fitError.map(error -> Decimal.rounded(Math.hypot(figure.standardError(), error.standardError()), 2))
                        .orElse(""),
                fitError.map(Spread::interval).orElse(""),
                observed.filter(seen -> Double.isFinite(seen.standardError()))
                        .map(TextTable::withError)
                        .orElse(""));
    }
}
