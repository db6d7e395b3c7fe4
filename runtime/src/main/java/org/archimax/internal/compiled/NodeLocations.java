package org.archimax.internal.compiled;

import java.util.List;
import java.util.stream.Collectors;
import org.archimax.api.Parameters;
import org.archimax.internal.text.Names;
import org.archimax.model.Node;
import org.archimax.numerics.Decimal;

/** Says in a message which node is meant. */
final class NodeLocations {
    private static final List<String> RANK_CORRELATIONS = List.of("tau", "spearman");

    private NodeLocations() {}

    /** The file and line of a key, followed by the node's description. */
    static String of(Node node, String key) {
        String line = node.location(key);
        return line + (line.isEmpty() ? "" : ": ") + "in " + describe(node);
    }

    /** The node's name, or else its variables, with the rank correlation that it gives. */
    static String describe(Node node) {
        Parameters given = node.parameters();
        return node.name()
                        .map(name -> "the node " + Names.quote(name))
                        .orElseGet(() -> "the node of " + Names.list(node.allVariables()))
                + RANK_CORRELATIONS.stream()
                        .filter(given::isScalar)
                        .map(key -> " with " + key + " " + Decimal.of(given.get(key)))
                        .collect(Collectors.joining());
    }
}
