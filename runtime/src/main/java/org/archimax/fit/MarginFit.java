package org.archimax.fit;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * How one variable's margin was chosen.
 *
 * @param variable its name
 * @param family the family of its margin
 * @param tails its Pareto tails, if it is {@code empirical-gpd}
 * @param runnerUp the best other parametric family, if the family was chosen automatically
 * @param lead how much higher the runner-up's BIC is; empty if no parametric family fits, and the margin is empirical
 */
public record MarginFit(
        String variable, String family, List<Tail> tails, Optional<String> runnerUp, OptionalDouble lead) {
    /** Copies the list. */
    public MarginFit {
        tails = List.copyOf(tails);
    }

    /**
     * A Pareto tail.
     *
     * @param upper whether it is the upper one
     * @param threshold where it starts
     * @param exceedances the number of observations that it was fitted to
     */
    public record Tail(boolean upper, double threshold, long exceedances) {}
}
