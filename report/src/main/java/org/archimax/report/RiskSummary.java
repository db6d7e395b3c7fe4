package org.archimax.report;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.Scenarios;
import org.archimax.fault.InputException;
import org.archimax.fit.Observations;
import org.archimax.model.Model;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.Threshold;
import org.jspecify.annotations.Nullable;

/**
 * The risk figures of a model: value at risk and shortfall of the sum, the probabilities of passing thresholds, or
 * both. Each is shown beside its value under independence, or in a stress test beside its value without the conditions.
 * Immutable; each {@code with} method computes its figures and returns a copy.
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
    /** {@return a copy with the probabilities that all, and that any, of some thresholds are passed} */
    public RiskSummary withThresholds(List<Threshold> thresholds) {
        return thresholds.isEmpty() ? this : with(known -> known.withThresholds(archimax, thresholds));
    }
    /** {@return a copy with the value at risk and the expected shortfall of the weighted sum} */
    public RiskSummary withSum(RiskOptions asked) {
        return with(known -> known.withSum(asked));
    }
    /**
     * {@return a copy that adds the uncertainty of the fit to the figures so far} It takes the models of
     * {@link Archimax#bootstrap}, and is the last step.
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
        return new RiskSummary(archimax, figures, unstressed, new FitErrors(scenarios, figures), data);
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
        return RiskJson.of(figures, unstressed, Optional.ofNullable(fitErrors), data)
                .put("warnings", warnings())
                .toString();
    }
}
