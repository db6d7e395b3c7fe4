package org.archimax.internal.compiled;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Function;
import org.archimax.api.BlockCopula;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.Family;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.internal.text.InputErrors;
import org.jspecify.annotations.Nullable;

/** Splits an stdf tree at its independence nodes, and has each family make the d-norm generator of its block. */
final class StdfBlockBuilder {
    private final List<DependentBlock> blocks = new ArrayList<>();

    /** Whether a block that is not max-stable gives way to its extreme-value limit. */
    private final boolean takesLimits;

    /** The node of each set of parameters that a family has been handed, so that a refusal gets the right line. */
    private final IdentityHashMap<Parameters, CompiledNode> handedOver = new IdentityHashMap<>();

    private StdfBlockBuilder(boolean takesLimits) {
        this.takesLimits = takesLimits;
    }

    static List<DependentBlock> build(@Nullable CompiledNode tree) {
        return new StdfBlockBuilder(false).blocks(tree);
    }

    /** The same with every block that is not max-stable replaced by its extreme-value limit. */
    static List<DependentBlock> limits(@Nullable CompiledNode tree) {
        return new StdfBlockBuilder(true).blocks(tree);
    }

    private List<DependentBlock> blocks(@Nullable CompiledNode tree) {
        if (tree != null) {
            split(tree);
        }
        return blocks.stream().filter(block -> block.visible.length > 1).toList();
    }

    private static void requireDimension(DNormFamily family, int dimension, DNormTree tree) {
        if (dimension != tree.dimension()) {
            throw PluginFaults.returned(
                    family, "a generator of dimension " + dimension + " for " + tree.dimension() + " variables");
        }
    }

    private void split(CompiledNode node) {
        if (node.provider() instanceof DNormGenerator own) {
            blocks.add(ofOwnGenerator(node, own));
            return;
        }
        DNormFamily family = (DNormFamily) node.provider();
        Function<Parameters, String> location =
                values -> handedOver.getOrDefault(values, node).parameterLocation();
        if (PluginFaults.calling(family, location, () -> family.independent(node.parameters()))) {
            node.children().forEach(this::split);
            return;
        }
        if (!family.hierarchical() && !node.children().isEmpty()) {
            throw InputErrors.at(
                    NodeLocations.of(node.source(), "children"),
                    family.name()
                            + " has no hierarchical form. Put its blocks side by side under an independence node");
        }
        DNormTree tree = tree(node, family);
        if (family instanceof BlockCopulaFamily other && !takesLimits) {
            BlockCopula copula = PluginFaults.calling(family, location, () -> other.copula(tree));
            requireDimension(family, copula.dimension(), tree);
            blocks.add(new CopulaBlock(node, other, copula));
            return;
        }
        DNormGenerator generator = PluginFaults.calling(family, location, () -> family.create(tree));
        requireDimension(family, generator.dimension(), tree);
        blocks.add(new StdfBlock(node, family, generator, node.allColumns()));
    }

    private DNormTree tree(CompiledNode node, DNormFamily family) {
        if (!node.provider().equals(family)) {
            throw InputErrors.at(
                    NodeLocations.of(node.source(), "family"),
                    (node.provider() instanceof Family other ? other.name() : "a generator of your own")
                            + " cannot nest under " + family.name()
                            + ". Use the parent's family, or put both under an independence node");
        }
        handedOver.put(node.parameters(), node);
        List<DNormTree> children = new ArrayList<>();
        for (CompiledNode child : node.children()) {
            children.add(tree(child, family));
        }
        return new DNormTree(node.parameters(), node.columns().size(), children);
    }

    private static StdfBlock ofOwnGenerator(CompiledNode node, DNormGenerator generator) {
        int[] columns = node.allColumns();
        if (generator.dimension() != columns.length) {
            throw new InputException("the generator has dimension " + generator.dimension() + ", but its node has "
                    + columns.length + " variables. Make them agree");
        }
        return generator instanceof PartialGenerator partial
                ? new StdfBlock(node, partial.whole.provider, partial.whole.generator, partial.spread(columns))
                : new StdfBlock(node, generator, generator, columns);
    }
}
