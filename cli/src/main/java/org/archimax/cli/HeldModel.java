package org.archimax.cli;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.archimax.model.Model;
import org.archimax.report.Summary;
import org.jspecify.annotations.Nullable;

/**
 * A model that an object of the Python or the R package keeps between calls, with what has been compiled from it. The
 * packages call its methods by name. It is no part of the Java API. Thread-safe.
 */
public final class HeldModel {
    /** A model is compiled once for each set of options, and so many of the latest are kept. */
    private static final int KEPT = 8;

    private final String name;
    private final String text;
    private @Nullable Model parsed;
    private final Map<List<?>, Object> prepared = new LinkedHashMap<>(KEPT, 0.75f, true);

    /** Takes the text of a model file, and the name by which messages call it. */
    public HeldModel(String name, String text) {
        this.name = name;
        this.text = text;
    }

    synchronized Model model() {
        Model model = parsed == null
                ? Model.read(new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)), name)
                : parsed;
        parsed = model;
        return model;
    }

    /**
     * What was prepared earlier under a key, or else a new value. Two threads may both prepare it, which does no harm.
     */
    <T> T prepared(Class<T> type, List<?> key, Supplier<T> prepare) {
        List<?> typed = List.of(type, key);
        synchronized (this) {
            if (prepared.containsKey(typed)) {
                return type.cast(prepared.get(typed));
            }
        }
        T value = prepare.get();
        synchronized (this) {
            prepared.put(typed, value);
            if (prepared.size() > KEPT) {
                prepared.remove(prepared.keySet().iterator().next());
            }
        }
        return value;
    }

    /** {@return the variables, the trees and the families of the margins} */
    public String outline() {
        return Summary.textOf(model());
    }

    /** {@return the model file as the language "python" or "r" reads JSON} */
    public String data(String language) throws IOException {
        return Wording.valueOf(language.toUpperCase(Locale.ROOT)).verbatim(model().toJson());
    }
}
