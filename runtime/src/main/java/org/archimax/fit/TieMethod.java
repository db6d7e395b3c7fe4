package org.archimax.fit;

/** How a fit treats equal values in a column. */
public enum TieMethod {
    /** Equal values share the mean of their ranks, as if they were one point. This biases a fit when ties are many. */
    AVERAGE,
    /**
     * A tied value is known only to lie in the interval of its ranks, which is right for counts, zeros and rounding.
     */
    INTERVALS
}
