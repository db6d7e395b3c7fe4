package org.archimax.internal.risk;

import java.io.Serializable;
import org.archimax.run.Block;

/** One pass over the rows of a sample, whose results for runs of rows can be merged. */
public interface SamplePass<R extends Serializable> extends Serializable {
    /** The result for one batch. */
    R of(Block block);

    /** The result for two runs of rows together. It may reuse the first. */
    R merge(R first, R second);
}
