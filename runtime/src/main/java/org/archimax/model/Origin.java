package org.archimax.model;

import java.io.Serializable;
import java.util.Map;

/** The file and the lines that a part of a model was read from, for messages. It plays no part in equality. */
record Origin(String file, int line, Map<String, Integer> lines) implements Serializable {
    static final Origin NONE = new Origin("", 0, Map.of());

    String of(String key) {
        return line == 0 ? "" : file + ":" + lines.getOrDefault(key, line);
    }
}
