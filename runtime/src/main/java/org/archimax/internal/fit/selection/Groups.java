package org.archimax.internal.fit.selection;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.archimax.model.Node;

/** The groups of a model's two trees. A group lists its variables in the table's order, and two groups of a tree either nest or lie apart. */
record Groups(Set<List<String>> frailties, Set<List<String>> blocks) {
    /** The same with each of some groups taken out of its tree if it is there, and otherwise put in. */
    Groups toggled(Groups some) {
        return new Groups(
                Sets.symmetricDifference(frailties, some.frailties).immutableCopy(),
                Sets.symmetricDifference(blocks, some.blocks).immutableCopy());
    }

    /** The moves that take one variable into a group or out of it, in each tree that has the group. */
    Stream<Groups> regroupings(List<String> names) {
        return Sets.difference(Sets.union(frailties, blocks), Set.of(names)).stream()
                .flatMap(group -> regroupings(group, names));
    }

    private Stream<Groups> regroupings(List<String> group, List<String> names) {
        Set<String> members = Set.copyOf(group);
        return names.stream()
                .map(moved -> names.stream()
                        .filter(name -> members.contains(name) != name.equals(moved))
                        .toList())
                .filter(other -> other.size() > 1 && other.size() < names.size())
                .map(other -> ImmutableSet.of(group, other))
                .map(both -> new Groups(
                        frailties.contains(group) ? both : Set.of(), blocks.contains(group) ? both : Set.of()));
    }

    /** Whether some group of one set overlaps a group of another in part. */
    static boolean cross(Set<List<String>> some, Set<List<String>> others) {
        BiPredicate<List<String>, List<String>> inPart =
                (a, b) -> !Collections.disjoint(a, b) && !a.containsAll(b) && !b.containsAll(a);
        return Iterables.any(Sets.cartesianProduct(some, others), two -> inPart.test(two.get(0), two.get(1)));
    }

    /** Whether both trees are still trees after a move. */
    boolean allow(Groups move) {
        return !cross(frailties, move.frailties) && !cross(blocks, move.blocks);
    }

    /** The number of variables in the largest group. */
    int largest() {
        return Sets.union(frailties, blocks).stream().mapToInt(List::size).max().orElse(0);
    }

    /** The tree that some groups make of some variables, with no families or parameters. */
    static Node tree(List<String> members, Set<List<String>> groups) {
        List<String> own = new ArrayList<>(members);
        List<Node> children = new ArrayList<>();
        for (String name : members) {
            Set<List<String>> starting =
                    Sets.filter(groups, group -> group.get(0).equals(name) && group.size() < members.size());
            if (own.contains(name) && !starting.isEmpty()) {
                List<String> largest = Collections.max(starting, Comparator.comparingInt(List::size));
                own.removeAll(largest);
                children.add(tree(largest, groups));
            }
        }
        return Node.child().withVariables(own).withChildren(children);
    }
}
