package org.archimax.api;

import java.util.Optional;

/** A service that makes completely monotone generators ψ from parameters. Immutable and thread-safe. */
public interface ArchimedeanFamily extends Family {
    /**
     * {@return the generator with these parameters}
     *
     * @param parameters a value in range for each declared parameter
     */
    Generator create(Parameters parameters);

    /**
     * Says whether one generator may nest under another. The runtime asks the child's family and then the parent's. It
     * handles outer powers, equal generators and independence parents itself.
     *
     * @param parentFamily the name of the parent's family
     * @param parent the parent's parameters
     * @param childFamily the name of the child's family
     * @param child the child's parameters
     * @return the nesting, or empty if this family knows no rule for the two families
     * @throws ParameterException if the parameters violate the nesting condition
     */
    default Optional<Nesting> nesting(String parentFamily, Parameters parent, String childFamily, Parameters child) {
        return Optional.empty();
    }
}
