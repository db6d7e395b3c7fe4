package org.archimax.fault;

/** A mistake in a model, a point, data or an option. The message gives the place, the cause and the remedy. */
public final class InputException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    /**
     * Reports a mistake.
     *
     * @param message the place, the cause and the remedy
     */
    public InputException(String message) {
        super(message);
    }

    /**
     * Reports a mistake that another failure revealed.
     *
     * @param message the place, the cause and the remedy
     * @param cause that failure
     */
    public InputException(String message, Throwable cause) {
        super(message, cause);
    }
}
