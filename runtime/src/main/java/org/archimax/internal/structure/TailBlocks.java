package org.archimax.internal.structure;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.internal.plugins.Catalog;
import org.archimax.model.Node;

/** Splits an explicit stdf tree at its independence nodes, and has each family build its block. */
final class TailBlocks {
    private final Catalog catalog;
    private final java.util.function.ToIntFunction<String> index;
    private final List<TailBlock> blocks = new ArrayList<>();
    private final IdentityHashMap<Parameters, Node> described = new IdentityHashMap<>();

    TailBlocks(Catalog catalog, java.util.function.ToIntFunction<String> index) {
        this.catalog = catalog;
        this.index = index;
    }

    List<TailBlock> build(Node root) {
        split(root);
        return List.copyOf(blocks);
    }

    private void split(Node node) {
        if (node.generator().isPresent()) {
            own(node, node.generator().get());
            return;
        }
        DNormFamily family = catalog.stdfs().find(node.family().orElseThrow()).orElseThrow();
        Function<Parameters, String> location =
                values -> Mistakes.parameterLocation(described.getOrDefault(values, node));
        if (Mistakes.calling(family, location, () -> family.independent(node.parameters()))) {
            node.children().forEach(this::split);
            return;
        }
        if (!family.hierarchical() && !node.children().isEmpty()) {
            throw Mistakes.at(
                    node.location("children"),
                    family.name()
                            + " has no hierarchical form. Put its blocks side by side under an independence node");
        }
        DNormTree tree = tree(node, family);
        DNormGenerator generator = Mistakes.calling(family, location, () -> family.create(tree));
        if (generator.dimension() != tree.dimension()) {
            throw Mistakes.returned(
                    family,
                    "a generator of dimension " + generator.dimension() + " for " + tree.dimension() + " variables");
        }
        add(new TailBlock(
                node,
                family,
                generator,
                node.allVariables().stream().mapToInt(index).toArray()));
    }

    private DNormTree tree(Node node, DNormFamily family) {
        if (!node.family().equals(Optional.of(family.name()))) {
            throw Mistakes.at(
                    node.location("family"),
                    node.family().orElse("a generator of your own") + " cannot nest under " + family.name()
                            + ". Use the parent's family, or put both under an independence node");
        }
        described.put(node.parameters(), node);
        List<DNormTree> children = new ArrayList<>();
        for (Node child : node.children()) {
            children.add(tree(child, family));
        }
        return new DNormTree(node.parameters(), node.variables().size(), children);
    }

    private void own(Node node, DNormGenerator generator) {
        if (generator.dimension() != node.variables().size()) {
            throw new InputException("the generator has dimension " + generator.dimension() + ", but its node has "
                    + node.variables().size() + " variables. Make them agree");
        }
        int[] columns = node.variables().stream().mapToInt(index).toArray();
        if (generator instanceof PartialGenerator partial) {
            add(new TailBlock(node, partial.whole.provider, partial.whole.generator, partial.spread(columns)));
        } else {
            add(new TailBlock(node, generator, generator, columns));
        }
    }

    private void add(TailBlock block) {
        if (block.visible.length > 1) {
            blocks.add(block);
        }
    }
}
