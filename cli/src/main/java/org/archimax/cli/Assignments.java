package org.archimax.cli;

import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.archimax.fault.InputException;

/** Reads the values of a repeated option of the form NAME=VALUE. */
final class Assignments {
    private Assignments() {}

    /** The text after the last equals sign, by name. */
    static Map<String, String> texts(String option, List<String> given) {
        Map<String, String> values = new LinkedHashMap<>();
        for (String text : given) {
            int at = text.lastIndexOf('=');
            if (at < 1) {
                throw new InputException(
                        option + " '" + text + "' is not NAME=VALUE. Put a name and '=' before the value");
            }
            if (values.put(text.substring(0, at), text.substring(at + 1).strip()) != null) {
                throw new InputException(option + " names '" + text.substring(0, at) + "' twice. Keep one");
            }
        }
        return values;
    }

    /** The number that a text is, if it is one. */
    static OptionalDouble number(String text) {
        try {
            return OptionalDouble.of(new BigDecimal(text.strip()).doubleValue());
        } catch (NumberFormatException none) {
            return OptionalDouble.empty();
        }
    }

    static Map<String, Double> numbers(String option, List<String> given) {
        Map<String, Double> values = new LinkedHashMap<>();
        texts(option, given)
                .forEach((name, text) -> values.put(
                        name,
                        number(text)
                                .orElseThrow(() -> new InputException(option + " '" + name + "=" + text
                                        + "' is not NAME=NUMBER. Write it as in " + option + " a=2.5"))));
        return values;
    }
}
