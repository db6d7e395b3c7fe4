package org.archimax.toolkit;

import java.util.function.DoubleUnaryOperator;

/**
 * The continuous law of one W_j on the positive numbers. It needs a finite mean, and is scaled to mean 1. Immutable and
 * thread-safe.
 */
public interface WeightLaw {
    /** {@return P(W ≤ w), for w inside the support} */
    double cdf(double w);

    /** {@return the density at w, inside the support} */
    double density(double w);

    /** {@return the quantile at p in [0, 1]} At 0 and 1 it gives the ends of the support. */
    double quantile(double p);

    /** {@return the law with these three functions} */
    static WeightLaw of(DoubleUnaryOperator cdf, DoubleUnaryOperator density, DoubleUnaryOperator quantile) {
        return new WeightLaw() {
            @Override
            public double cdf(double w) {
                return cdf.applyAsDouble(w);
            }

            @Override
            public double density(double w) {
                return density.applyAsDouble(w);
            }

            @Override
            public double quantile(double p) {
                return quantile.applyAsDouble(p);
            }
        };
    }
}
