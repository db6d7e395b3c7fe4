package org.archimax.internal.conditional;

import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Draws all frailties of a model together. Thread-safe. */
interface FrailtySource {
    /** Writes a column of log V for each node. Without coordinates, all numbers come from the random stream. */
    void draw(RandomGenerator random, UniformDraws.@Nullable Coordinates quasi, double[][] logV, int n);

    /** How many columns of quasi-random numbers one call can use. */
    default int coordinates() {
        return 0;
    }
}
