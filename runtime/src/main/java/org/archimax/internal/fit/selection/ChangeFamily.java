package org.archimax.internal.fit.selection;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Gives a top group another family or none, or gives a family to a cluster that has none in this tree. */
record ChangeFamily(Tree tree) implements Move {
    @Override
    public Stream<Specification> neighbours(Specification from, SearchSpace space) {
        Forest forest = from.forest(tree);
        List<Forest> changed = new ArrayList<>();
        for (Set<String> top : forest.tops()) {
            // A variant that does not nest has no groups to hand on.
            List<Set<String>> inner = forest.variantOf(top).nests() ? List.of() : space.clear();
            changed.add(forest.without(top::containsAll));
            space.variants(tree).forEach(variant -> changed.add(forest.with(top, variant, inner)));
        }
        for (Set<String> cluster : from.clusters()) {
            if (forest.groups().stream().noneMatch(cluster::containsAll)) {
                List<Variant> first = tree == Tree.FRAILTY ? space.firstGenerators() : space.blocks();
                first.forEach(variant -> changed.add(forest.with(cluster, variant)));
            }
        }
        return changed.stream().map(other -> from.with(tree, other));
    }

    @Override
    public String description() {
        return tree == Tree.FRAILTY ? "other generators" : "other blocks";
    }
}
