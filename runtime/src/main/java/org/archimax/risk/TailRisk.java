package org.archimax.risk;

import java.util.List;
import org.archimax.result.Estimate;

/**
 * The tail of a weighted sum S at one level p.
 *
 * @param level p
 * @param valueAtRisk the p-quantile of S, or for the lower tail its (1 − p)-quantile
 * @param expectedShortfall the mean of S over the worst 1 − p of the rows
 * @param variables each variable's contributions, which add up to the shortfall and to the value at risk
 * @param sectors the contributions of each child of either tree's root, and of each deeper node with a name
 */
public record TailRisk(
        double level,
        Estimate valueAtRisk,
        Estimate expectedShortfall,
        List<Contribution> variables,
        List<Contribution> sectors) {
    /** Copies the lists. */
    public TailRisk {
        variables = List.copyOf(variables);
        sectors = List.copyOf(sectors);
    }
}
