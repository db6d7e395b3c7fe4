package org.archimax.report;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.Scenarios;
import org.archimax.fault.InputException;
import org.archimax.fit.Observations;
import org.archimax.model.Model;
import org.archimax.risk.LayerRisk;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.TailRisk;
import org.archimax.risk.Threshold;
import org.jspecify.annotations.Nullable;

/**
 * The risk figures of a model: value at risk and shortfall of the sum, the chances of passing thresholds, or both. Each
 * is shown beside its value under independence, or in a stress test beside its value without the conditions. Immutable;
 * each {@code with} method computes its figures and returns a copy.
 */
public final class RiskSummary implements Summary {
    private final Archimax archimax;
    private final RiskFigures figures;
    /** The same without the conditions, if there are any. */
    private final Optional<RiskFigures> unstressed;

    private final @Nullable FitErrors fitErrors;
    private final Optional<DataFigures> data;

    private RiskSummary(
            Archimax archimax,
            RiskFigures figures,
            Optional<RiskFigures> unstressed,
            @Nullable FitErrors fitErrors,
            Optional<DataFigures> data) {
        this.data = data;
        this.archimax = archimax;
        this.figures = figures;
        this.unstressed = unstressed;
        this.fitErrors = fitErrors;
    }
    /** {@return a summary of a model with no figures yet} */
    public static RiskSummary of(Archimax archimax, Copula copula) {
        return of(archimax, copula.scenarios());
    }
    /** {@return a summary of some scenarios with no figures yet} If they have conditions, it is a stress test. */
    public static RiskSummary of(Archimax archimax, Scenarios scenarios) {
        Scenarios plain = scenarios.copula().scenarios();
        return new RiskSummary(
                archimax,
                RiskFigures.none(scenarios),
                scenarios.conditions().isEmpty()
                        ? Optional.empty()
                        : Optional.of(RiskFigures.none(scenarios.isQuasi() ? plain.quasi() : plain)),
                null,
                Optional.empty());
    }

    private RiskSummary with(UnaryOperator<RiskFigures> more) {
        return new RiskSummary(archimax, more.apply(figures), unstressed.map(more), null, Optional.empty());
    }

    /** {@return a copy that sets the data's own figure beside each of those so far, where the data have enough rows} */
    public RiskSummary withData(Observations table) {
        return new RiskSummary(archimax, figures, unstressed, fitErrors, Optional.of(DataFigures.of(figures, table)));
    }
    /** {@return a copy with the chances that all, and that any, of some thresholds are passed} */
    public RiskSummary withThresholds(List<Threshold> thresholds) {
        return thresholds.isEmpty() ? this : with(known -> known.withThresholds(archimax, thresholds));
    }
    /** {@return a copy with the value at risk and the expected shortfall of the weighted sum} */
    public RiskSummary withSum(RiskOptions asked) {
        return with(known -> known.withSum(asked));
    }
    /**
     * {@return a copy that adds the uncertainty of the fit to the figures so far} It takes the models of {@link
     * Archimax#bootstrap}, and is the last step.
     */
    public RiskSummary withFitUncertainty(List<Model> refitted) {
        List<Copula> copulas = refitted.stream().map(archimax::copula).toList();
        List<Scenarios> scenarios;
        try {
            scenarios = copulas.stream().map(figures::scenariosOf).toList();
        } catch (InputException e) {
            throw new InputException(
                    "the uncertainty of the fit cannot be measured so near the edge of the data: in a bootstrap fit, "
                            + e.getMessage(),
                    e);
        }
        return new RiskSummary(
                archimax, figures, unstressed, new FitErrors(scenarios, figures.options(), figures.thresholds()), data);
    }
    /** {@return what the reader should know before trusting the figures} */
    public List<String> warnings() {
        return Stream.concat(Stream.of(figures), unstressed.stream())
                .flatMap(known -> known.warnings().stream())
                .distinct()
                .toList();
    }

    @Override
    public String text() {
        return new RiskText(figures, unstressed.orElse(null)).with(Optional.ofNullable(fitErrors), data);
    }

    @Override
    public String json() {
        Optional<RiskOptions> asked = Optional.ofNullable(figures.options());
        Json json = new Json()
                .put("rows", asked.map(RiskOptions::rows))
                .put("seed", asked.map(RiskOptions::seed))
                .put("tail", asked.map(given -> given.lowerTail() ? "lower" : "upper"));
        putFigures(json, figures, Optional.ofNullable(fitErrors), data);
        json.put("per_year", figures.perYear()).put("data_rows", data.map(DataFigures::rows));
        return json.put("given", figures.conditions())
                .put(
                        "conditions",
                        unstressed
                                .flatMap(any -> figures.scenarios().probabilityOfConditions())
                                .map(p ->
                                        new Json().put("probability", p.value()).put("std_error", p.standardError())))
                .put(
                        "unstressed",
                        unstressed.map(plain -> putFigures(new Json(), plain, Optional.empty(), Optional.empty())))
                .put("quasi", figures.scenarios().isQuasi())
                .put("thresholds_included", false)
                .put(
                        "errors",
                        fitErrors == null ? "simulation alone" : "simulation, and fit in the fields fit_std_error")
                .put("warnings", warnings())
                .toString();
    }

    private static Json putFigures(Json json, RiskFigures known, Optional<FitErrors> fit, Optional<DataFigures> data) {
        double perYear = known.perYear();
        json.put(
                "layers",
                IntStream.range(0, known.sum().layers().size())
                        .mapToObj(k -> json(known.sum().layers().get(k), perYear)
                                .put("expected_loss_fit_std_error", fit.map(errors -> errors.layers.get(k)))
                                .put(
                                        "expected_loss_per_year_fit_std_error",
                                        fit.map(errors -> perYear * errors.layers.get(k)))
                                .put(
                                        "independent",
                                        json(known.sum().independentLayers().get(k), perYear))
                                .put("data", data.flatMap(own -> own.layer(k)).map(layer -> json(layer, perYear))))
                        .toList());
        json.put(
                "levels",
                IntStream.range(0, known.sum().levels().size())
                        .mapToObj(k -> json(known.sum().levels().get(k))
                                .put("value_at_risk_fit_std_error", fit.map(errors -> errors.valueAtRisk.get(k)))
                                .put("expected_shortfall_fit_std_error", fit.map(errors -> errors.shortfall.get(k)))
                                .put(
                                        "independent",
                                        json(known.sum().independent().get(k)))
                                .put(
                                        "return_period",
                                        1 / (1 - known.sum().levels().get(k).level()))
                                .put(
                                        "return_period_years",
                                        1 / (1 - known.sum().levels().get(k).level()) / perYear)
                                .put(
                                        "data",
                                        data.flatMap(own -> own.at(known.sum()
                                                        .levels()
                                                        .get(k)
                                                        .level()))
                                                .map(RiskSummary::json)))
                        .toList());
        Json exceedance = new Json();
        for (ThresholdEvent event : known.events()) {
            double p = event.resolved() ? event.probability().value() : Double.NaN;
            exceedance.put(
                    event.kind(),
                    new Json()
                            .put("probability", p)
                            .put("std_error", event.probability().standardError())
                            .put(
                                    "fit_std_error",
                                    fit.map(errors ->
                                            errors.events.get(known.events().indexOf(event))))
                            .put("return_period", 1 / p)
                            .put("return_period_years", 1 / p / perYear)
                            .put("independent", event.independent().value())
                            .put(
                                    "data",
                                    data.flatMap(own -> own.event(known.events().indexOf(event)))
                                            .map(share -> new Json()
                                                    .put("probability", share.value())
                                                    .put("std_error", share.standardError()))));
        }
        return json.put("exceedance", known.events().isEmpty() ? null : exceedance);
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

    private static Json json(LayerRisk risk, double perYear) {
        return new Json()
                .put("limit", risk.layer().limit())
                .put("attachment", risk.layer().attachment())
                .putEstimate("expected_loss", risk.expectedLoss())
                .putEstimate("expected_loss_per_year", RiskText.times(perYear, risk.expectedLoss()))
                .putEstimate("probability_reached", risk.reached())
                .putEstimate("probability_exhausted", risk.exhausted())
                .put("return_period", 1 / risk.reached().value())
                .put("return_period_years", 1 / risk.reached().value() / perYear)
                .put(
                        "variables",
                        risk.variables().entrySet().stream()
                                .map(part -> new Json()
                                        .put("name", part.getKey())
                                        .putEstimate("contribution", part.getValue()))
                                .toList());
    }
}
