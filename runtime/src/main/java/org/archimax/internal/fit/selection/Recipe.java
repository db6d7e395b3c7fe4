package org.archimax.internal.fit.selection;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.PairMatrixFamily;
import org.archimax.internal.compiled.SpatialModels;
import org.archimax.internal.plugins.Capabilities;
import org.archimax.model.Model;
import org.archimax.model.Node;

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

    /** Which columns are flipped. */
    enum Orientation {
        /** Those that run against the others, or just the others. */
        PLAIN,
        MIRRORED,
        /** None or all, for a block that takes dependence of either sign. */
        NONE,
        ALL;

        boolean isMirrored() {
            return this == MIRRORED || this == ALL;
        }

        Orientation opposite() {
            return switch (this) {
                case PLAIN -> MIRRORED;
                case MIRRORED -> PLAIN;
                case NONE -> ALL;
                case ALL -> NONE;
            };
        }

        boolean[] flips(Structure structure) {
            boolean[] flips = new boolean[structure.names().size()];
            for (int j = 0; j < flips.length; j++) {
                flips[j] = isMirrored()
                        != ((this == PLAIN || this == MIRRORED) && structure.plain()[j]);
            }
            return flips;
        }
    }

    Recipe with(Optional<DNormFamily> other, Shape otherShape) {
        return new Recipe(generator, other, otherShape, orientation);
    }

    /** Whether every block is max-stable, as in the models of Hofert, Huser and Prasad. */
    boolean isArchimax() {
        return block.filter(BlockCopulaFamily.class::isInstance).isEmpty();
    }

    /** The template, unless the shape needs a deeper tree or families that nest. The separator is the family that puts blocks side by side. */
    Optional<Model> template(Structure structure, Optional<DNormFamily> separator) {
        Node tree = structure.tree();
        boolean nests = generator.filter(Capabilities::nests).isPresent()
                && !tree.children().isEmpty();
        boolean blockNests = block.filter(DNormFamily::hierarchical).isPresent();
        Node flat = Node.child();
        return switch (shape) {
            case FLAT -> template(structure, flat, flat);
            case TREE -> template(structure, nests && block.isEmpty() ? tree : flat, blockNests ? tree : flat);
            // One number is the whole matrix of a pair.
            case MATRIX ->
                structure.hasFewerRowsThanSites()
                        ? Optional.empty()
                        : template(
                                structure,
                                flat,
                                structure.names().size() == 2
                                        ? flat
                                        : tree.withFree(((PairMatrixFamily) block.orElseThrow()).pairParameter()));
            case GROUPS ->
                separator
                        .filter(any -> nests)
                        .flatMap(side ->
                                beside(structure, tree, side, leaves(tree).toList()));
            case SECTORS ->
                separator
                        .filter(any -> nests
                                && blockNests
                                && leaves(tree)
                                        .anyMatch(leaf -> !tree.children().contains(leaf)))
                        .flatMap(side -> beside(
                                structure,
                                tree.withChildren(tree.children().stream()
                                        .map(sector -> Node.child().withVariables(sector.allVariables()))
                                        .toList()),
                                side,
                                tree.children()));
            case SITES ->
                structure
                        .sites()
                        .filter(any -> block.filter(SpatialModels::takesSites).isPresent())
                        .flatMap(sites ->
                                template(structure, flat, SpatialModels.placed(flat, structure.names(), sites)));
            case CROSSED ->
                template(
                        structure,
                        structure.tailTrees().get().get(orientation.isMirrored() ? 1 : 0),
                        structure.tailTrees().get().get(orientation.isMirrored() ? 0 : 1));
        };
    }

    private Optional<Model> template(Structure structure, Node frailties, Node blocks) {
        return Optional.of(Model.builder()
                .variables(structure.names())
                .frailty(generator
                        .map(family -> frailties.withFamily(family.name()))
                        .orElse(null))
                .stdf(block.map(family -> blocks.withFamily(family.name())).orElse(null))
                .build());
    }

    private Optional<Model> beside(Structure structure, Node frailties, DNormFamily separator, List<Node> blocks) {
        List<Node> named = blocks.stream()
                .map(node -> node.withFamily(block.orElseThrow().name()))
                .toList();
        return with(Optional.of(separator), shape)
                .template(structure, frailties, Node.child().withChildren(named));
    }

    private static Stream<Node> leaves(Node node) {
        return node.children().isEmpty()
                ? Stream.of(node)
                : node.children().stream().flatMap(Recipe::leaves);
    }

    /** A name for one of its templates, whose groups may have been moved. */
    String describe(Model template) {
        Optional<String> frailties = template.frailty().map(Recipe::describe);
        Optional<String> blocks = template.stdf().map(root -> {
            String name = root.family().orElseThrow();
            if (!root.children().isEmpty()
                    && !root.children().get(0).family().orElse(name).equals(name)) {
                return frailties.map(any -> " over ").orElse("")
                        + describe(root.children().get(0)) + " groups";
            }
            return frailties
                            .map(any -> shape == Shape.CROSSED ? " crossed with " : " with ")
                            .orElse("")
                    + (root.free().isEmpty()
                            ? (shape == Shape.SITES ? "spatial " : "")
                                    + describe(root)
                                    + (isArchimax() ? " stdf" : " block")
                            : "free " + name + " matrix");
        });
        String name = frailties.orElse("") + blocks.orElse("");
        return name.isEmpty()
                ? "independence"
                : name
                        + (orientation == Orientation.ALL
                                ? ", all flipped"
                                : orientation.isMirrored() ? ", flipped" : "");
    }

    private static String describe(Node root) {
        return (root.children().isEmpty() ? "" : "nested ") + root.family().orElseThrow();
    }
}
