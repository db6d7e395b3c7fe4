package org.archimax.margin;

/** The distribution of one variable, which is continuous unless it declares atoms. Immutable and thread-safe. */
public interface MarginLaw {
    /** {@return P(X ≤ x), for any finite x} */
    double cdf(double x);

    /** {@return P(X &gt; x)} Override it to keep the digits of the far upper tail. */
    default double survival(double x) {
        return 1 - cdf(x);
    }

    /** {@return P(X = x)} A law with atoms overrides it, and its provider's {@link MarginProvider#atoms()}. */
    default double mass(double x) {
        return 0;
    }

    /** {@return the log of the density between the atoms, which is −∞ outside the support and for a count} */
    double logDensity(double x);

    /** {@return the quantile at p in [0, 1], which is the smallest x with P(X ≤ x) ≥ p} */
    double quantile(double p);
}
