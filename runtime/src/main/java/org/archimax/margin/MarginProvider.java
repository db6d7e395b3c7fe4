package org.archimax.margin;

import java.util.Optional;
import org.archimax.api.Family;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;

/**
 * A service that makes margins from scalar parameters. They can then be named in model files, bounded, sampled and
 * fitted like the built-in ones. Immutable and thread-safe.
 */
public interface MarginProvider extends Family {
    /** Where the laws of a family have atoms, which are values with a probability above 0. */
    enum Atoms {
        /** Nowhere. */
        NONE,
        /** At some values, with a density between them, as for rainfall that is often 0. */
        SOME,
        /** Everywhere: the variable is a count, and takes only the values 0, 1, 2, … */
        COUNTS
    }

    /** {@return where the family has atoms, whose probabilities {@link MarginLaw#mass} gives} */
    default Atoms atoms() {
        return Atoms.NONE;
    }

    /** {@return the law with these parameters, which the runtime has checked against their ranges} */
    MarginLaw create(Parameters parameters);

    /**
     * {@return where a fit should start, given a column's values in rising order} By default it starts at the typical
     * values, which must then make every value possible.
     */
    default Parameters start(double[] sorted) {
        return typical(1);
    }

    /**
     * {@return the name of the parameter at which the support starts, if there is one} The likelihood is not smooth in
     * it, so a fit searches for it apart.
     */
    default Optional<String> supportStart() {
        return Optional.empty();
    }

    /**
     * {@return the values of a parameter that a fit may try} Narrow them where the likelihood has no maximum, or no
     * longer changes.
     */
    default Range searchRange(Parameter parameter) {
        return parameter.range();
    }

    /**
     * {@return whether the law lies on (0, 1), and is stretched from a margin's minimum to its maximum} Otherwise those
     * bounds are atoms.
     */
    default boolean stretchesToBounds() {
        return false;
    }
}
