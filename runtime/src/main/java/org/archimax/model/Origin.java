package org.archimax.model;

import java.io.Serializable;
import java.util.Map;

/** Where a part of a model, and each of its keys, stands in a file. It plays no part in equality. */
record Origin(String file, int line, Map<String, Integer> lines) implements Serializable {
    static final Origin NONE = new Origin("", 0, Map.of());

    String of(String key) {
        return line == 0 ? "" : file + ":" + lines.getOrDefault(key, line);
    }
}
