package org.archimax.run;

import java.util.random.RandomGenerator;
import org.archimax.numerics.RandomStream;

/** Derives one random stream for each batch of rows. It must be thread-safe, and a pure function of its arguments. */
@FunctionalInterface
public interface RandomSource {
    /** {@return the default source: interleaved SFC64 generators with ziggurat draws} */
    static RandomSource standard() {
        return RandomStream::new;
    }

    /**
     * {@return a new stream, independent of those for other arguments}
     *
     * @param seed the seed of the run
     * @param block the index of the batch
     */
    RandomGenerator stream(long seed, long block);
}
