package org.archimax.internal.fit.selection;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.TauMatrix;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.model.Node;

/** What Kendall's tau says of some rows: the columns that run against the others, and the tree. Thread-safe. */
public final class Structure {
    /** A tail's tree is learnt from the values beyond this level. */
    private static final double TAIL = 0.8;

    final List<String> names;
    final TauMatrix tau;
    final TreeLearner groups;

    /** The fewest flips that make the dependence positive, and the tree once the columns are turned in that way. */
    public final boolean[] plain;

    public final Node tree;

    public Structure(PseudoObservations data, List<String> names, boolean mayFlip, Workers workers) {
        this.names = names;
        tau = new TauMatrix(data, workers);
        plain = mayFlip ? tau.flips() : new boolean[names.size()];
        groups = new TreeLearner(tau, plain, names, workers);
        tree = Groups.tree(names, groups.clear);
    }

    /** The groups of one tail. */
    Set<List<String>> ofTail(boolean lower) {
        return new Structure(tau.data.flipped(plain).inTail(TAIL, lower), names, false, Workers.ONE_THREAD)
                .groups
                .clear;
    }

    /** A note on the columns with negative dependence, if a model flips them or all the others. */
    Optional<String> noteOn(List<String> flipped) {
        List<String> few =
                names.stream().filter(name -> plain[names.indexOf(name)]).toList();
        return few.isEmpty() || flipped.size() % names.size() == 0
                ? Optional.empty()
                : Optional.of(Names.list(few) + (few.size() == 1 ? " is" : " are")
                        + " negatively dependent on the other columns, so the model flips "
                        + (few.equals(flipped) ? "" : "the others: ") + Names.list(flipped));
    }
}
