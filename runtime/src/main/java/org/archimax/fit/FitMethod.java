package org.archimax.fit;

/** How the parameters of a copula are estimated. All methods use the ranks alone. Later releases may add constants. */
public enum FitMethod {
    /** Maximum pseudo-likelihood. It needs an exact density. */
    LIKELIHOOD,
    /** The sum of the pairs' pseudo-likelihoods. It needs an exact density for every pair. */
    PAIRWISE,
    /** Least squares on Kendall's tau. It needs an exact tau for every pair, and taus that fix the parameters. */
    TAU,
    /** Matching of rank and tail statistics to their simulated values. It needs only that the model can be sampled. */
    MOMENTS;

    /** {@return the method in words, such as "maximum pseudo-likelihood"} */
    public String description() {
        return switch (this) {
            case LIKELIHOOD -> "maximum pseudo-likelihood";
            case PAIRWISE -> "pairwise composite likelihood";
            case TAU -> "matching Kendall's tau";
            case MOMENTS -> "matching simulated rank and tail statistics";
        };
    }
}
