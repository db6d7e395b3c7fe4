package org.archimax.api;

/** The derivatives of a function f on (0, ∞) whose signs alternate, in log scale. Immutable and thread-safe. */
public interface Derivatives {
    /**
     * {@return log |f⁽ᵏ⁾(t)|}
     *
     * @param order k, at least 1
     * @param logT log t, finite
     */
    double logDerivative(int order, double logT);

    /**
     * The array form of {@link #logDerivative}, for a run of orders.
     *
     * @param lowest the first order, at least 1
     * @param highest the last order
     * @param logT the arguments
     * @param out column {@code k - lowest} receives order k
     * @param n how many
     */
    default void logDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
        for (int k = lowest; k <= highest; k++) {
            for (int i = 0; i < n; i++) {
                out[k - lowest][i] = logDerivative(k, logT[i]);
            }
        }
    }
}
