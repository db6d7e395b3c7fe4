package org.archimax.internal.fit.selection;

import java.util.stream.Stream;

/** Takes a group out of one tree. The groups within a top group then become independent in that tree. */
record DropGroup() implements Move {
    @Override
    public Stream<Specification> neighbours(Specification from, SearchSpace space) {
        return Stream.of(Tree.values())
                .flatMap(tree -> from.forest(tree).groups().stream()
                        .map(group -> from.with(tree, from.forest(tree).without(group::equals))));
    }

    @Override
    public String description() {
        return "fewer groups";
    }
}
