package org.archimax.internal.fit.selection;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Puts a group that Kendall's tau suggests, or one of the other tree, into a tree. It replaces the groups that it
 * crosses there. This gives blocks within sectors and across them, and crossed trees.
 */
record AddGroup() implements Move {
    @Override
    public Stream<Specification> neighbours(Specification from, SearchSpace space) {
        return Stream.concat(from.groups().stream(), space.suggestions().stream())
                .distinct()
                .flatMap(group -> Stream.of(Tree.values())
                        .filter(tree -> !from.forest(tree).groups().contains(group))
                        .flatMap(tree -> variants(from.forest(tree), group, space.variants(tree))
                                .map(variant ->
                                        from.with(tree, from.forest(tree).with(group, variant)))));
    }

    /** The variants of the top groups that a new group overlaps, or else the tree's first. */
    private static Stream<Variant> variants(Forest forest, Set<String> group, List<Variant> all) {
        List<Variant> near = forest.tops().stream()
                .filter(top -> !Collections.disjoint(top, group))
                .map(forest::variantOf)
                .distinct()
                .toList();
        return near.isEmpty() ? all.stream().limit(1) : near.stream();
    }

    @Override
    public String description() {
        return "further groups";
    }
}
