package org.archimax.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Decimal;

/** The wording of a tree, for text and for pictures. */
final class NodeText {
    private static final int MAX_LINES = 40;

    private NodeText() {}

    /** A node's family, or that it has a generator of the caller's own. */
    static String family(Node node) {
        return node.family().orElse("custom generator");
    }

    /** Each parameter and its value. */
    static List<String> parameters(org.archimax.api.Parameters values) {
        return values.names().stream()
                .map(name -> name + " "
                        + (values.isMatrix(name)
                                ? "matrix"
                                : values.isVector(name)
                                        ? "["
                                                + names(
                                                        Arrays.stream(values.vector(name))
                                                                .mapToObj(value -> Decimal.rounded(value, 3))
                                                                .toList(),
                                                        40)
                                                + "]"
                                        : Decimal.rounded(values.get(name), 4)))
                .toList();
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
        node.children().forEach(child -> add(child, indent + "  ", lines));
    }
}
