package org.archimax.internal.sampling;

/** Makes the batches of a seed's sample, each on its own. Thread-safe. */
public interface BatchSource {
    /** The number of variables. */
    int dimension();

    /** The rows in a batch. */
    default int batchRows() {
        return Sampler.batchRows(dimension());
    }

    /**
     * Draws one batch into a column for each variable. Only the first {@code wanted} rows need be right, and they do
     * not depend on that number.
     */
    void batch(long seed, long index, double[][] out, int wanted);
}
