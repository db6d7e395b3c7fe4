package org.archimax.api;

import java.util.random.RandomGenerator;

/**
 * The random stream and the number of draws that one estimate may use. The runtime implements it, and an instance
 * belongs to one thread.
 */
public interface Effort {
    /** {@return how many integration points to spend, a power of two} */
    int points();

    /** {@return the random stream, which is seeded alike for every x so that estimates are smooth in x} */
    RandomGenerator random();
}
