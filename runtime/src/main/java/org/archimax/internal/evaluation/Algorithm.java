package org.archimax.internal.evaluation;

/** The ways to find the likelihood of a row. The {@link Planner} says which apply, and in which order to try them. */
enum Algorithm {
    /** The probability of the row's only cell that is not missing. */
    MARGINAL(false),
    /** The likelihood under the submodel of the cells that are not missing. */
    SUBMODEL(false),
    /** {@link ClosedForm}. */
    CLOSED_FORM(false),
    /** {@link InclusionExclusion} over the ends of every two-sided cell. */
    DIFFERENCES(false),
    /** {@link InclusionExclusion} with narrow cells integrated by Gauss's rule. */
    CELL_QUADRATURE(false),
    /** {@link InclusionExclusion} with the rarest two-sided cell integrated by the tanh-sinh rule. */
    RAREST_CELL(false),
    /** {@link PositiveSeries}. */
    SERIES(false),
    /** {@link MixtureQuadrature}. */
    MIXTURE(false),
    /** The difference of two rows in which one likely cell starts at 0. */
    SPLIT(false),
    /** {@link LatticeLikelihood}. */
    FRAILTY_LATTICE(false),
    /** The likelihood under the same model with quick estimates in place of its slow quadratures. */
    ROUGH(true),
    /** {@link LikelihoodGivenFrailties}. */
    FRAILTY_INTEGRAL(true),
    /** {@link Simulation#withinCells}. */
    CELL_SIMULATION(true),
    /** {@link Simulation#shareOfRows}. */
    COUNTING(true);

    /** Whether it draws random numbers even if ℓ is exact. */
    final boolean simulates;

    Algorithm(boolean simulates) {
        this.simulates = simulates;
    }
}
