package org.archimax.internal.fit.trees;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.primitives.Booleans;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.TauMatrix;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.model.Node;

/** What Kendall's tau says of some rows: the columns that run against the others, and the groups. Immutable. */
public final class TauTree {
    /** A tail's groups are learnt from the values beyond this level. */
    private static final double TAIL = 0.8;

    public final List<String> names;
    public final TauMatrix tau;

    /** The fewest columns whose flips make the dependence positive. */
    public final Set<String> negative;

    /** The groups whose dependence clearly exceeds that around them, once those columns are flipped. */
    public final List<Set<String>> clear;

    /** The other groups of the binary tree, the clearest first. */
    private final List<Set<String>> doubtful;

    public TauTree(PseudoObservations data, List<String> names, boolean mayFlip, Workers workers) {
        this.names = names;
        tau = new TauMatrix(data, workers);
        boolean[] flips = mayFlip ? tau.flips() : new boolean[names.size()];
        negative = ImmutableSet.copyOf(Iterables.filter(names, name -> flips[names.indexOf(name)]));
        TreeLearner learner = new TreeLearner(tau, flips, names, workers);
        clear = List.copyOf(learner.clear);
        doubtful = List.copyOf(learner.doubtful);
    }

    /** The tree of the clear groups, with no families or parameters. */
    public Node tree() {
        return tree(names, clear);
    }

    /** The tree that some nested or disjoint groups make of some variables, with no families or parameters. */
    public static Node tree(List<String> members, Collection<Set<String>> groups) {
        List<Set<String>> inside = groups.stream()
                .filter(group ->
                        group.size() < members.size() && Set.copyOf(members).containsAll(group))
                .toList();
        List<String> own = new ArrayList<>(members);
        List<Node> children = new ArrayList<>();
        for (String name : members) {
            inside.stream()
                    .filter(group -> group.contains(name) && own.contains(name))
                    .max(Comparator.comparingInt(Set::size))
                    .ifPresent(largest -> {
                        own.removeAll(largest);
                        children.add(
                                tree(members.stream().filter(largest::contains).toList(), inside));
                    });
        }
        return Node.child().withVariables(own).withChildren(children);
    }

    /**
     * The groups that are worth a try, the likeliest first. They include those of each tail, which crossed trees need.
     */
    public List<Set<String>> suggestions(Workers workers) {
        Set<Set<String>> all = new LinkedHashSet<>(List.of(ImmutableSet.copyOf(names)));
        PseudoObservations positive = tau.data.flipped(Booleans.toArray(Lists.transform(names, negative::contains)));
        List<TauTree> trees = List.of(
                this,
                new TauTree(positive.inTail(TAIL, true), names, false, workers),
                new TauTree(positive.inTail(TAIL, false), names, false, workers));
        trees.forEach(tree -> all.addAll(tree.clear));
        trees.forEach(tree -> all.addAll(tree.doubtful));
        return List.copyOf(all);
    }

    /** A note on the columns with negative dependence, if a model flips them or all the others. */
    public Optional<String> noteOn(List<String> flipped) {
        List<String> few = List.copyOf(negative);
        return few.isEmpty() || flipped.size() % names.size() == 0
                ? Optional.empty()
                : Optional.of(Names.list(few) + (few.size() == 1 ? " is" : " are")
                        + " negatively dependent on the other columns, so the model flips "
                        + (Collections.disjoint(few, flipped) ? "the others: " : "") + Names.list(flipped));
    }
}
