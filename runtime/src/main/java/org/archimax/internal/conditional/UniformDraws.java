package org.archimax.internal.conditional;

import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Draws rows on the unit cube, before any flip. Thread-safe. */
interface UniformDraws {
    /** Writes columns of uniform numbers, each a further coordinate of the same quasi-random points. */
    @FunctionalInterface
    interface Coordinates {
        void next(double[] out);
    }

    /** How many columns of quasi-random numbers one call can use. */
    int coordinates();

    /**
     * Draws n rows, of which the first {@code wanted} must be right and must not depend on that number. Without
     * coordinates, all numbers come from the random stream.
     */
    void draw(RandomGenerator random, @Nullable Coordinates quasi, double[][] out, int n, int wanted);
}
