package org.archimax.model;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.numerics.Decimal;

/** Writes a model file that people can read and edit, with every number in its shortest exact form. */
final class ModelWriter {
    private static final Pattern PLAIN = Pattern.compile("[A-Za-z][A-Za-z0-9_.-]*");
    /** Words that YAML 1.1 readers would take for something other than text. */
    private static final Set<String> RESERVED = Set.of("y", "n", "yes", "no", "on", "off", "true", "false", "null");

    private static final int WIDTH = 110;
    /** YAML allows a key on its own line only up to 1,024 characters. */
    private static final int LONG_KEY = 1000;

    private final StringBuilder out = new StringBuilder();

    private ModelWriter() {}

    static String write(Model model) {
        ModelWriter writer = new ModelWriter();
        writer.model(model);
        return writer.out.toString();
    }

    private void model(Model model) {
        out.append("format: ").append(ModelReader.FORMAT).append('\n');
        names("", "variables", model.variables());
        model.perYear().ifPresent(rows -> out.append("per-year: " + number(rows) + "\n"));
        model.fitted().ifPresent(this::fitted);
        model.frailty().ifPresent(root -> tree("frailty", root));
        model.stdf().ifPresent(root -> tree("stdf", root));
        names("", "flip", model.flip());
        if (!model.margins().isEmpty()) {
            out.append("margins:\n");
        }
        model.margins().forEach((name, margin) -> {
            String key = text(name);
            out.append(key.length() > LONG_KEY ? "  ? " + key + "\n  :\n" : "  " + key + ":\n");
            out.append("    family: ").append(text(margin.family())).append('\n');
            parameters("    ", margin.parameters());
            knots("probabilities", margin.probabilities());
            knots("quantiles", margin.quantiles());
        });
    }

    private void fitted(Fitted fitted) {
        out.append("fitted:\n  rows: " + fitted.rows() + "\n");
        if (fitted.side() != Fitted.Side.ALL) {
            out.append("  side: " + fitted.side().name().toLowerCase(Locale.ROOT) + "\n  tail: " + number(fitted.tail())
                    + "\n");
        }
        out.append(fitted.logReturns() ? "  log-returns: true\n" : "");
        out.append(fitted.misses().isEmpty() ? "" : "  misses:\n");
        for (Fitted.Miss miss : fitted.misses()) {
            out.append("    - side: " + miss.side().name().toLowerCase(Locale.ROOT) + "\n");
            names("      ", "variables", miss.variables());
            out.append("      text: " + quoted(miss.text()) + "\n");
        }
        out.append(fitted.doubts().isEmpty() ? "" : "  doubts:\n");
        for (Fitted.Doubt doubt : fitted.doubts()) {
            out.append("    - about: " + (doubt.ofDependence() ? "dependence" : "margins") + "\n");
            out.append("      side: " + doubt.side().name().toLowerCase(Locale.ROOT) + "\n");
            names("      ", "variables", doubt.variables());
            out.append("      text: " + quoted(doubt.text()) + "\n");
        }
    }

    private void knots(String key, double[] values) {
        if (values.length > 0) {
            list("    ", key + ": ", numbers(values));
        }
    }

    private void tree(String key, Node root) {
        out.append(key).append(":\n");
        node("  ", root);
    }

    private void node(String indent, Node node) {
        if (node.generator().isPresent()) {
            throw new InputException("a model with a generator of your own cannot be saved. Make it a plugin family");
        }
        int start = out.length();
        node.name().ifPresent(name -> out.append(indent + "name: " + text(name) + "\n"));
        node.family()
                .ifPresent(family -> out.append(indent)
                        .append("family: ")
                        .append(text(family))
                        .append('\n'));
        parameters(indent, node.parameters());
        node.free().forEach(name -> out.append(indent).append(text(name)).append(": " + ModelReader.FREE + "\n"));
        out.append(node.nearest() ? indent + "nearest: true\n" : "");
        names(indent, "variables", node.variables());
        if (!node.children().isEmpty()) {
            out.append(indent).append("children:\n");
        }
        for (Node child : node.children()) {
            int first = out.length();
            node(indent + "    ", child);
            out.setCharAt(first + indent.length() + 2, '-');
        }
        if (out.length() == start) {
            out.append(indent).append("{}\n");
        }
    }

    private void parameters(String indent, Parameters parameters) {
        for (String name : parameters.names()) {
            if (parameters.isVector(name)) {
                list(indent, text(name) + ": ", numbers(parameters.vector(name)));
                continue;
            }
            out.append(indent).append(text(name)).append(':');
            if (parameters.isComponents(name)) {
                components(indent, parameters.components(name));
                continue;
            }
            if (!parameters.isMatrix(name)) {
                out.append(' ').append(number(parameters.get(name))).append('\n');
                continue;
            }
            double[][] matrix = parameters.matrix(name);
            out.append(matrix.length == 0 ? " []\n" : "\n");
            for (double[] row : matrix) {
                list(indent + "  ", "- ", numbers(row));
            }
        }
    }

    private void components(String indent, List<Parameters> components) {
        out.append(components.isEmpty() ? " []\n" : "\n");
        for (Parameters component : components) {
            int first = out.length();
            parameters(indent + "    ", component);
            out.append(out.length() == first ? indent + "    {}\n" : "");
            out.setCharAt(first + indent.length() + 2, '-');
        }
    }

    private static List<String> numbers(double[] values) {
        return Arrays.stream(values).mapToObj(ModelWriter::number).toList();
    }

    private void names(String indent, String key, List<String> names) {
        if (!names.isEmpty()) {
            list(indent, key + ": ", names.stream().map(ModelWriter::text).toList());
        }
    }

    private void list(String indent, String lead, List<String> items) {
        int lineStart = out.length();
        out.append(indent).append(lead).append('[');
        for (int k = 0; k < items.size(); k++) {
            if (k > 0 && out.length() - lineStart + items.get(k).length() > WIDTH + indent.length()) {
                out.append(",\n");
                lineStart = out.length();
                out.append(indent).append("  ");
            } else if (k > 0) {
                out.append(", ");
            }
            out.append(items.get(k));
        }
        out.append("]\n");
    }

    /** YAML 1.1 reads an exponent only with a sign, and after a decimal point. */
    static String number(double value) {
        String text = Decimal.of(value);
        int e = text.indexOf('e');
        return e < 0
                ? text
                : text.substring(0, e)
                        + (text.contains(".") ? "e" : ".0e")
                        + (text.charAt(e + 1) == '-' ? "" : "+")
                        + text.substring(e + 1);
    }

    private static String text(String name) {
        if (PLAIN.matcher(name).matches() && !RESERVED.contains(name.toLowerCase(Locale.ROOT))) {
            return name;
        }
        return quoted(name);
    }
    /** Text in double quotes, as both YAML and JSON read it. */
    static String quoted(String name) {
        StringBuilder quoted = new StringBuilder("\"");
        name.codePoints().forEach(c -> {
            if (Character.isISOControl(c)
                    || c == 0x2028
                    || c == 0x2029
                    || c == 0xfeff
                    || c == 0xfffe
                    || c == 0xffff
                    || Character.getType(c) == Character.SURROGATE) {
                quoted.append(String.format(Locale.ROOT, "\\u%04x", c));
            } else {
                quoted.append(c == '"' || c == '\\' ? "\\" : "").appendCodePoint(c);
            }
        });
        return quoted.append('"').toString();
    }
}
