package org.archimax.internal.fit.selection;

import com.google.common.collect.Sets;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Flips all variables of a cluster. That exchanges its tails, so the cluster may also get another generator in the same
 * move. A signed matrix needs no flips for its signs, so its cluster is also tried with none and with all.
 */
record Flip() implements Move {
    @Override
    public Stream<Specification> neighbours(Specification from, SearchSpace space) {
        return from.clusters().stream()
                .filter(cluster -> space.mayFlip())
                .flatMap(
                        cluster -> orientations(from, cluster).flatMap(flipped -> generators(flipped, cluster, space)));
    }

    private static Stream<Specification> orientations(Specification from, Set<String> cluster) {
        Specification none = from.mirrored(Sets.intersection(from.flipped(), cluster));
        boolean signed = from.blocks().groups().contains(cluster)
                && from.blocks().variantOf(cluster).takesEitherSign();
        return signed
                ? Stream.of(from.mirrored(cluster), none, none.mirrored(cluster))
                : Stream.of(from.mirrored(cluster));
    }

    private static Stream<Specification> generators(Specification flipped, Set<String> cluster, SearchSpace space) {
        return Stream.concat(
                Stream.of(flipped),
                space.firstGenerators().stream()
                        .map(variant ->
                                flipped.with(Tree.FRAILTY, flipped.frailties().with(cluster, variant))));
    }

    @Override
    public String description() {
        return "other flips";
    }
}
