package org.archimax.api;

import java.util.List;

/**
 * A node of a hierarchical d-norm generator. Variables are numbered from 0 in depth-first order: a node's own
 * variables, then those of each child in turn. Immutable.
 *
 * @param parameters the node's values
 * @param variables how many variables the node itself owns
 * @param children the nodes below it
 */
public record DNormTree(Parameters parameters, int variables, List<DNormTree> children) {
    /** Copies the children. */
    public DNormTree {
        children = List.copyOf(children);
    }

    /**
     * {@return a node without children}
     *
     * @param parameters its values
     * @param variables how many variables it owns
     */
    public static DNormTree flat(Parameters parameters, int variables) {
        return new DNormTree(parameters, variables, List.of());
    }

    /** {@return the number of variables in this node and below} */
    public int dimension() {
        int dimension = variables;
        for (DNormTree child : children) {
            dimension += child.dimension();
        }
        return dimension;
    }
}
