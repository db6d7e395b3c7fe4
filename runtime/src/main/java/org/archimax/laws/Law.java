package org.archimax.laws;

/** A property that the results of every model must have. */
interface Law {
    /** The property in a few words, for the report of a failure. */
    String name();

    /** The share of the random models on which it is checked. It is below 1 for a law whose check takes long. */
    default double share() {
        return 1;
    }

    /** Checks it at some random points, and throws an {@link AssertionError} that names the point if it fails. */
    void check(Trial trial);
}
