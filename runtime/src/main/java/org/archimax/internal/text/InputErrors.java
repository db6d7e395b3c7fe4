package org.archimax.internal.text;

import java.util.Collection;
import org.archimax.fault.InputException;

/** Words the mistakes in a model or a question that arise in several places. */
public final class InputErrors {
    private InputErrors() {}

    /** A mistake at a place in a file, or at none if the location is empty. */
    public static InputException at(String location, String message) {
        return new InputException(location.isEmpty() ? message : location + ": " + message);
    }

    /** A name that is not one of the variables. */
    public static InputException unknownVariable(String location, String name, Collection<String> known) {
        return at(location, "unknown variable " + Names.quote(name) + ". " + Names.suggest(name, known));
    }
}
