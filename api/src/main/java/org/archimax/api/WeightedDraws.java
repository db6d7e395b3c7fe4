package org.archimax.api;

import java.util.random.RandomGenerator;

/** A d-norm generator that can be sampled exactly by extremal functions (Dombry, Engelke and Oesting 2016). */
public interface WeightedDraws extends DNormGenerator {
    /**
     * Draws W / W_j under the law weighted by W_j.
     *
     * @param random the random stream
     * @param j the weighting variable
     * @param w receives one value for each variable, with 1 at j
     */
    void drawWeighted(RandomGenerator random, int j, double[] w);
}
