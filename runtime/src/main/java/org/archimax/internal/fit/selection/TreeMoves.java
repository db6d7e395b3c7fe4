package org.archimax.internal.fit.selection;

import com.google.common.collect.ImmutableMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.archimax.internal.fit.data.PseudoObservations;

/** Lists the small changes to a tree of groups, those first that Kendall's tau makes most plausible. */
final class TreeMoves {
    /** The number of pairs of a node's parts that are tried as a new group. */
    private static final int NEW_GROUPS = 3;

    private final GroupTree tree;
    private final double[][] tau;
    private final Map<GroupTree.Move, Double> promises = new LinkedHashMap<>();

    private TreeMoves(GroupTree tree, double[][] tau) {
        this.tree = tree;
        this.tau = tau;
    }

    /** The moves, of which some may prove invalid. */
    static List<GroupTree.Move> of(GroupTree tree, double[][] tau) {
        TreeMoves moves = new TreeMoves(tree, tau);
        for (GroupTree.Group group : tree.groups()) {
            moves.reshape(group);
            tree.children(group).forEach(child -> moves.exchange(group, child));
        }
        return moves.promises.entrySet().stream()
                .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** A frailty group and the stdf group of the same variables, if there is one, change their members together. */
    private List<GroupTree.Group> withTwin(GroupTree.Group group) {
        return !group.stdf() && tree.groups().contains(group.twin()) ? List.of(group, group.twin()) : List.of(group);
    }

    /** The children of a group and its own single variables. */
    private List<BitSet> parts(GroupTree.Group group) {
        List<GroupTree.Group> children = tree.children(group);
        return Stream.concat(
                        children.stream().map(GroupTree.Group::members),
                        GroupTree.own(group, children).stream().mapToObj(j -> {
                            BitSet single = new BitSet();
                            single.set(j);
                            return single;
                        }))
                .toList();
    }

    private static BitSet union(BitSet first, BitSet second) {
        BitSet both = (BitSet) first.clone();
        both.or(second);
        return both;
    }

    /** The mean size of tau between a part and the rest of some variables. */
    private double affinity(BitSet part, BitSet others) {
        int[] rest = GroupTree.without(others, part).stream().toArray();
        return part.stream()
                .mapToDouble(a -> Arrays.stream(rest)
                        .mapToDouble(b -> Math.abs(tau[a][b]))
                        .average()
                        .orElse(0))
                .average()
                .orElse(0);
    }

    /** Removes a group, moves it to the other tree, gives it a twin there, or joins two of its parts. */
    private void reshape(GroupTree.Group group) {
        promises.put(new GroupTree.Move(List.of(group), List.of()), 0.0);
        promises.put(new GroupTree.Move(List.of(group), List.of(group.twin())), 0.0);
        promises.put(new GroupTree.Move(List.of(), List.of(group.twin())), 0.0);
        List<BitSet> parts = parts(group);
        PseudoObservations.pairs(parts.size() > 2 ? parts.size() : 0, Integer.MAX_VALUE).stream()
                .map(pair -> Map.entry(
                        union(parts.get(pair[0]), parts.get(pair[1])),
                        affinity(parts.get(pair[0]), parts.get(pair[1]))))
                .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
                .limit(NEW_GROUPS)
                .forEach(joined -> Stream.of(false, true)
                        .forEach(stdf -> promises.put(
                                new GroupTree.Move(List.of(), List.of(new GroupTree.Group(joined.getKey(), stdf))),
                                0.0)));
    }

    /** Moves a part out of a child, into it, across to a sibling, or in exchange for a part of the parent. */
    private void exchange(GroupTree.Group parent, GroupTree.Group child) {
        BitSet members = child.members();
        List<BitSet> outer =
                parts(parent).stream().filter(part -> !part.equals(members)).toList();
        List<BitSet> inner = parts(withTwin(child).size() > 1 ? child.twin() : child);
        outer.forEach(part ->
                add(affinity(part, members) - affinity(inner.get(0), members), Map.of(child, union(members, part))));
        List<GroupTree.Group> siblings = tree.children(parent).stream()
                .filter(other -> !other.equals(child))
                .toList();
        for (BitSet part : outer.isEmpty() ? List.<BitSet>of() : inner) {
            BitSet rest = GroupTree.without(members, part);
            double bond = affinity(part, rest);
            add(affinity(part, GroupTree.without(parent.members(), members)) - bond, Map.of(child, rest));
            outer.forEach(other -> add(affinity(other, rest) - bond, Map.of(child, union(rest, other))));
            siblings.forEach(sibling -> add(
                    affinity(part, sibling.members()) - bond,
                    ImmutableMap.of(child, rest, sibling, union(sibling.members(), part))));
        }
    }

    private void add(double promise, Map<GroupTree.Group, BitSet> newMembers) {
        GroupTree.Move move = new GroupTree.Move(new ArrayList<>(), new ArrayList<>());
        newMembers.forEach((old, members) -> withTwin(old).forEach(group -> {
            move.removed().add(group);
            move.added().add(new GroupTree.Group(members, group.stdf()));
        }));
        promises.put(move, promise);
    }
}
