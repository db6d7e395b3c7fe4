package org.archimax.api;

/** A service that makes d-norm generators from a tree of parameters. Immutable and thread-safe. */
public interface DNormFamily extends Family {
    /**
     * {@return the generator of a tree of this family}
     *
     * @param tree the nodes; without children unless the family is {@link #hierarchical()}
     * @throws ParameterException if the values are not valid together
     */
    DNormGenerator create(DNormTree tree);

    /** {@return whether a node may have children} */
    default boolean hierarchical() {
        return false;
    }

    /**
     * {@return whether a node with these values makes its variables and children independent of each other} The runtime
     * then treats each child as a block of its own, which may be of any family.
     *
     * @param node the values of a top node
     */
    default boolean independent(Parameters node) {
        return false;
    }

    /**
     * {@return whether leaving variables out of a tree, and out of its matrices, gives their submodel} Such a family
     * must also treat the variables of a node without a matrix alike. Its submodels are faster and can be saved.
     */
    default boolean closedUnderMargins() {
        return false;
    }
}
