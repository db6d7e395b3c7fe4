package org.archimax.internal.margins;

import org.archimax.margin.MarginLaw;

/** The distribution of one variable, with all that the runtime asks of it. It may have atoms. Immutable. */
public interface MarginDistribution extends MarginLaw {
    /** P(X &lt; x), which differs from the cdf only at an atom. */
    default double below(double x) {
        return cdf(x);
    }

    /** Whether the distribution has a smooth density, and no atom, from one value to another. */
    default boolean smoothBetween(double a, double b) {
        return true;
    }

    /** The value that is passed with the probability q, which keeps its digits where q is small. */
    default double upperQuantile(double q) {
        return quantile(1 - q);
    }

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
