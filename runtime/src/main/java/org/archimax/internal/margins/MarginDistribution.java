package org.archimax.internal.margins;

/** The distribution of one variable. Immutable. */
public interface MarginDistribution {
    /** P(X ≤ x). */
    double cdf(double x);

    /** P(X &gt; x), accurate where it is small. */
    double survival(double x);

    /** P(X &lt; x), which differs from the cdf only at an atom. */
    default double below(double x) {
        return cdf(x);
    }

    /** P(X = x). */
    default double mass(double x) {
        return 0;
    }

    /** Whether the distribution has a smooth density, and no atom, from one value to another. */
    default boolean smoothBetween(double a, double b) {
        return true;
    }

    /** The log of the density at a value that is no atom. */
    double logDensity(double x);

    /** The quantile at p in [0, 1]. */
    double quantile(double p);

    /** Turns probabilities in (0, 1) into quantiles, in place. */
    default void quantiles(double[] values, int n) {
        for (int i = 0; i < n; i++) {
            values[i] = quantile(values[i]);
        }
    }

    /** E X, which may be infinite or NaN. */
    double mean();

    /**
     * The ξ of a power tail on one side, where moments of order 1/ξ and above are infinite; at most 0 for a light tail.
     */
    default double tailIndex(boolean upper) {
        return 0;
    }
}
