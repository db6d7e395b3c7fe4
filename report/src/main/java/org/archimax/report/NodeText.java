package org.archimax.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.Parameters;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Decimal;

/** The wording of a tree, for text and for pictures. */
final class NodeText {
    private static final int MAX_LINES = 40;
    private static final int SHOWN_COMPONENTS = 5;

    private NodeText() {}

    /** A node's name if it has one, and its family or that it has a generator of the caller's own. */
    static String family(Node node) {
        return node.name().map(name -> name + ": ").orElse("") + node.family().orElse("custom generator");
    }

    /** Each parameter and its value. */
    static List<String> parameters(Parameters values) {
        return values.names().stream().map(name -> parameter(values, name)).toList();
    }

    private static String parameter(Parameters values, String name) {
        if (values.isComponents(name)) {
            return name + " " + values.components(name).size();
        } else if (values.isVector(name)) {
            List<String> entries = Arrays.stream(values.vector(name))
                    .mapToObj(value -> Decimal.rounded(value, 3))
                    .toList();
            return name + " [" + names(entries, 40) + "]";
        }
        return name + " " + (values.isMatrix(name) ? "matrix" : Decimal.rounded(values.get(name), 4));
    }

    /** A line for each of the first components of a list, with the range of the entries of each list or matrix. */
    private static List<String> components(List<Parameters> components) {
        List<String> lines = new ArrayList<>();
        for (Parameters one : components.subList(0, Math.min(SHOWN_COMPONENTS, components.size()))) {
            lines.add((lines.size() + 1) + ": "
                    + one.names().stream()
                            .sorted(Comparator.comparing(name -> !one.isScalar(name)))
                            .map(name -> name + " " + range(one, name))
                            .collect(Collectors.joining(", ")));
        }
        if (components.size() > SHOWN_COMPONENTS) {
            lines.add("... and " + (components.size() - SHOWN_COMPONENTS) + " more, which the model file lists");
        }
        return lines;
    }

    /** The smallest and the largest entry, without the diagonal of a matrix. */
    private static String range(Parameters values, String name) {
        DoubleStream entries;
        if (values.isMatrix(name)) {
            double[][] rows = values.matrix(name);
            entries = IntStream.range(0, rows.length)
                    .boxed()
                    .flatMapToDouble(a -> IntStream.range(0, rows[a].length)
                            .filter(b -> b != a || rows.length == 1)
                            .mapToDouble(b -> rows[a][b]));
        } else {
            entries = values.isVector(name) ? Arrays.stream(values.vector(name)) : DoubleStream.of(values.get(name));
        }
        DoubleSummaryStatistics all = entries.summaryStatistics();
        return Stream.of(all.getMin(), all.getMax())
                .map(end -> Decimal.rounded(end, 2))
                .distinct()
                .collect(Collectors.joining(" to "));
    }

    /** Names within about the given width, with the last and a count if not all fit. */
    static String names(List<String> names, int width) {
        String all = String.join(", ", names);
        if (all.length() <= width || names.size() < 3) {
            return all;
        }
        String end = "... " + names.get(names.size() - 1) + " (" + names.size() + ")";
        StringBuilder text = new StringBuilder(names.get(0)).append(", ");
        for (int k = 1;
                k < names.size() - 2 && text.length() + names.get(k).length() + 2 + end.length() <= width;
                k++) {
            text.append(names.get(k)).append(", ");
        }
        return text + end;
    }

    /** Both trees and the flips, indented by level. */
    static String trees(Model model) {
        return tree(
                        "Frailty tree",
                        model.frailty(),
                        model.stdf().isEmpty()
                                ? "none: the variables are independent"
                                : "none: the stdf tree holds all the dependence")
                + tree("Stdf tree", model.stdf(), "none: the E are independent")
                + (model.flip().isEmpty() ? "" : "Flipped: " + names(model.flip(), 90) + "\n");
    }

    private static String tree(String title, Optional<Node> root, String absent) {
        List<String> lines = new ArrayList<>();
        root.ifPresentOrElse(node -> add(node, "  ", lines), () -> lines.add("  " + absent));
        String rest = lines.size() > MAX_LINES ? "  ... and " + (lines.size() - MAX_LINES) + " more nodes\n" : "";
        return title + "\n" + lines.stream().limit(MAX_LINES).collect(Collectors.joining("\n", "", "\n")) + rest;
    }

    private static void add(Node node, String indent, List<String> lines) {
        List<String> parameters = parameters(node.parameters());
        lines.add(indent
                + family(node)
                + (parameters.isEmpty() ? "" : " (" + String.join(", ", parameters) + ")")
                + (node.variables().isEmpty() ? "" : ": " + names(node.variables(), 60)));
        node.parameters().names().stream()
                .filter(node.parameters()::isComponents)
                .flatMap(name -> components(node.parameters().components(name)).stream())
                .forEach(line -> lines.add(indent + "  " + line));
        node.children().forEach(child -> add(child, indent + "  ", lines));
    }
}
