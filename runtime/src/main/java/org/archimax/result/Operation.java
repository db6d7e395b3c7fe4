package org.archimax.result;

/** What a copula can be asked for. Later releases may add constants. */
public enum Operation {
    /** Draws. */
    SAMPLE,
    /** The distribution function. */
    CDF,
    /** The joint survival probability. */
    SURVIVAL,
    /** The stable tail dependence function. */
    STDF,
    /** The density and its logarithm. */
    DENSITY
}
