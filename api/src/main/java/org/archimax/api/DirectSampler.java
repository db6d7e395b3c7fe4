package org.archimax.api;

import java.util.random.RandomGenerator;

/** A d-norm generator with an exact sampler of its own, which the runtime prefers to any other method. */
public interface DirectSampler extends DNormGenerator {
    /**
     * Draws vectors E with Exp(1) margins and P(E &gt; x) = exp(−ℓ(x)).
     *
     * @param random the random stream
     * @param e receives one column for each variable
     * @param n how many draws
     */
    void sample(RandomGenerator random, double[][] e, int n);
}
