package org.archimax.risk;

import java.util.List;
import java.util.Optional;
import org.archimax.result.Estimate;

/**
 * The Euler contributions of some variables to the risk of a weighted sum S. With X for their own weighted sum, these
 * are E[X | S is in the tail] for the expected shortfall, and E[X | S = VaR] for the value at risk (Tasche 2008).
 *
 * @param variables one variable, or those of a sector
 * @param shortfall their contribution to the expected shortfall
 * @param valueAtRisk their contribution to the value at risk
 * @param name the name of the sector's node, if it has one
 * @param standAlone the figures of X by itself at the same level, which only a sector has
 */
public record Contribution(
        List<String> variables,
        Estimate shortfall,
        Estimate valueAtRisk,
        Optional<String> name,
        Optional<TailRisk> standAlone) {
    /** Copies the list. */
    public Contribution {
        variables = List.copyOf(variables);
    }

    /** A contribution to the shortfall, with an unknown one to the value at risk. */
    public Contribution(List<String> variables, Estimate shortfall) {
        this(variables, shortfall, new Estimate(0, Double.POSITIVE_INFINITY), Optional.empty(), Optional.empty());
    }
}
