package org.archimax.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;
import org.jspecify.annotations.Nullable;

/** A JSON object whose fields keep their order. A number that is missing or not finite is null. */
final class Json {
    private final Map<String, @Nullable Object> fields = new LinkedHashMap<>();

    /** Adds text, a number, a boolean, an object, a list or an optional of these, or null. */
    Json put(String name, @Nullable Object value) {
        fields.put(name, value);
        return this;
    }

    /** Adds an estimate as two fields, the second ending in _std_error. */
    Json putEstimate(String name, Estimate estimate) {
        return put(name, estimate.value()).put(name + "_std_error", estimate.standardError());
    }

    /** The same, with two nulls for a missing estimate. */
    Json putEstimate(String name, Optional<Estimate> estimate) {
        return putEstimate(name, estimate.orElse(new Estimate(Double.NaN, Double.NaN)));
    }

    @Override
    public String toString() {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = new JsonFactory().createGenerator(text)) {
            out.setPrettyPrinter(new DefaultPrettyPrinter());
            write(this, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text + "\n";
    }

    private static void write(@Nullable Object value, JsonGenerator out) throws IOException {
        if (value instanceof Json object) {
            out.writeStartObject();
            for (Map.Entry<String, @Nullable Object> field : object.fields.entrySet()) {
                out.writeFieldName(field.getKey());
                write(field.getValue(), out);
            }
            out.writeEndObject();
        } else if (value instanceof List<?> list) {
            out.writeStartArray();
            for (Object item : list) {
                write(item, out);
            }
            out.writeEndArray();
        } else if (value instanceof Optional<?> optional) {
            write(optional.orElse(null), out);
        } else if (value instanceof OptionalDouble optional) {
            write(optional.orElse(Double.NaN), out);
        } else if (value instanceof Double number) {
            out.writeRawValue(Double.isFinite(number) ? Decimal.of(number) : "null");
        } else if (value instanceof Enum<?> constant) {
            out.writeString(constant.name().toLowerCase(Locale.ROOT));
        } else {
            out.writeObject(value);
        }
    }
}
