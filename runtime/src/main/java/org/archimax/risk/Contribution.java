package org.archimax.risk;

import java.util.List;
import org.archimax.result.Estimate;

/**
 * The part of an expected shortfall that some variables cause: the mean of their weighted sum over the worst rows.
 *
 * @param variables one variable, or those of a sector
 * @param shortfall their part
 */
public record Contribution(List<String> variables, Estimate shortfall) {
    /** Copies the list. */
    public Contribution {
        variables = List.copyOf(variables);
    }
}
