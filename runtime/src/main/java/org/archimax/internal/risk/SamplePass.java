package org.archimax.internal.risk;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.archimax.numerics.Vectors;

/** One pass over the rows of a sample, whose results for runs of rows can be merged. */
public interface SamplePass<R extends Serializable> extends Serializable {
    /** The result for one batch. */
    R of(Batch batch);

    /** The result for two runs of rows together. It may reuse the first. */
    R merge(R first, R second);

    /** Several passes over the same rows, which are then drawn only once. */
    @SuppressWarnings("NonApiType") // a result must be serializable
    record Several<R extends Serializable>(List<? extends SamplePass<R>> passes) implements SamplePass<ArrayList<R>> {
        @Override
        public ArrayList<R> of(Batch batch) {
            return new ArrayList<>(
                    Vectors.list(passes.size(), k -> passes.get(k).of(batch)));
        }

        @Override
        public ArrayList<R> merge(ArrayList<R> first, ArrayList<R> second) {
            for (int k = 0; k < passes.size(); k++) {
                first.set(k, passes.get(k).merge(first.get(k), second.get(k)));
            }
            return first;
        }
    }

    /** A pass over the simple returns that belong to a sample of log returns. */
    record Revalued<R extends Serializable>(SamplePass<R> pass) implements SamplePass<R> {
        @Override
        public R of(Batch batch) {
            return batch.revalued(pass::of);
        }

        @Override
        public R merge(R first, R second) {
            return pass.merge(first, second);
        }
    }
}
