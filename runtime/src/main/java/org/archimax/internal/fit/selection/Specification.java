package org.archimax.internal.fit.selection;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.archimax.internal.fit.trees.TauTree;

/** A model without the values of its parameters: the groups and families of both trees, and the flipped variables. */
record Specification(Forest frailties, Forest blocks, Set<String> flipped) {
    static final Specification INDEPENDENCE = new Specification(Forest.EMPTY, Forest.EMPTY, Set.of());

    Forest forest(Tree tree) {
        return tree == Tree.FRAILTY ? frailties : blocks;
    }

    Specification with(Tree tree, Forest forest) {
        return new Specification(
                tree == Tree.FRAILTY ? forest : frailties, tree == Tree.STDF ? forest : blocks, flipped);
    }

    /** The same with each of some variables flipped if it was not, and not flipped if it was. */
    Specification mirrored(Set<String> variables) {
        return new Specification(
                frailties, blocks, Sets.symmetricDifference(flipped, variables).immutableCopy());
    }

    /** The groups of both trees. */
    Set<Set<String>> groups() {
        return Sets.union(frailties.groups(), blocks.groups());
    }

    /** The sets of two or more variables that are independent of each other and of the rest. */
    List<Set<String>> clusters() {
        List<Set<String>> clusters = new ArrayList<>();
        for (Set<String> top : Iterables.concat(frailties.tops(), blocks.tops())) {
            Set<String> joined = new LinkedHashSet<>(top);
            clusters.stream().filter(other -> !Collections.disjoint(other, top)).forEach(joined::addAll);
            clusters.removeIf(joined::containsAll);
            clusters.add(ImmutableSet.copyOf(joined));
        }
        return clusters;
    }

    /**
     * Whether a variable's flip changes the model. It does not if the variable is independent, or in a signed matrix
     * alone.
     */
    boolean flips(String name) {
        Predicate<Set<String>> unsigned =
                top -> top.contains(name) && !blocks.variantOf(top).takesEitherSign();
        return flipped.contains(name)
                && (Iterables.any(frailties.groups(), group -> group.contains(name))
                        || blocks.groups().stream().anyMatch(unsigned));
    }

    /** The same without the flips that change nothing. */
    Specification withoutIdleFlips() {
        return new Specification(frailties, blocks, ImmutableSet.copyOf(Sets.filter(flipped, this::flips)));
    }

    /** Whether every block is max-stable, as in the models of Hofert, Huser and Prasad. */
    boolean isArchimax() {
        return blocks.variants().values().stream().allMatch(Variant::isArchimax);
    }

    /** Whether the density of every block takes polynomial time. */
    boolean hasQuickBlocks() {
        return blocks.variants().values().stream().allMatch(variant -> Families.hasQuickDensity(variant.family()));
    }

    /** Whether some block spans two frailty nodes, so that the model has no closed form. */
    boolean isCrossed() {
        return Sets.cartesianProduct(frailties.groups(), blocks.groups()).stream()
                .anyMatch(two -> !Collections.disjoint(two.get(0), two.get(1))
                        && !two.get(0).containsAll(two.get(1)));
    }

    /** A short name for lists of models. It says which columns are flipped, given those that run against the others. */
    String describe(TauTree data) {
        String name =
                describe(frailties, top -> frailties.variantOf(top).family().name());
        boolean oneBlock = blocks.groups().contains(Set.copyOf(data.names));
        if (!blocks.groups().isEmpty()) {
            name += name.isEmpty() ? "" : isCrossed() ? " crossed with " : oneBlock ? " with " : " over ";
            name += describe(blocks, top -> describe(blocks.variantOf(top), oneBlock)) + (oneBlock ? "" : " groups");
        }
        Set<String> flips = withoutIdleFlips().flipped;
        boolean plain = flips.isEmpty() || data.negative.containsAll(flips);
        return name.isEmpty() ? "independence" : name + (plain ? "" : ", flipped");
    }

    private static String describe(Forest forest, Function<Set<String>, String> name) {
        String names = forest.tops().stream().map(name).distinct().sorted().collect(Collectors.joining(" and "));
        return (forest.tops().size() < forest.groups().size() ? "nested " : "") + names;
    }

    private static String describe(Variant block, boolean alone) {
        String name = block.family().name();
        String kind = !alone ? "" : block.isArchimax() ? " stdf" : " block";
        return switch (block.form()) {
            case MATRIX -> "free " + name + " matrix";
            case SITES -> "spatial " + name + kind;
            case FLAT, TREE -> name + kind;
        };
    }
}
