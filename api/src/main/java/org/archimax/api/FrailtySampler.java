package org.archimax.api;

import java.util.Optional;

/**
 * A service that draws the frailties of one Archimedean family, either at the root or under one family of parents.
 * Immutable and thread-safe.
 */
public interface FrailtySampler {
    /** {@return the name of the family whose frailty this draws} */
    String family();

    /** {@return the name of the parent's family, or empty for a root} */
    default Optional<String> parentFamily() {
        return Optional.empty();
    }

    /**
     * {@return the frailty with these parameters}
     *
     * @param parameters those of the node
     * @param parent those of its parent, which meet the nesting condition; none for a root
     */
    Frailty create(Parameters parameters, Parameters parent);
}
