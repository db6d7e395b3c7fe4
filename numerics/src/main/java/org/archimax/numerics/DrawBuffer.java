package org.archimax.numerics;

import java.util.random.RandomGenerator;

/**
 * Hands out random draws one at a time, but makes them a whole array at a time, which is faster. It belongs to one
 * thread.
 */
public final class DrawBuffer {
    private final Filler filler;
    private final RandomGenerator random;
    private final double[] values;
    private final int size;
    private int left;

    /** Makes arrays of draws. */
    @FunctionalInterface
    public interface Filler {
        /** Writes n draws. */
        void fill(RandomGenerator random, double[] out, int n);
    }

    /** A buffer for about the expected number of draws, which lasts as long as the scope. */
    public DrawBuffer(Filler filler, RandomGenerator random, long expected, Scratch scratch) {
        this.filler = filler;
        this.random = random;
        this.size = (int) Math.max(4, Math.min(1024, expected));
        this.values = scratch.doubles(size);
    }

    /** The next draw. */
    public double next() {
        if (left == 0) {
            filler.fill(random, values, size);
            left = size;
        }
        return values[--left];
    }
}
