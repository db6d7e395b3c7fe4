package org.archimax.internal.structure;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.archimax.api.Parameters;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.jspecify.annotations.Nullable;

/** The marginal model of some variables, by pruning both trees. */
public final class Marginals {
    private final Structure structure;
    /** The new name of each kept variable. */
    private final Map<String, String> kept = new HashMap<>();
    /** The kept variables whose E depends on another kept one's. */
    private final Set<String> dependent = new HashSet<>();

    private final IdentityHashMap<Node, TailBlock> unprunable = new IdentityHashMap<>();

    private Marginals(Structure structure, int[] columns, List<String> names) {
        this.structure = structure;
        Map<TailBlock, List<String>> byBlock = new HashMap<>();
        for (int k = 0; k < columns.length; k++) {
            kept.put(structure.name(columns[k]), names.get(k));
            TailBlock block = structure.blockOf[columns[k]];
            if (block != null) {
                byBlock.computeIfAbsent(block, key -> new ArrayList<>()).add(names.get(k));
            }
        }
        byBlock.forEach((block, members) -> {
            dependent.addAll(members.size() > 1 ? members : List.of());
            if (!block.prunable()) {
                unprunable.put(block.description, block);
            }
        });
    }

    /** The marginal model of these columns, in this order, with their margins. */
    public static Model of(Structure structure, int[] columns) {
        List<String> names = Arrays.stream(columns).mapToObj(structure::name).toList();
        Map<String, Margin> margins = new LinkedHashMap<>(structure.model.margins());
        margins.keySet().retainAll(new HashSet<>(names));
        return copula(structure, columns, names).margins(margins).build();
    }

    /** The copula of two columns, named a and b, so that pairs with the same copula tend to have equal models. */
    public static Model pair(Structure structure, int first, int second) {
        return copula(structure, new int[] {first, second}, List.of("a", "b")).build();
    }

    private static Model.Builder copula(Structure structure, int[] columns, List<String> names) {
        Marginals marginals = new Marginals(structure, columns, names);
        Node frailty = structure.resolved.frailty().map(marginals::frailty).orElse(null);
        while (frailty != null
                && frailty.variables().isEmpty()
                && frailty.children().size() == 1) {
            frailty = frailty.children().get(0);
        }
        return Model.builder()
                .variables(names)
                .frailty(frailty)
                .stdf(
                        marginals.dependent.isEmpty()
                                ? null
                                : structure.resolved.stdf().map(marginals::stdf).orElse(null))
                .flip(IntStream.range(0, columns.length)
                        .filter(k -> structure.flipped[columns[k]])
                        .mapToObj(names::get)
                        .toList());
    }

    private @Nullable Node frailty(Node node) {
        List<String> variables = new ArrayList<>();
        node.variables().stream().map(kept::get).filter(Objects::nonNull).forEach(variables::add);
        List<Node> children = new ArrayList<>();
        for (Node child : node.children()) {
            Node pruned = frailty(child);
            if (pruned != null
                    && pruned.children().isEmpty()
                    && pruned.variables().size() == 1
                    && !dependent.contains(pruned.variables().get(0))) {
                // With an independent E, a lone variable's own frailty leaves no trace in the copula.
                variables.addAll(pruned.variables());
            } else if (pruned != null) {
                children.add(pruned);
            }
        }
        return variables.isEmpty() && children.isEmpty()
                ? null
                : node.withVariables(variables).withChildren(children);
    }

    private @Nullable Node stdf(Node node) {
        TailBlock block = unprunable.get(node);
        if (block != null) {
            return partial(block);
        }
        List<String> variables = new ArrayList<>();
        List<Node> children = new ArrayList<>();
        IntStream.Builder entries = IntStream.builder();
        for (int k = 0; k < node.variables().size(); k++) {
            String name = kept.get(node.variables().get(k));
            if (name != null) {
                variables.add(name);
                entries.add(k);
            }
        }
        for (int k = 0; k < node.children().size(); k++) {
            Node child = stdf(node.children().get(k));
            if (child != null) {
                children.add(child);
                entries.add(node.variables().size() + k);
            }
        }
        if (variables.isEmpty() && children.isEmpty()) {
            return null;
        }
        int[] rows = entries.build().toArray();
        Parameters parameters = node.parameters();
        for (String key : parameters.names()) {
            if (parameters.isMatrix(key)) {
                double[][] matrix = new double[rows.length][rows.length];
                for (int a = 0; a < rows.length; a++) {
                    for (int b = 0; b < rows.length; b++) {
                        matrix[a][b] = node.parameters().get(key, rows[a], rows[b]);
                    }
                }
                parameters = parameters.with(key, matrix);
            }
        }
        return node.withParameters(parameters).withVariables(variables).withChildren(children);
    }

    private Node partial(TailBlock block) {
        IntStream.Builder positions = IntStream.builder();
        List<String> names = new ArrayList<>();
        for (int k = 0; k < block.columns.length; k++) {
            String name = block.columns[k] < 0 ? null : kept.get(structure.name(block.columns[k]));
            if (name != null) {
                positions.add(k);
                names.add(name);
            }
        }
        return names.size() == block.visible.length
                ? renamed(block.description)
                : Node.of(new PartialGenerator(block, positions.build().toArray()))
                        .withVariables(names);
    }

    private Node renamed(Node node) {
        return node.withVariables(node.variables().stream()
                        .map(name -> kept.getOrDefault(name, name))
                        .toList())
                .withChildren(node.children().stream().map(this::renamed).toList());
    }

    /** Groups the columns that can be swapped without changing the copula, in the order of their first members. */
    public static List<int[]> exchangeable(Structure structure) {
        Object[] tailClass = new Object[structure.dimension];
        Arrays.fill(tailClass, -1);
        for (TailBlock block : structure.blocks) {
            classify(block.description, block.prunable(), structure, tailClass);
        }
        Map<List<Object>, IntStream.Builder> groups = new LinkedHashMap<>();
        for (int j = 0; j < structure.dimension; j++) {
            groups.computeIfAbsent(
                            List.of(structure.nodeOf[j].index, tailClass[j], structure.flipped[j]),
                            key -> IntStream.builder())
                    .add(j);
        }
        return groups.values().stream().map(group -> group.build().toArray()).toList();
    }

    private static void classify(Node node, boolean prunable, Structure structure, Object[] classes) {
        boolean alike = prunable && node.parameters().names().stream().noneMatch(node.parameters()::isMatrix);
        for (String name : node.variables()) {
            classes[structure.index(name)] = alike ? node.variables().get(0) : name;
        }
        node.children().forEach(child -> classify(child, prunable, structure, classes));
    }
}
