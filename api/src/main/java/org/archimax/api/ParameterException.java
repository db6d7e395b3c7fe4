package org.archimax.api;

/** A family's refusal of values that are each in range but not valid together. The runtime adds file and line. */
public final class ParameterException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    private final transient Parameters node;

    /**
     * Refuses a node's values.
     *
     * @param node the values of the node at fault, as they were handed to the family
     * @param message the cause and the remedy
     */
    public ParameterException(Parameters node, String message) {
        super(message);
        this.node = node;
    }

    /** {@return the values of the node at fault} */
    public Parameters node() {
        return node;
    }
}
