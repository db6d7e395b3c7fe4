package org.archimax.internal.risk;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.archimax.internal.sampling.ParallelSampler;

/** Runs passes over the sample of one model with one seed. */
public interface SampleSource {
    /** The merged result for the given number of first rows, which is at least one. */
    <R extends Serializable> R reduce(SamplePass<R> pass, long rows);

    /**
     * Runs passes on this machine's threads. Batches merge in order, so the result does not depend on the number of
     * threads.
     */
    static SampleSource local(ParallelSampler source, long seed) {
        return new SampleSource() {
            @Override
            public <R extends Serializable> R reduce(SamplePass<R> pass, long rows) {
                List<R> total = new ArrayList<>();
                source.<R>stream(
                        rows,
                        seed,
                        pass::of,
                        part -> total.add(total.isEmpty() ? part : pass.merge(total.remove(0), part)));
                return total.get(0);
            }
        };
    }
}
