package org.archimax.internal.compiled;

import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.archimax.api.Family;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.internal.margins.MarginDistribution;
import org.jspecify.annotations.Nullable;

/** Finds the model of some variables by pruning both trees, and the variables that play the same part in a model. */
public final class Submodels {
    /** The new column of each variable, or −1 for one that is left out. */
    private final int[] kept;

    /** The new columns whose E depends on that of another kept variable. */
    private final BitSet dependent = new BitSet();

    private final IdentityHashMap<CompiledNode, StdfBlock> unprunable = new IdentityHashMap<>();

    private Submodels(CompiledModel model, int[] columns) {
        kept = new int[model.dimension];
        Arrays.fill(kept, -1);
        Map<Object, Integer> firstKept = new HashMap<>();
        for (int k = 0; k < columns.length; k++) {
            kept[columns[k]] = k;
            DependentBlock block = model.blockOf[columns[k]];
            Integer earlier = block == null ? null : firstKept.putIfAbsent(block, k);
            if (earlier != null) {
                dependent.set(earlier);
                dependent.set(k);
            }
        }
        model.stdfBlocks.stream()
                .filter(block ->
                        !block.prunable() && Arrays.stream(block.visible).anyMatch(j -> kept[j] >= 0))
                .forEach(block -> unprunable.put(block.top, block));
    }

    static CompiledModel of(CompiledModel model, int[] columns) {
        Submodels pruner = new Submodels(model, columns);
        CompiledNode frailty = model.frailtyTree == null ? null : pruner.frailty(model.frailtyTree);
        while (frailty != null
                && frailty.columns().isEmpty()
                && frailty.children().size() == 1) {
            frailty = frailty.children().get(0);
        }
        CompiledNode stdf = model.stdfTree == null || pruner.dependent.isEmpty() ? null : pruner.stdf(model.stdfTree);
        boolean[] flipped = new boolean[columns.length];
        @Nullable MarginDistribution[] margins = new MarginDistribution[columns.length];
        for (int k = 0; k < columns.length; k++) {
            flipped[k] = model.flipped[columns[k]];
            margins[k] = model.margins[columns[k]];
        }
        return new CompiledModel(
                model.source,
                Arrays.stream(columns).mapToObj(model::name).toList(),
                model.catalog,
                frailty,
                stdf,
                flipped,
                margins);
    }

    private List<Integer> keptColumns(CompiledNode node) {
        return node.columns().stream()
                .map(j -> kept[j])
                .filter(k -> k >= 0)
                .collect(Collectors.toCollection(ArrayList::new));
    }

    private @Nullable CompiledNode frailty(CompiledNode node) {
        List<Integer> columns = keptColumns(node);
        List<CompiledNode> children = new ArrayList<>();
        for (CompiledNode child : node.children()) {
            CompiledNode pruned = frailty(child);
            if (pruned != null
                    && pruned.children().isEmpty()
                    && pruned.columns().size() == 1
                    && !dependent.get(pruned.columns().get(0))) {
                // With an independent E, a lone variable's own frailty leaves no trace in the copula.
                columns.addAll(pruned.columns());
            } else if (pruned != null) {
                children.add(pruned);
            }
        }
        return columns.isEmpty() && children.isEmpty()
                ? null
                : new CompiledNode(node.provider(), node.parameters(), columns, children, node.source());
    }

    private @Nullable CompiledNode stdf(CompiledNode node) {
        StdfBlock block = unprunable.get(node);
        if (block != null) {
            return partOf(block);
        }
        List<Integer> columns = keptColumns(node);
        int own = node.columns().size();
        int[] variables = IntStream.range(0, own)
                .filter(k -> kept[node.columns().get(k)] >= 0)
                .toArray();
        // A matrix has a row for each of the node's own variables, and then one for each child.
        IntStream.Builder matrixRows = IntStream.builder();
        List<CompiledNode> children = new ArrayList<>();
        for (int k = 0; k < node.children().size(); k++) {
            CompiledNode child = stdf(node.children().get(k));
            if (child != null) {
                children.add(child);
                matrixRows.add(own + k);
            }
        }
        int[] childRows = matrixRows.build().toArray();
        Parameters parameters = node.parameters();
        for (Parameter parameter :
                node.provider() instanceof Family family ? family.parameters() : List.<Parameter>of()) {
            parameters = parameter.select(parameters, variables, childRows);
        }
        return columns.isEmpty() && children.isEmpty()
                ? null
                : new CompiledNode(node.provider(), parameters, columns, children, node.source());
    }

    private CompiledNode partOf(StdfBlock block) {
        int[] positions = IntStream.range(0, block.columns.length)
                .filter(k -> block.columns[k] >= 0 && kept[block.columns[k]] >= 0)
                .toArray();
        return positions.length == block.visible.length
                ? renumbered(block.top)
                : new CompiledNode(
                        new PartialGenerator(block, positions),
                        Parameters.none(),
                        Arrays.stream(positions)
                                .mapToObj(k -> kept[block.columns[k]])
                                .toList(),
                        List.of(),
                        block.top.source());
    }

    private CompiledNode renumbered(CompiledNode node) {
        return new CompiledNode(
                node.provider(),
                node.parameters(),
                keptColumns(node),
                node.children().stream().map(this::renumbered).toList(),
                node.source());
    }

    /** Groups the columns that can be swapped without changing the copula, in the order of their first members. */
    public static List<int[]> exchangeable(CompiledModel model) {
        int[] stdfClass = new int[model.dimension];
        Arrays.fill(stdfClass, -1);
        model.blocks.forEach(block -> classify(block.top, block.prunable(), stdfClass));

        Map<List<Object>, IntStream.Builder> groups = new LinkedHashMap<>();
        for (int j = 0; j < model.dimension; j++) {
            groups.computeIfAbsent(
                            List.of(model.nodeOf[j].index, stdfClass[j], model.flipped[j]), key -> IntStream.builder())
                    .add(j);
        }
        return groups.values().stream().map(group -> group.build().toArray()).toList();
    }

    private static void classify(CompiledNode node, boolean prunable, int[] classes) {
        boolean alike = prunable && node.parameters().names().stream().allMatch(node.parameters()::isScalar);
        node.columns().forEach(j -> classes[j] = alike ? node.columns().get(0) : j);
        node.children().forEach(child -> classify(child, prunable, classes));
    }

    /** The sets of columns that are independent of each other, because they share neither a frailty nor a block. */
    public static List<int[]> independentParts(CompiledModel model) {
        int[] part = IntStream.range(0, model.dimension).toArray();
        IntUnaryOperator leader = j -> {
            int at = j;
            while (part[at] != at) {
                part[at] = part[part[at]];
                at = part[at];
            }
            return at;
        };
        Map<Object, Integer> firstSharing = new HashMap<>();
        for (int j = 0; j < model.dimension; j++) {
            FrailtyNode top = model.nodeOf[j];
            while (top.link != FrailtyNode.Link.TOP) {
                top = Objects.requireNonNull(top.parent);
            }
            for (Object cause : Arrays.asList(model.nodeOf[j].constant() ? null : top, model.blockOf[j])) {
                Integer first = cause == null ? null : firstSharing.putIfAbsent(cause, j);
                if (first != null) {
                    part[leader.applyAsInt(j)] = leader.applyAsInt(first);
                }
            }
        }
        return IntStream.range(0, model.dimension)
                .boxed()
                .collect(Collectors.groupingBy(leader::applyAsInt, TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(Ints::toArray)
                .toList();
    }
}
