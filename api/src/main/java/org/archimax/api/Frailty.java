package org.archimax.api;

import java.util.Optional;
import java.util.random.RandomGenerator;

/**
 * A frailty V, drawn in log scale. At a root its Laplace transform is ψ(t). Under a parent with frailty V₀ it is
 * exp(−V₀ ψ₀⁻¹(ψ(t))), and the time for a draw must not grow with V₀. Immutable and thread-safe.
 */
@FunctionalInterface
public interface Frailty {
    /**
     * {@return a draw of log V, which is finite}
     *
     * @param random the random stream
     * @param logParent log V₀, or 0 at a root
     */
    double drawLog(RandomGenerator random, double logParent);

    /**
     * The array form of {@link #drawLog(RandomGenerator, double)}. It may use the random numbers differently.
     *
     * @param random the random stream
     * @param logParent the parents' draws
     * @param out receives the draws of log V; never {@code logParent}
     * @param n how many
     */
    default void drawLog(RandomGenerator random, double[] logParent, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = drawLog(random, logParent[i]);
        }
    }

    /**
     * {@return an importance sampler for the rare small values of a root frailty, which govern the copula's lower tail}
     */
    default Optional<Tail> lowerTail() {
        return Optional.empty();
    }

    /**
     * {@return an importance sampler for the rare large values of a root frailty, which govern the copula's upper tail}
     */
    default Optional<Tail> upperTail() {
        return Optional.empty();
    }

    /**
     * Draws a root frailty for importance sampling. The caller supplies one uniform number, which decides how far in
     * the tail the draw lies.
     */
    @FunctionalInterface
    interface Tail {
        /**
         * {@return a draw of log V} If p is uniform, V has the frailty's law; a small p gives a value far in the tail.
         *
         * @param random the source of any further randomness
         * @param p in (0, 1)
         */
        double drawLog(RandomGenerator random, double p);
    }
}
