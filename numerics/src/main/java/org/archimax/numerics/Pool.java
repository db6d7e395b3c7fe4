package org.archimax.numerics;

import java.util.random.RandomGenerator;

/** Draws that are made by the array and handed out one at a time. It belongs to one thread. */
public final class Pool {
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

    /** A pool for about so many draws, which lives as long as the loan. */
    public Pool(Filler filler, RandomGenerator random, long expected, Scratch scratch) {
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
