package org.archimax.risk;

import java.util.List;

/**
 * The answer to a question about the tail of a sum.
 *
 * @param levels the figures at each level, in the order asked
 * @param independent the same for independent variables with the same margins
 * @param warnings what the caller should know
 * @param layers the figures of each layer, in the order asked
 * @param independentLayers the same for independent variables
 */
public record RiskReport(
        List<TailRisk> levels,
        List<TailRisk> independent,
        List<String> warnings,
        List<LayerRisk> layers,
        List<LayerRisk> independentLayers) {
    /** Copies the lists. */
    public RiskReport {
        levels = List.copyOf(levels);
        independent = List.copyOf(independent);
        warnings = List.copyOf(warnings);
        layers = List.copyOf(layers);
        independentLayers = List.copyOf(independentLayers);
    }

    /** An answer without layers. */
    public RiskReport(List<TailRisk> levels, List<TailRisk> independent, List<String> warnings) {
        this(levels, independent, warnings, List.of(), List.of());
    }
}
