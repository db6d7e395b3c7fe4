package org.archimax.internal.fit.selection;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Ordering;
import com.google.common.collect.Sets;
import com.google.common.primitives.Ints;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.selection.GroupTree.Group;
import org.archimax.internal.fit.selection.GroupTree.Move;
import org.archimax.numerics.Matrices;

/** Lists the small changes to a tree of groups, those first that Kendall's tau makes most plausible. */
final class TreeMoves {
    /** The number of pairs of a node's parts that are tried as a new group. */
    private static final int NEW_GROUPS = 3;

    private final GroupTree tree;
    private final double[][] strength;
    private final Map<Move, Double> promises = new LinkedHashMap<>();

    private TreeMoves(GroupTree tree, double[][] tau) {
        this.tree = tree;
        strength = Matrices.of(tau.length, (a, b) -> Math.abs(tau[a][b]));
    }

    /** The moves, of which some may prove invalid. */
    static Stream<Move> of(GroupTree tree, double[][] tau) {
        TreeMoves moves = new TreeMoves(tree, tau);
        for (Group group : tree.values().keySet()) {
            moves.reshape(group);
            tree.below(group, any -> true).forEach(child -> moves.exchange(group, child));
        }
        return moves.promises.keySet().stream()
                .sorted(Comparator.comparing(moves.promises::get).reversed());
    }

    /** A frailty group and the stdf group of the same variables, if there is one, change their members together. */
    private List<Group> withTwin(Group group) {
        return !group.stdf() && tree.values().containsKey(group.twin()) ? List.of(group, group.twin()) : List.of(group);
    }

    /** The children of a group and its own single variables. */
    private List<Set<Integer>> parts(Group group) {
        List<Group> children = tree.below(group, any -> true);
        return Lists.newArrayList(Iterables.concat(
                Lists.transform(children, Group::members), Lists.transform(GroupTree.own(group, children), Set::of)));
    }

    /** The mean size of tau between a part and the rest of some variables. */
    private double affinity(Set<Integer> part, Set<Integer> others) {
        return TreeLearner.mean(strength, Ints.toArray(part), Ints.toArray(Sets.difference(others, part)));
    }

    /** Removes a group, moves it to the other tree, gives it a twin there, or joins two of its parts. */
    private void reshape(Group group) {
        promises.put(new Move(List.of(group), List.of()), 0.0);
        promises.put(new Move(List.of(group), List.of(group.twin())), 0.0);
        promises.put(new Move(List.of(), List.of(group.twin())), 0.0);
        List<Set<Integer>> parts = parts(group);
        List<int[]> pairs = PseudoObservations.pairs(parts.size() > 2 ? parts.size() : 0, Integer.MAX_VALUE);
        Comparator<int[]> byAffinity =
                Comparator.comparingDouble(pair -> affinity(parts.get(pair[0]), parts.get(pair[1])));
        for (int[] pair : Ordering.from(byAffinity).greatestOf(pairs, NEW_GROUPS)) {
            Group joined = new Group(ImmutableSet.copyOf(Sets.union(parts.get(pair[0]), parts.get(pair[1]))), false);
            promises.put(new Move(List.of(), List.of(joined)), 0.0);
            promises.put(new Move(List.of(), List.of(joined.twin())), 0.0);
        }
    }

    /** Moves a part into a child, out of it, in exchange for a part of the parent, or across to a sibling. */
    private void exchange(Group parent, Group child) {
        Set<Integer> members = child.members();
        List<Set<Integer>> outer = parts(parent);
        outer.remove(members);
        List<Set<Integer>> inner = parts(withTwin(child).size() > 1 ? child.twin() : child);
        outer.forEach(part -> shift(affinity(part, members) - affinity(inner.get(0), members), part, child));
        List<Group> siblings = tree.below(parent, other -> Collections.disjoint(other.members(), members));
        for (Set<Integer> part : outer.isEmpty() ? outer : inner) {
            Set<Integer> rest = Sets.difference(members, part);
            double bond = affinity(part, rest);
            shift(affinity(part, Sets.difference(parent.members(), members)) - bond, part, child);
            outer.forEach(other -> shift(affinity(other, rest) - bond, Sets.union(part, other), child));
            siblings.forEach(sibling -> shift(affinity(part, sibling.members()) - bond, part, child, sibling));
        }
    }

    /** Each of some variables leaves those of the groups that have it, and joins the others. */
    private void shift(double promise, Set<Integer> variables, Group... groups) {
        List<Group> old =
                Stream.of(groups).flatMap(group -> withTwin(group).stream()).toList();
        UnaryOperator<Group> changed = group ->
                new Group(ImmutableSet.copyOf(Sets.symmetricDifference(group.members(), variables)), group.stdf());
        promises.put(new Move(old, old.stream().map(changed).toList()), promise);
    }
}
