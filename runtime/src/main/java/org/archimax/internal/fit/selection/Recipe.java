package org.archimax.internal.fit.selection;

import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import com.google.common.primitives.Booleans;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.Family;
import org.archimax.api.PairMatrixFamily;
import org.archimax.internal.compiled.SpatialModels;
import org.archimax.internal.plugins.Capabilities;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.jspecify.annotations.Nullable;

/** One candidate of the automatic fit. With the tree and the flips that some rows show, it gives a template. */
record Recipe(
        Optional<ArchimedeanFamily> generator, Optional<DNormFamily> block, Shape shape, Orientation orientation) {
    static final Recipe INDEPENDENCE = new Recipe(Optional.empty(), Optional.empty(), Shape.FLAT, Orientation.NONE);

    /** Where the tree goes. */
    enum Shape {
        /** Nowhere: the model has one frailty and one block at most. */
        FLAT,
        /** Into the block, or into the frailties if there is no block. */
        TREE,
        /** Into the frailties, with a block for each lowest group. */
        GROUPS,
        /** Its top level into the frailties, and the rest into a block for each of those sectors. */
        SECTORS,
        /** The block has a free matrix, which is shrunk towards it. */
        MATRIX,
        /** Nowhere: the block follows the distances between the sites. */
        SITES,
        /** The frailties follow the tree of one tail, and the block that of the other. */
        CROSSED
    }

    /** Which columns are flipped: those that run against the others, or none. If mirrored, it is all the rest instead. */
    record Orientation(boolean signed, boolean mirrored) {
        static final Orientation NONE = new Orientation(false, false);

        Orientation opposite() {
            return new Orientation(signed, !mirrored);
        }

        boolean[] flips(Structure structure) {
            return Booleans.toArray(
                    Lists.transform(Booleans.asList(structure.plain), against -> mirrored != (signed && against)));
        }
    }

    Recipe with(Optional<DNormFamily> other, Shape otherShape) {
        return new Recipe(generator, other, otherShape, orientation);
    }

    Recipe under(Optional<ArchimedeanFamily> other, Orientation turned) {
        return new Recipe(other, block, shape, turned);
    }

    /** Whether every block is max-stable, as in the models of Hofert, Huser and Prasad. */
    boolean isArchimax() {
        return block.filter(BlockCopulaFamily.class::isInstance).isEmpty();
    }

    /** Whether it has both a generator and a block. */
    boolean isMixture() {
        return generator.isPresent() && block.isPresent();
    }

    /** Where it puts the groups that some rows show, unless its shape needs a deeper tree, or families that nest. */
    Optional<Groups> groups(Structure structure) {
        Set<List<String>> tree = structure.groups.clear;
        Set<List<String>> lowest =
                Sets.filter(tree, group -> Sets.filter(tree, group::containsAll).size() == 1);
        Set<List<String>> highest = Sets.filter(
                tree,
                group -> Sets.filter(tree, other -> other.containsAll(group)).size() == 1);
        Set<List<String>> whole = block.isPresent() ? Set.of(structure.names) : Set.of();
        boolean frailtiesNest = generator.filter(Capabilities::nests).isPresent() && !tree.isEmpty();
        boolean blocksNest = block.filter(DNormFamily::hierarchical).isPresent();
        return Optional.ofNullable(
                switch (shape) {
                    case FLAT, SITES -> new Groups(Set.of(), whole);
                    case TREE ->
                        new Groups(
                                frailtiesNest && block.isEmpty() ? tree : Set.of(),
                                blocksNest ? Sets.union(whole, tree) : whole);
                    case MATRIX -> new Groups(Set.of(), Sets.union(whole, tree));
                    case GROUPS -> frailtiesNest && block.isPresent() ? new Groups(tree, lowest) : null;
                    case SECTORS ->
                        frailtiesNest && blocksNest && !highest.equals(tree) ? new Groups(highest, tree) : null;
                    case CROSSED ->
                        new Groups(
                                structure.ofTail(!orientation.mirrored),
                                Sets.union(whole, structure.ofTail(orientation.mirrored)));
                });
    }

    /** The template with some groups. Blocks that do not hold all variables stand side by side. */
    Model template(List<String> names, Groups groups, Candidates candidates) {
        Node stdf = Groups.tree(names, groups.blocks());
        if (shape == Shape.SITES) {
            stdf = SpatialModels.placed(stdf, names, candidates.sites.orElseThrow());
        } else if (shape == Shape.MATRIX && names.size() > 2) {
            stdf = stdf.withFree(((PairMatrixFamily) block.orElseThrow()).pairParameter());
        }
        boolean isOneBlock = block.isEmpty() || groups.blocks().contains(names);
        Node top = isOneBlock
                ? stdf
                : stdf.withChildren(Lists.transform(
                        stdf.children(),
                        child -> child.withFamily(block.map(Family::name).orElseThrow())));
        return Model.builder()
                .variables(names)
                .frailty(named(Groups.tree(names, groups.frailties()), generator))
                .stdf(groups.blocks().isEmpty() ? null : named(top, isOneBlock ? block : candidates.separator))
                .build();
    }

    private static @Nullable Node named(Node node, Optional<? extends Family> family) {
        return family.map(Family::name).map(node::withFamily).orElse(null);
    }

    /** A name for one of its templates, whose groups may have been moved. */
    String describe(Model template) {
        String name = template.frailty().map(Recipe::describe).orElse("");
        Node root = template.stdf().orElse(null);
        if (root != null
                && root.children().stream().anyMatch(child -> !child.family().equals(root.family()))) {
            name += (name.isEmpty() ? "" : " over ") + describe(root.children().get(0)) + " groups";
        } else if (root != null) {
            name += name.isEmpty() ? "" : shape == Shape.CROSSED ? " crossed with " : " with ";
            name += root.free().isEmpty()
                    ? (shape == Shape.SITES ? "spatial " : "") + describe(root) + (isArchimax() ? " stdf" : " block")
                    : "free " + root.family().orElseThrow() + " matrix";
        }
        return name.isEmpty()
                ? "independence"
                : name + (!orientation.mirrored ? "" : orientation.signed ? ", flipped" : ", all flipped");
    }

    private static String describe(Node root) {
        return (root.children().isEmpty() ? "" : "nested ") + root.family().orElseThrow();
    }
}
