package org.archimax.internal.risk;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.archimax.model.Model;
import org.archimax.model.Node;

/** The variables below a node that gets its own risk figures, with the node's name if it has one. */
record Sector(Optional<String> name, List<String> variables) {
    /**
     * The children of either tree's root, and the deeper nodes with names. Nodes with the same variables count once.
     */
    static List<Sector> of(Model model) {
        Map<Set<String>, Sector> distinct = new LinkedHashMap<>();
        Stream.concat(model.frailty().stream(), model.stdf().stream())
                .flatMap(root -> root.children().stream())
                .flatMap(child -> Stream.concat(Stream.of(child), namedBelow(child)))
                .map(node -> new Sector(node.name(), node.allVariables()))
                .forEach(sector -> distinct.merge(
                        Set.copyOf(sector.variables),
                        sector,
                        (first, second) -> first.name.isPresent() ? first : new Sector(second.name, first.variables)));
        return List.copyOf(distinct.values());
    }

    private static Stream<Node> namedBelow(Node node) {
        return node.children().stream()
                .flatMap(child ->
                        Stream.concat(Stream.of(child).filter(own -> own.name().isPresent()), namedBelow(child)));
    }
}
