package org.archimax.internal.fit.selection;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.archimax.api.Family;
import org.archimax.api.Parameters;
import org.archimax.internal.fit.data.Trees;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Vectors;

/**
 * Both trees of a model in which no block spans two frailty nodes, as one set of nested groups: frailty groups above,
 * stdf groups below. Immutable.
 *
 * @param families the generator and the block that the groups take
 * @param separator the family that puts blocks side by side
 * @param values the groups with their parameters. The first is the frailty group of all variables, which has no node without a generator
 */
record GroupTree(List<String> names, Recipe families, Family separator, Map<Group, Parameters> values) {
    /** Some variables with a node of their own in one of the two trees. */
    record Group(Set<Integer> members, boolean stdf) {
        /** Whether this lies below another. With the same members, the stdf group is the lower. */
        boolean isBelow(Group other) {
            return members.equals(other.members) ? stdf && !other.stdf : other.members.containsAll(members);
        }

        /** The same variables in the other tree. */
        Group twin() {
            return new Group(members, !stdf);
        }
    }

    /** Takes out some groups and adds others. An added group takes the values of the removed one at its place, if that is in the same tree. */
    record Move(List<Group> removed, List<Group> added) {}

    /** The groups of a fitted candidate, unless it has lists of parameters. Without a block, a move may add a logistic one. */
    static Optional<GroupTree> of(FitState state, Recipe recipe, Candidates candidates) {
        Model fitted = state.model().describe();
        List<String> names = fitted.variables();
        Map<Group, Parameters> values = new LinkedHashMap<>();
        values.put(new Group(ImmutableSet.copyOf(Vectors.list(names.size(), j -> j)), false), Parameters.none());
        for (boolean stdf : List.of(false, true)) {
            for (Node node :
                    (stdf ? fitted.stdf() : fitted.frailty()).map(Trees::nodes).orElse(List.of())) {
                if (!node.parameters().names().isEmpty()) {
                    values.put(
                            new Group(ImmutableSet.copyOf(Lists.transform(node.allVariables(), names::indexOf)), stdf),
                            node.parameters());
                }
            }
        }
        Recipe families = recipe.with(recipe.block().or(() -> candidates.logistic), recipe.shape());
        boolean scalar = Iterables.all(values.values(), own -> Iterables.all(own.names(), own::isScalar));
        return candidates.separator.filter(any -> scalar).map(side -> new GroupTree(names, families, side, values));
    }

    private Group root() {
        return values.keySet().iterator().next();
    }

    /** The highest of the groups below one that pass a test, in the order of their first variables. */
    List<Group> below(Group above, Predicate<Group> wanted) {
        List<Group> all = values.keySet().stream()
                .filter(group -> group.isBelow(above) && wanted.test(group))
                .toList();
        return all.stream()
                .filter(group -> !Iterables.any(all, group::isBelow))
                .sorted(Comparator.comparing(group -> Collections.min(group.members)))
                .toList();
    }

    /** The variables of a group that lie in none of some groups below it. */
    static List<Integer> own(Group group, List<Group> children) {
        Set<Integer> own = new TreeSet<>(group.members);
        children.forEach(child -> own.removeAll(child.members));
        return List.copyOf(own);
    }

    /** The tree after a move, if that applies and leaves a valid tree. A group that is left with one variable, or equal to another, goes. */
    Optional<GroupTree> after(Move move) {
        Map<Group, Parameters> next = new LinkedHashMap<>(values);
        boolean valid = !move.removed.contains(root()) && next.keySet().containsAll(move.removed);
        next.keySet().removeAll(move.removed);
        for (int k = 0; k < move.added.size() && valid; k++) {
            Group group = move.added.get(k);
            valid = (!group.stdf || families.block().isPresent())
                    && Iterables.all(next.keySet(), other -> fits(group, other) && fits(other, group));
            boolean inherits = k < move.removed.size() && move.removed.get(k).stdf == group.stdf;
            if (group.members.size() > 1) {
                next.putIfAbsent(
                        group, inherits ? Objects.requireNonNull(values.get(move.removed.get(k))) : Parameters.none());
            }
        }
        valid &= !next.keySet().equals(values.keySet()) && next.size() <= Math.max(Tuning.MAX_NODES, values.size());
        return valid ? Optional.of(new GroupTree(names, families, separator, next)) : Optional.empty();
    }

    private boolean fits(Group group, Group other) {
        if (!group.isBelow(other)) {
            return group.equals(other) || other.isBelow(group) || Collections.disjoint(group.members, other.members);
        }
        return group.stdf ? !other.stdf || families.blocksNest() : !other.stdf && families.frailtiesNest();
    }

    /** The model with the values that its groups have, or the template without any. */
    Model model(boolean withValues) {
        List<Group> blocks = below(root(), Group::stdf);
        List<Node> nodes = Vectors.list(
                blocks.size(),
                k -> node(blocks.get(k), withValues)
                        .withFamily(families.block().orElseThrow().name()));
        Node stdf = blocks.contains(root().twin())
                ? nodes.get(0)
                : Node.of(separator.name()).withChildren(nodes);
        return Model.builder()
                .variables(names)
                .frailty(Recipe.named(node(root(), withValues), families.generator()))
                .stdf(nodes.isEmpty() ? null : stdf)
                .build();
    }

    private Node node(Group group, boolean withValues) {
        List<Group> children = below(group, other -> other.stdf == group.stdf);
        return Node.child()
                .withParameters(withValues ? values.getOrDefault(group, Parameters.none()) : Parameters.none())
                .withVariables(Lists.transform(own(group, children), names::get))
                .withChildren(Lists.transform(children, child -> node(child, withValues)));
    }
}
