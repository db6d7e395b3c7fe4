package org.archimax.internal.fit.selection;

import java.util.List;
import java.util.Set;

/**
 * What the moves of one search draw on.
 *
 * @param names the variables
 * @param generators the variants of the frailty tree; a new group that has no other to follow gets the first
 * @param blocks the same for the stdf tree
 * @param clear the groups of the tree of Kendall's tau
 * @param suggestions the groups that may be added
 * @param mayFlip whether variables may be flipped
 */
record SearchSpace(
        Set<String> names,
        List<Variant> generators,
        List<Variant> blocks,
        List<Set<String>> clear,
        List<Set<String>> suggestions,
        boolean mayFlip) {
    List<Variant> variants(Tree tree) {
        return tree == Tree.FRAILTY ? generators : blocks;
    }

    /** The generators that a cluster without one may get. A second parameter can follow in a later move. */
    List<Variant> firstGenerators() {
        List<Variant> simple =
                generators.stream().filter(Variant::hasOneParameter).toList();
        return simple.isEmpty() ? generators : simple;
    }

    /** The part with max-stable blocks. */
    SearchSpace archimax() {
        List<Variant> maxStable = blocks.stream().filter(Variant::isArchimax).toList();
        return new SearchSpace(names, generators, maxStable, clear, suggestions, mayFlip);
    }

    /**
     * The part with the other blocks. Their likelihood under a generator with two parameters takes seconds to prepare.
     */
    SearchSpace beyondArchimax() {
        List<Variant> others =
                blocks.stream().filter(block -> !block.isArchimax()).toList();
        return new SearchSpace(names, firstGenerators(), others, clear, suggestions, mayFlip);
    }

    /** One variant over all variables, with the groups of Kendall's tau if it nests. */
    Forest alongTau(Variant variant) {
        return Forest.EMPTY.with(names, variant, clear);
    }

    /** The largest groups of Kendall's tau, short of all variables. */
    List<Set<String>> sectors() {
        List<Set<String>> proper =
                clear.stream().filter(group -> !group.equals(names)).toList();
        return proper.stream()
                .filter(group -> proper.stream().noneMatch(other -> !other.equals(group) && other.containsAll(group)))
                .toList();
    }
}
