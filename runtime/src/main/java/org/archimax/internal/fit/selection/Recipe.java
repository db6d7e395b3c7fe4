package org.archimax.internal.fit.selection;

import com.google.common.collect.Lists;
import com.google.common.primitives.Booleans;
import java.util.List;
import java.util.Optional;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.Family;
import org.archimax.api.PairMatrixFamily;
import org.archimax.internal.compiled.SpatialModels;
import org.archimax.internal.fit.data.Trees;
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

    boolean frailtiesNest() {
        return generator.filter(Capabilities::nests).isPresent();
    }

    boolean blocksNest() {
        return block.filter(DNormFamily::hierarchical).isPresent();
    }

    /** The template, unless the shape needs a deeper tree, families that nest, or sites. */
    Optional<Model> template(Structure structure, Candidates candidates) {
        List<String> names = structure.names;
        Node tree = structure.tree;
        Node flat = Node.child();
        List<Node> sectors = tree.children();
        List<Node> leaves = Trees.nodes(tree).stream()
                .filter(node -> node.children().isEmpty())
                .toList();
        Optional<DNormFamily> separator = candidates.separator.filter(any -> frailtiesNest() && !sectors.isEmpty());
        return switch (shape) {
            case FLAT -> model(names, flat, flat);
            case TREE -> model(names, frailtiesNest() && block.isEmpty() ? tree : flat, blocksNest() ? tree : flat);
            // One number is the whole matrix of a pair.
            case MATRIX ->
                model(
                        names,
                        flat,
                        names.size() == 2
                                ? flat
                                : tree.withFree(((PairMatrixFamily) block.orElseThrow()).pairParameter()));
            case GROUPS -> block.flatMap(any -> beside(names, tree, separator, leaves));
            case SECTORS -> {
                Node top = tree.withChildren(
                        Lists.transform(sectors, sector -> flat.withVariables(sector.allVariables())));
                yield blocksNest() && !sectors.containsAll(leaves)
                        ? beside(names, top, separator, sectors)
                        : Optional.empty();
            }
            case SITES ->
                block.filter(SpatialModels::takesSites)
                        .flatMap(any -> candidates.sites)
                        .flatMap(sites -> model(names, flat, SpatialModels.placed(flat, names, sites)));
            case CROSSED ->
                model(names, structure.tailTree(!orientation.mirrored), structure.tailTree(orientation.mirrored));
        };
    }

    static @Nullable Node named(Node node, Optional<? extends Family> family) {
        return family.map(Family::name).map(node::withFamily).orElse(null);
    }

    private Optional<Model> model(List<String> names, Node frailties, Node blocks) {
        Model.Builder model = Model.builder().variables(names);
        return Optional.of(model.frailty(named(frailties, generator))
                .stdf(named(blocks, block))
                .build());
    }

    private Optional<Model> beside(
            List<String> names, Node frailties, Optional<DNormFamily> separator, List<Node> blocks) {
        Node top = Node.child()
                .withChildren(Lists.transform(
                        blocks, node -> node.withFamily(block.orElseThrow().name())));
        return separator.flatMap(any -> with(separator, shape).model(names, frailties, top));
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
