package org.archimax.margin;

import org.archimax.api.Family;
import org.archimax.api.Parameters;

/**
 * A service that makes continuous margins from scalar parameters. They can then be named in model files, bounded,
 * sampled and fitted like the built-in ones. Immutable and thread-safe.
 */
public interface MarginProvider extends Family {
    /** {@return the law with these parameters, which the runtime has checked against their ranges} */
    MarginLaw create(Parameters parameters);

    /**
     * {@return where a fit should start, given a column's values in rising order} By default it starts at the typical
     * values, which must then make every value possible.
     */
    default Parameters start(double[] sorted) {
        return typical(1);
    }
}
