package org.archimax.report;

import java.util.List;
import java.util.Optional;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;
import org.archimax.risk.Contribution;
import org.archimax.risk.LayerRisk;
import org.archimax.risk.PortfolioRisk;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.TailRisk;

/** Lays risk figures out as JSON. */
record RiskJson(double perYear, Optional<FitErrors> fit, Optional<DataFigures> data) {
    static Json of(
            RiskFigures figures,
            Optional<RiskFigures> unstressed,
            Optional<FitErrors> fit,
            Optional<DataFigures> data) {
        Optional<RiskOptions> asked = Optional.ofNullable(figures.options());
        Json json = new Json()
                .put("rows", asked.map(RiskOptions::rows))
                .put("seed", asked.map(RiskOptions::seed))
                .put("tail", asked.map(given -> given.lowerTail() ? "lower" : "upper"));
        RiskJson plain = new RiskJson(figures.perYear(), Optional.empty(), Optional.empty());
        return new RiskJson(figures.perYear(), fit, data)
                .putFigures(json, figures)
                .put("per_year", figures.perYear())
                .put("data_rows", data.map(DataFigures::rows))
                .put("given", figures.conditions())
                .put(
                        "conditions",
                        unstressed
                                .flatMap(any -> figures.scenarios().probabilityOfConditions())
                                .map(RiskJson::probability))
                .put("unstressed", unstressed.map(own -> plain.putFigures(new Json(), own)))
                .put("quasi", figures.scenarios().isQuasi())
                .put("revalued", asked.filter(RiskOptions::revalues).isPresent())
                .put("thresholds_included", false)
                .put("errors", fit.isEmpty() ? "simulation alone" : "simulation, and fit in the fields fit_std_error");
    }

    private Json putFigures(Json json, RiskFigures figures) {
        List<PortfolioRisk> portfolios = figures.sum().portfolios();
        Json exceedance = new Json();
        for (int k = 0; k < figures.events().size(); k++) {
            exceedance.put(
                    figures.events().get(k).kind(), event(figures.events().get(k), k));
        }
        return putSum(json, figures.sum())
                .put("importance_sampling", figures.sum().importanceSampled())
                .put(
                        "portfolios",
                        Vectors.list(
                                portfolios.size(),
                                p -> new RiskJson(perYear, fit.map(errors -> errors.ofPortfolio(p)), Optional.empty())
                                        .putSum(
                                                new Json()
                                                        .put(
                                                                "name",
                                                                portfolios
                                                                        .get(p)
                                                                        .name()),
                                                portfolios.get(p).report())))
                .put("exceedance", figures.events().isEmpty() ? null : exceedance);
    }

    private Json putSum(Json json, RiskReport sum) {
        return json.put("layers", Vectors.list(sum.layers().size(), k -> layer(sum, k)))
                .put("levels", Vectors.list(sum.levels().size(), k -> level(sum, k)))
                .putEstimate("mean", sum.mean());
    }

    private Json layer(RiskReport sum, int k) {
        Json json = figures(sum.layers().get(k));
        putSpread(json, "expected_loss_", fit.map(errors -> errors.layer(k)));
        putSpread(
                json,
                "expected_loss_per_year_",
                fit.map(errors -> errors.layer(k).times(perYear)));
        return json.put("independent", figures(sum.independentLayers().get(k)))
                .put("data", data.flatMap(own -> own.layer(k)).map(this::figures));
    }

    private Json level(RiskReport sum, int k) {
        TailRisk tail = sum.levels().get(k);
        Json json = figures(tail);
        putSpread(json, "value_at_risk_", fit.map(errors -> errors.valueAtRisk(k)));
        putSpread(json, "expected_shortfall_", fit.map(errors -> errors.shortfall(k)));
        return json.put("independent", figures(sum.independent().get(k)))
                .put("return_period", 1 / (1 - tail.level()))
                .put("return_period_years", 1 / (1 - tail.level()) / perYear)
                .put("data", data.flatMap(own -> own.at(tail.level())).map(RiskJson::figures));
    }

    private Json event(ThresholdEvent event, int k) {
        double p = event.resolved() ? event.probability().value() : Double.NaN;
        Json json = probability(new Estimate(p, event.probability().standardError()));
        putSpread(json, "", fit.map(errors -> errors.events.get(k)));
        return json.put("return_period", 1 / p)
                .put("return_period_years", 1 / p / perYear)
                .put("independent", event.independent().value())
                .put("data", data.flatMap(own -> own.event(k)).map(RiskJson::probability));
    }

    private static void putSpread(Json json, String prefix, Optional<Spread> spread) {
        json.put(prefix + "fit_std_error", spread.map(Spread::standardError))
                .put(prefix + "fit_lower", spread.map(Spread::lower))
                .put(prefix + "fit_upper", spread.map(Spread::upper));
    }

    private static Json probability(Estimate estimate) {
        return new Json().put("probability", estimate.value()).put("std_error", estimate.standardError());
    }

    private static Json figures(TailRisk tail) {
        return new Json()
                .put("level", tail.level())
                .putEstimate("value_at_risk", tail.valueAtRisk())
                .putEstimate("expected_shortfall", tail.expectedShortfall())
                .put(
                        "variables",
                        tail.variables().stream()
                                .map(part -> putParts(
                                        new Json().put("name", part.variables().get(0)), part))
                                .toList())
                .put(
                        "sectors",
                        tail.sectors().stream()
                                .map(part -> putParts(
                                                new Json()
                                                        .put("name", part.name())
                                                        .put("variables", part.variables()),
                                                part)
                                        .putEstimate(
                                                "stand_alone_value_at_risk",
                                                part.standAlone().map(TailRisk::valueAtRisk))
                                        .putEstimate(
                                                "stand_alone_expected_shortfall",
                                                part.standAlone().map(TailRisk::expectedShortfall)))
                                .toList());
    }

    private static Json putParts(Json json, Contribution part) {
        return json.putEstimate("contribution", part.shortfall())
                .putEstimate("value_at_risk_contribution", part.valueAtRisk());
    }

    private Json figures(LayerRisk risk) {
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
