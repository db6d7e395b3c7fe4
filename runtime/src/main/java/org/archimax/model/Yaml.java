package org.archimax.model;

import java.util.List;

/**
 * A YAML value with its line. A list of numbers is held as one array, so that the largest matrix fits in a small heap.
 */
sealed interface Yaml {
    int line();

    /** A scalar as text. {@code plain} is false if it was quoted. */
    record Scalar(int line, String text, boolean plain) implements Yaml {
        boolean isNull() {
            return plain && (text.isEmpty() || text.equals("~") || text.equalsIgnoreCase("null"));
        }
    }

    @SuppressWarnings("ArrayRecordComponent") // never compared
    record Numbers(int line, double[] values) implements Yaml {}

    record Sequence(int line, List<Yaml> items) implements Yaml {}

    record Entry(int line, String key, Yaml value) {}

    record Mapping(int line, List<Entry> entries) implements Yaml {}
}
