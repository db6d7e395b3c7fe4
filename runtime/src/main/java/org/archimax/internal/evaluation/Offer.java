package org.archimax.internal.evaluation;

import org.archimax.internal.evaluation.effort.Costs;

/**
 * What one algorithm offers for a row.
 *
 * @param cost its work, in the unit of {@link Costs}; for a simulation, that of one draw
 * @param usuallyEnough whether it is expected to keep nine digits, so that no further algorithm runs
 * @param description the method in words, for {@code describe}
 */
record Offer(Algorithm algorithm, Kind kind, double cost, boolean usuallyEnough, String description) {
    /** The kinds of algorithm, in the order in which they are tried. */
    enum Kind {
        /** It turns the row into a smaller problem, and no other algorithm is needed. */
        REDUCTION,
        /** It keeps nine digits where it converges. */
        EXACT,
        /** It draws no random numbers, but reports an error. */
        QUADRATURE,
        /** It draws random numbers, or uses an ℓ that does. */
        SIMULATION
    }
}
