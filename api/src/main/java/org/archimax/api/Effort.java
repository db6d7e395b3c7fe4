package org.archimax.api;

import java.util.random.RandomGenerator;

/** The means for one randomised estimate. The runtime implements it; an instance belongs to one thread. */
public interface Effort {
    /** {@return how many integration points to spend, a power of two} */
    int points();

    /** {@return the source of randomness, which is seeded alike for every x so that estimates are smooth in x} */
    RandomGenerator random();
}
