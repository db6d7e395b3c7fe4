package org.archimax.risk;

import java.util.List;
import java.util.Optional;
import org.archimax.result.Estimate;

/**
 * The answer to a question about the tail of a sum.
 *
 * @param levels the figures at each level, in the order asked
 * @param independent the same for independent variables with the same margins
 * @param warnings what the caller should know
 * @param layers the figures of each layer, in the order asked
 * @param independentLayers the same for independent variables
 * @param mean the mean of the sum, which in a stress test is its conditional mean
 * @param portfolios the figures of each {@linkplain RiskOptions#withPortfolio portfolio}, in the order asked
 * @param importanceSampled whether the figures come from {@linkplain Importance importance sampling}
 */
public record RiskReport(
        List<TailRisk> levels,
        List<TailRisk> independent,
        List<String> warnings,
        List<LayerRisk> layers,
        List<LayerRisk> independentLayers,
        Optional<Estimate> mean,
        List<PortfolioRisk> portfolios,
        boolean importanceSampled) {
    /** Copies the lists. */
    public RiskReport {
        levels = List.copyOf(levels);
        independent = List.copyOf(independent);
        warnings = List.copyOf(warnings);
        layers = List.copyOf(layers);
        independentLayers = List.copyOf(independentLayers);
        portfolios = List.copyOf(portfolios);
    }

    /** An answer from plain rows, without a mean or portfolios. */
    public RiskReport(
            List<TailRisk> levels,
            List<TailRisk> independent,
            List<String> warnings,
            List<LayerRisk> layers,
            List<LayerRisk> independentLayers) {
        this(levels, independent, warnings, layers, independentLayers, Optional.empty(), List.of(), false);
    }

    /** An answer without layers. */
    public RiskReport(List<TailRisk> levels, List<TailRisk> independent, List<String> warnings) {
        this(levels, independent, warnings, List.of(), List.of());
    }
}
