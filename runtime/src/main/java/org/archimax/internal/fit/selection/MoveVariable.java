package org.archimax.internal.fit.selection;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Takes one variable into a group or out of it. If both trees have the group, it does so in both and in each alone. */
record MoveVariable() implements Move {
    @Override
    public Stream<Specification> neighbours(Specification from, SearchSpace space) {
        // A free matrix already gives each pair a value of its own.
        if (from.blocks().variants().values().stream().anyMatch(block -> block.form() == Variant.Form.MATRIX)) {
            return Stream.empty();
        }
        return Stream.of(List.of(Tree.values()), List.of(Tree.FRAILTY), List.of(Tree.STDF))
                .flatMap(trees -> from.groups().stream()
                        .flatMap(group -> space.names().stream()
                                .filter(name -> isNear(from, group, name))
                                .map(name -> moved(from, trees, group, name))));
    }

    /**
     * Whether the move changes only one level of a tree: the variable is in the group's parent, and in no group within
     * it.
     */
    private static boolean isNear(Specification from, Set<String> group, String name) {
        return Stream.of(from.frailties(), from.blocks())
                .filter(forest -> forest.groups().contains(group))
                .anyMatch(forest -> forest.groups().stream()
                        .noneMatch(other -> other.contains(name)
                                ? other.size() < group.size() && group.contains(name)
                                : other.size() > group.size() && other.containsAll(group)));
    }

    private static Specification moved(Specification from, List<Tree> trees, Set<String> group, String name) {
        Specification next = from;
        for (Tree tree : trees) {
            if (from.forest(tree).groups().contains(group)) {
                next = next.with(tree, moved(from.forest(tree), group, name));
            }
        }
        return next;
    }

    /**
     * A variable that joins a group leaves the groups beside it, and one that leaves a group leaves those within it.
     */
    private static Forest moved(Forest forest, Set<String> group, String name) {
        Map<Set<String>, Variant> next = new LinkedHashMap<>();
        forest.variants().forEach((other, variant) -> {
            boolean member =
                    group.contains(name) ? other.contains(name) && !group.containsAll(other) : other.containsAll(group);
            Set<String> members = member ? Sets.union(other, Set.of(name)) : Sets.difference(other, Set.of(name));
            if (members.size() > 1) {
                next.put(ImmutableSet.copyOf(members), variant);
            }
        });
        return new Forest(ImmutableMap.copyOf(next));
    }

    @Override
    public String description() {
        return "other groups for single variables";
    }
}
