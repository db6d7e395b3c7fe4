package org.archimax.model;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.archimax.internal.text.Numerals;

/** Writes a model file as JSON, which is also YAML and so opens like any other. */
final class ModelJson {
    private final StringBuilder out = new StringBuilder();

    private ModelJson() {}

    static String write(Model model) {
        ModelJson json = new ModelJson();
        try {
            json.value(YamlParser.parse(new StringReader(model.toYaml()), "model"), "\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return json.out + "\n";
    }

    private void value(Yaml value, String lineStart) {
        String inner = lineStart + "  ";
        if (value instanceof Yaml.Scalar scalar) {
            out.append(
                    scalar.plain()
                                    && (Numerals.isNumber(scalar.text(), '.')
                                            || scalar.text().equals("true"))
                            ? scalar.text()
                            : ModelWriter.quoted(scalar.text()));
        } else if (value instanceof Yaml.Numbers numbers) {
            out.append(Arrays.stream(numbers.values())
                    .mapToObj(ModelWriter::number)
                    .collect(Collectors.joining(", ", "[", "]")));
        } else if (value instanceof Yaml.Sequence sequence) {
            each("[", sequence.items(), item -> value(item, inner), lineStart, "]");
        } else {
            each(
                    "{",
                    ((Yaml.Mapping) value).entries(),
                    entry -> {
                        out.append(ModelWriter.quoted(entry.key())).append(": ");
                        value(entry.value(), inner);
                    },
                    lineStart,
                    "}");
        }
    }

    private <T> void each(String open, List<T> items, Consumer<T> write, String lineStart, String close) {
        out.append(open);
        for (int k = 0; k < items.size(); k++) {
            out.append(k > 0 ? "," : "").append(lineStart).append("  ");
            write.accept(items.get(k));
        }
        out.append(lineStart).append(close);
    }
}
