package org.archimax.internal.tails;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.archimax.internal.sampling.Rows;

/** Runs passes over the sample of one model with one seed. */
public interface Scenarios {
    /** The merged result for the first so many rows, of which there is at least one. */
    <R extends Serializable> R reduce(Pass<R> pass, long rows);

    /** Runs passes on this machine's threads. Blocks merge in order, so the thread count leaves no trace. */
    static Scenarios local(Rows source, long seed) {
        return new Scenarios() {
            @Override
            public <R extends Serializable> R reduce(Pass<R> pass, long rows) {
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
