package org.archimax.internal.compiled;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.archimax.api.DNormTree;
import org.archimax.api.NestedLogistic;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites logistic blocks as frailty nodes. A logistic ℓ with parameter α under a generator ψ is the Archimedean
 * copula of ψ(t^α), so a logistic tree is a tree of outer powers. Given all its frailties, the variables of such a
 * model are independent. A model with a {@link CopulaBlock} keeps its logistic blocks, because each further frailty
 * would be one more integral.
 */
public final class LogisticFrailties {
    private final CompiledModel model;
    private final List<StdfBlock> rewritten;
    private final List<FrailtyNode> nodes = new ArrayList<>();

    /** Whether an outer power becomes a node of its own. */
    private final boolean powersApart;

    private LogisticFrailties(CompiledModel model, List<StdfBlock> rewritten, boolean powersApart) {
        this.powersApart = powersApart;
        this.model = model;
        this.rewritten = rewritten;
    }

    /** The same law, with every logistic block that lies within one frailty node rewritten. */
    public static CompiledModel of(CompiledModel model) {
        return rewrite(model, false);
    }
    /** The same, and with every outer power as a node of its own, so that each frailty is drawn in one step. */
    public static CompiledModel withPowersApart(CompiledModel model) {
        return rewrite(model, true);
    }

    private static CompiledModel rewrite(CompiledModel model, boolean powersApart) {
        List<StdfBlock> logistic = model.stdfBlocks.stream()
                .filter(block -> model.isArchimax()
                        && block.generator instanceof NestedLogistic
                        && block.visible.length == block.columns.length
                        && model.withinOneNode(block))
                .toList();
        if (logistic.isEmpty() && !powersApart) {
            return model;
        }
        LogisticFrailties builder = new LogisticFrailties(model, logistic, powersApart);
        builder.copy(model.root, null);
        return model.rearranged(
                builder.nodes, List.copyOf(Sets.difference(new LinkedHashSet<>(model.blocks), Set.copyOf(logistic))));
    }

    private FrailtyNode add(FrailtyNode like, @Nullable FrailtyNode parent, FrailtyNode.Link link, double power) {
        FrailtyNode node = new FrailtyNode(
                nodes.size(),
                parent,
                link,
                like.family,
                like.parameters,
                like.generator,
                power,
                link == FrailtyNode.Link.POWER ? null : like.nesting);
        nodes.add(node);
        if (parent != null) {
            parent.children.add(node);
        }
        return node;
    }

    private void copy(FrailtyNode original, @Nullable FrailtyNode parent) {
        FrailtyNode node = powersApart && original.power > 1 && original.link != FrailtyNode.Link.POWER
                ? add(original, add(original, parent, original.link, 1), FrailtyNode.Link.POWER, original.power)
                : add(original, parent, original.link, original.power);
        BitSet moved = new BitSet();
        for (StdfBlock block : rewritten) {
            if (model.nodeOf[block.visible[0]].equals(original)) {
                Arrays.stream(block.visible).forEach(moved::set);
                addPowers(((NestedLogistic) block.generator).tree(), node, original.power, block.columns, 0);
            }
        }
        node.variables =
                Arrays.stream(original.variables).filter(j -> !moved.get(j)).toArray();
        original.children.forEach(child -> copy(child, node));
    }

    /**
     * Adds the nodes of a logistic tree whose variables start at one place in its block, and returns the place after
     * them.
     */
    private int addPowers(DNormTree tree, FrailtyNode parent, double basePower, int[] columns, int first) {
        FrailtyNode node = add(
                parent,
                parent,
                FrailtyNode.Link.POWER,
                basePower / tree.parameters().get("alpha"));
        int next = first + tree.variables();
        node.variables = Arrays.copyOfRange(columns, first, next);
        for (DNormTree child : tree.children()) {
            next = addPowers(child, node, basePower, columns, next);
        }
        return next;
    }
}
