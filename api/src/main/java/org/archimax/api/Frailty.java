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
     *
     * @deprecated The runtime no longer calls it: it draws frailties for rare events from the {@link #posterior()}.
     */
    @Deprecated(since = "1.3.0")
    default Optional<Tail> lowerTail() {
        return Optional.empty();
    }

    /**
     * {@return an importance sampler for the rare large values of a root frailty, which govern the copula's upper tail}
     *
     * @deprecated The runtime no longer calls it: it draws frailties for rare events from the {@link #posterior()}.
     */
    @Deprecated(since = "1.3.0")
    default Optional<Tail> upperTail() {
        return Optional.empty();
    }

    /**
     * {@return a sampler of this frailty given observations, which makes conditional samples fast and simulated tail
     * probabilities accurate} Without one, conditional samples come from quadrature, rejection or numerical inversion.
     */
    default Optional<Posterior> posterior() {
        return Optional.empty();
    }

    /** {@return this frailty as a function of uniform numbers, which quasi-random sampling needs} */
    default Optional<Transform> transform() {
        return Optional.empty();
    }

    /** Draws from the law proportional to v^k exp(−s v) dF(v), where F is the frailty's law given its parent's. */
    @FunctionalInterface
    interface Posterior {
        /**
         * Draws log V for each of n rows.
         *
         * @param random the random stream
         * @param logParent log V₀, or 0 at a root
         * @param order k, at least 0
         * @param logS log s, which is finite unless k is 0
         * @param out receives log V; never one of the inputs
         * @param n how many
         */
        void drawLog(RandomGenerator random, double[] logParent, int[] order, double[] logS, double[] out, int n);
    }

    /**
     * A frailty as a function of two independent uniform numbers. The smoother it is, the more quasi-random points
     * gain.
     */
    @FunctionalInterface
    interface Transform {
        /**
         * {@return log V}
         *
         * @param first in (0, 1)
         * @param second in (0, 1); it may be ignored
         * @param logParent log V₀, or 0 at a root
         */
        double logAt(double first, double second, double logParent);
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

    /** {@return the density of log V, with which a few frailties are integrated out by quadrature} */
    default Optional<Density> density() {
        return Optional.empty();
    }

    /** {@return how far the draws may move any probability, if they use an approximation; 0 if they are exact} */
    default double errorBound() {
        return 0;
    }

    /** The density of the logarithm of a continuous frailty. It must be smooth. */
    @FunctionalInterface
    interface Density {
        /**
         * {@return the log of the density of log V}
         *
         * @param logV where to take it
         * @param logParent log V₀, or 0 at a root
         */
        double logAt(double logV, double logParent);
    }

    /**
     * {@return the probabilities of a root frailty on 1, 2, …} With these or a {@link #density()}, a
     * {@link BlockCopula} under the frailty has an exact likelihood.
     */
    default Optional<Masses> masses() {
        return Optional.empty();
    }

    /** The probabilities of a frailty on the whole numbers. */
    @FunctionalInterface
    interface Masses {
        /**
         * {@return log P(V = k)} Between whole numbers above 100 it must be a smooth function of k, because the sum
         * over those is taken as an integral.
         *
         * @param logK log k
         */
        double logAt(double logK);
    }
}
