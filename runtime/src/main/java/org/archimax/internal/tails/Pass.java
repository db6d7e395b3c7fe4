package org.archimax.internal.tails;

import java.io.Serializable;
import org.archimax.run.Block;

/** One sweep over the rows of a sample. */
public interface Pass<R extends Serializable> extends Serializable {
    /** The result for one block. */
    R of(Block block);

    /** The result for two runs of rows together. It may reuse the first. */
    R merge(R first, R second);
}
