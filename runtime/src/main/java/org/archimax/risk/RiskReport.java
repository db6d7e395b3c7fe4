package org.archimax.risk;

import java.util.List;

/**
 * The answer to a question about the tail of a sum.
 *
 * @param levels the figures at each level, in the order asked
 * @param independent the same for independent variables with the same margins
 * @param warnings what the caller should know
 */
public record RiskReport(List<TailRisk> levels, List<TailRisk> independent, List<String> warnings) {
    /** Copies the lists. */
    public RiskReport {
        levels = List.copyOf(levels);
        independent = List.copyOf(independent);
        warnings = List.copyOf(warnings);
    }
}
