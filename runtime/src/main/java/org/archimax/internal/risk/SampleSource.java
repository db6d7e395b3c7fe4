package org.archimax.internal.risk;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import org.archimax.internal.sampling.ParallelSampler;

/** Runs passes over the sample of one model with one seed. */
public interface SampleSource {
    /** The merged result for a sample with this number of rows, which is at least one. */
    <R extends Serializable> R reduce(SamplePass<R> pass, long rows);

    /** The results of several passes over the same rows. */
    default <R extends Serializable> List<R> reduceAll(List<? extends SamplePass<R>> passes, long rows) {
        return reduce(new SamplePass.Several<>(passes), rows);
    }

    /** The same sample with exp(x) − 1 in place of each x. */
    default SampleSource revalued() {
        SampleSource logReturns = this;
        return new SampleSource() {
            @Override
            public <R extends Serializable> R reduce(SamplePass<R> pass, long rows) {
                return logReturns.reduce(new SamplePass.Revalued<>(pass), rows);
            }
        };
    }

    /**
     * Runs passes on this machine's threads. Batches merge in order, so the result does not depend on the number of
     * threads.
     *
     * @param samplers the sampler for each number of rows. A column beyond the dimension holds importance weights
     */
    static SampleSource local(LongFunction<ParallelSampler> samplers, int dimension, long seed) {
        return new SampleSource() {
            @Override
            public <R extends Serializable> R reduce(SamplePass<R> pass, long rows) {
                ParallelSampler source = samplers.apply(rows);
                boolean weighted = source.sampler().dimension() > dimension;
                List<R> total = new ArrayList<>();
                source.<R>stream(
                        rows,
                        seed,
                        block -> pass.of(Batch.of(block, dimension, weighted)),
                        part -> total.add(total.isEmpty() ? part : pass.merge(total.remove(0), part)));
                return total.get(0);
            }
        };
    }
}
