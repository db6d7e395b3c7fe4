package org.archimax.internal.fit.selection;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The groups of variables in one tree of a model. Two groups are nested or disjoint. A group that lies in no other is a
 * top group. The top groups are independent of each other in this tree, and all groups within one share its variant.
 */
record Forest(ImmutableMap<Set<String>, Variant> variants) {
    static final Forest EMPTY = new Forest(ImmutableMap.of());

    Set<Set<String>> groups() {
        return variants.keySet();
    }

    Variant variantOf(Set<String> group) {
        return Objects.requireNonNull(variants.get(group));
    }

    /** The largest group that contains some variables. If none does, it is these variables themselves. */
    Set<String> topOf(Set<String> variables) {
        return groups().stream()
                .filter(group -> group.containsAll(variables))
                .max(Comparator.comparingInt(Set::size))
                .orElse(variables);
    }

    List<Set<String>> tops() {
        return groups().stream().filter(group -> topOf(group).equals(group)).toList();
    }

    /** Whether two groups overlap without one containing the other. */
    static boolean cross(Set<String> first, Set<String> second) {
        return !Collections.disjoint(first, second) && !first.containsAll(second) && !second.containsAll(first);
    }

    /**
     * The forest with a group in place of those that it crosses. The top group that then contains it gets the variant,
     * and loses its inner groups unless that nests.
     */
    Forest with(Set<String> group, Variant variant) {
        Map<Set<String>, Variant> next = new LinkedHashMap<>(variants);
        next.keySet().removeIf(other -> cross(group, other));
        next.put(group, variant);
        Set<String> top = topOf(group);
        next.keySet().removeIf(other -> !variant.nests() && top.containsAll(other) && !top.equals(other));
        next.replaceAll((other, own) -> top.containsAll(other) ? variant : own);
        return new Forest(ImmutableMap.copyOf(next));
    }

    /** The same, with those of some further groups that lie within the group. */
    Forest with(Set<String> group, Variant variant, List<Set<String>> inner) {
        Forest next = with(group, variant);
        for (Set<String> other : Iterables.filter(inner, group::containsAll)) {
            next = next.with(other, variant);
        }
        return next;
    }

    Forest without(Predicate<Set<String>> dropped) {
        return new Forest(ImmutableMap.copyOf(Maps.filterKeys(variants, group -> !dropped.test(group))));
    }
}
