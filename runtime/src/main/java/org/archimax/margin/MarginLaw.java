package org.archimax.margin;

/** A continuous distribution of one variable. Immutable and thread-safe. */
public interface MarginLaw {
    /** {@return P(X ≤ x), for any finite x} */
    double cdf(double x);

    /** {@return P(X &gt; x)} Override it to keep the digits of the far upper tail. */
    default double survival(double x) {
        return 1 - cdf(x);
    }

    /** {@return the log of the density, which is −∞ outside the support} */
    double logDensity(double x);

    /** {@return the quantile at p in [0, 1]} */
    double quantile(double p);
}
