package org.archimax.fit;

/** How the parameters of margins are estimated. */
public enum MarginMethod {
    /** Maximum likelihood, in which each value stands for the interval that it was rounded from. */
    LIKELIHOOD,

    /**
     * L-moments, which are more stable in short records. They serve {@code gev}, {@code gpd}, {@code pearson3},
     * {@code log-pearson3} and Pareto tails. Other families keep maximum likelihood.
     */
    L_MOMENTS
}
