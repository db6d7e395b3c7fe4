package org.archimax.internal.fit.selection;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.Family;
import org.archimax.api.Parameters;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.plugins.Capabilities;
import org.archimax.model.Model;
import org.archimax.model.Node;

/**
 * Both trees of a model in which no block spans two frailty nodes, as one set of nested groups: frailty groups above,
 * stdf groups below. Immutable.
 */
final class GroupTree {
    /** Some variables with a node of their own in one of the two trees. The set is never changed. */
    record Group(BitSet members, boolean stdf) {
        /** Whether this lies below another. With the same members, the stdf group is the lower. */
        boolean isBelow(Group other) {
            return members.equals(other.members)
                    ? stdf && !other.stdf
                    : without(members, other.members).isEmpty();
        }

        /** The same variables in the other tree. */
        Group twin() {
            return new Group(members, !stdf);
        }
    }

    /**
     * Takes out some groups and adds others. An added group takes the values of the removed one at its place, if that
     * is in the same tree.
     */
    record Move(List<Group> removed, List<Group> added) {}

    /** The families of the two trees, and whether each may have more than one level. */
    private record Families(
            Optional<String> generator, boolean nests, Optional<String> stdf, boolean hierarchical, String separator) {}

    /** The frailty group of all variables, which has no node if there is no generator. */
    final Group root;

    private final List<String> names;
    private final Families families;
    private final Map<Group, Parameters> values;

    private GroupTree(List<String> names, Families families, Map<Group, Parameters> values) {
        this.names = names;
        this.families = families;
        this.values = values;
        root = new Group(new BitSet(), false);
        root.members.set(0, names.size());
        values.putIfAbsent(root, Parameters.none());
    }

    /** The groups of a fitted candidate, unless it has lists of parameters. */
    static Optional<GroupTree> of(FitState state, Optional<ArchimedeanFamily> generator, Candidates models) {
        Model fitted = state.model().describe();

        Optional<DNormFamily> stdf = state.start().blocks.stream()
                .map(block -> (DNormFamily) block.provider)
                .findAny()
                .or(() -> models.logistic);
        Map<Group, Parameters> values = new LinkedHashMap<>();
        fitted.frailty().ifPresent(root -> collect(root, false, fitted.variables(), values));
        fitted.stdf().ifPresent(root -> collect(root, true, fitted.variables(), values));
        boolean scalar =
                values.values().stream().allMatch(own -> own.names().stream().allMatch(own::isScalar));
        return models.separator
                .filter(any -> scalar && !values.isEmpty())
                .map(separator -> new GroupTree(
                        fitted.variables(),
                        new Families(
                                generator.map(Family::name),
                                generator.filter(Capabilities::nests).isPresent(),
                                stdf.map(Family::name),
                                stdf.filter(DNormFamily::hierarchical).isPresent(),
                                separator.name()),
                        values));
    }

    private static void collect(Node node, boolean stdf, List<String> names, Map<Group, Parameters> values) {
        BitSet members = new BitSet();
        node.allVariables().forEach(name -> members.set(names.indexOf(name)));
        if (!node.parameters().names().isEmpty()) {
            values.put(new Group(members, stdf), node.parameters());
        }
        node.children().forEach(child -> collect(child, stdf, names, values));
    }

    static BitSet without(BitSet all, BitSet some) {
        BitSet rest = (BitSet) all.clone();
        rest.andNot(some);
        return rest;
    }

    Set<Group> groups() {
        return Collections.unmodifiableSet(values.keySet());
    }

    /** The highest of the groups below one that pass a test, in the order of their first variables. */
    private List<Group> below(Group above, Predicate<Group> wanted) {
        List<Group> highest = new ArrayList<>();
        values.keySet().stream()
                .filter(group -> group.isBelow(above) && wanted.test(group))
                .sorted(Comparator.comparingInt(group -> -2 * group.members.cardinality() + (group.stdf ? 1 : 0)))
                .forEach(group -> {
                    if (highest.stream().noneMatch(group::isBelow)) {
                        highest.add(group);
                    }
                });
        highest.sort(Comparator.comparingInt(group -> group.members.nextSetBit(0)));
        return highest;
    }

    List<Group> children(Group parent) {
        return below(parent, any -> true);
    }

    /** The variables of a group that lie in none of some groups below it. */
    static BitSet own(Group group, List<Group> children) {
        return children.stream().map(Group::members).reduce(group.members, GroupTree::without);
    }

    /**
     * The tree after a move, if that applies and leaves a valid tree. A group that the move leaves with one variable,
     * or equal to another, goes.
     */
    Optional<GroupTree> after(Move move) {
        Map<Group, Parameters> next = new LinkedHashMap<>(values);
        if (move.removed.contains(root) || !next.keySet().containsAll(move.removed)) {
            return Optional.empty();
        }
        next.keySet().removeAll(move.removed);
        for (int k = 0; k < move.added.size(); k++) {
            Group group = move.added.get(k);
            if ((group.stdf && families.stdf.isEmpty())
                    || !next.keySet().stream().allMatch(other -> fits(group, other) && fits(other, group))) {
                return Optional.empty();
            }
            if (group.members.cardinality() > 1) {
                next.putIfAbsent(
                        group,
                        k < move.removed.size() && move.removed.get(k).stdf == group.stdf
                                ? values.getOrDefault(move.removed.get(k), Parameters.none())
                                : Parameters.none());
            }
        }
        return next.keySet().equals(values.keySet())
                ? Optional.empty()
                : Optional.of(new GroupTree(names, families, next));
    }

    private boolean fits(Group group, Group other) {
        if (!group.isBelow(other)) {
            return group.equals(other) || other.isBelow(group) || !group.members.intersects(other.members);
        }
        return group.stdf ? !other.stdf || families.hierarchical : !other.stdf && families.nests;
    }

    /** The model with the values that its groups have, or the template without any. */
    Model model(boolean withValues) {
        List<Group> blocks = below(root, Group::stdf);
        List<Node> nodes = blocks.stream()
                .map(block -> node(block, withValues).withFamily(families.stdf.orElseThrow()))
                .toList();
        return Model.builder()
                .variables(names)
                .frailty(families.generator
                        .map(name -> node(root, withValues).withFamily(name))
                        .orElse(null))
                .stdf(
                        nodes.isEmpty()
                                ? null
                                : blocks.get(0).equals(root.twin())
                                        ? nodes.get(0)
                                        : Node.of(families.separator).withChildren(nodes))
                .build();
    }

    private Node node(Group group, boolean withValues) {
        List<Group> children = below(group, other -> other.stdf == group.stdf);
        return Node.child()
                .withParameters(withValues ? values.getOrDefault(group, Parameters.none()) : Parameters.none())
                .withVariables(
                        own(group, children).stream().mapToObj(names::get).toList())
                .withChildren(
                        children.stream().map(child -> node(child, withValues)).toList());
    }
}
