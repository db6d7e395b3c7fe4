package org.archimax.api;

import java.util.OptionalDouble;

/** A d-norm generator that can evaluate its stable tail dependence function ℓ. */
public interface Stdf extends DNormGenerator {
    /**
     * {@return ℓ(x), or an unbiased estimate if this is not {@link #exact()}} The runtime repeats estimates to find
     * their standard error.
     *
     * @param x one value in [0, 1] for each variable, the largest being 1; ℓ is homogeneous
     * @param effort the draws that an estimate may use
     */
    double value(double[] x, Effort effort);

    /** {@return whether values and derivatives are right to about ten digits, with no use of the effort} */
    default boolean exact() {
        return true;
    }

    /**
     * The array form of {@link #value}, in log scale.
     *
     * @param logX one column of log x_j for each variable, in [−∞, ∞)
     * @param out receives log ℓ(x)
     * @param n how many points
     * @param effort the draws that estimates may use
     */
    default void logValues(double[][] logX, double[] out, int n, Effort effort) {
        double[] x = new double[dimension()];
        for (int i = 0; i < n; i++) {
            double max = Double.NEGATIVE_INFINITY;
            for (int j = 0; j < x.length; j++) {
                max = Math.max(max, logX[j][i]);
            }
            for (int j = 0; j < x.length; j++) {
                x[j] = Math.exp(logX[j][i] - max);
            }
            out[i] = Double.isInfinite(max) ? max : max + Math.log(value(x, effort));
        }
    }

    /** {@return whether the copula is known to have no density, as when variables are comonotone} */
    default boolean singular() {
        return false;
    }

    /** {@return Kendall's tau of the extreme-value copula in two dimensions; if empty, the runtime integrates} */
    default OptionalDouble kendallTau() {
        return OptionalDouble.empty();
    }
}
