package org.archimax.internal.fit.selection;

import com.google.common.base.Suppliers;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.TauMatrix;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.model.Node;
import org.archimax.model.Sites;

/**
 * What Kendall's tau says of some rows: the columns that run against the others, and the tree. Thread-safe.
 *
 * @param plain the fewest flips that make the dependence positive
 * @param tailTrees the trees of the lower and the upper tail, once the columns are turned in that way
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record Structure(
        List<String> names,
        TauMatrix tau,
        boolean[] plain,
        Node tree,
        Supplier<List<Node>> tailTrees,
        Optional<Sites> sites) {
    /** A tail's tree is learnt from the values beyond this level. */
    private static final double TAIL = 0.8;

    /** Learns it. */
    public static Structure of(PseudoObservations data, List<String> names, boolean mayFlip, Workers workers) {
        Workers quiet = workers.quiet();
        TauMatrix tau = new TauMatrix(data, quiet);
        boolean[] none = new boolean[names.size()];
        boolean[] plain = mayFlip ? tau.flips() : none;
        return new Structure(
                names,
                tau,
                plain,
                TreeLearner.learn(tau, plain, names, quiet),
                Suppliers.memoize(() -> Stream.of(true, false)
                        .map(lower -> TreeLearner.learn(
                                new TauMatrix(data.flipped(plain).inTail(TAIL, lower), quiet), none, names, quiet))
                        .toList()),
                Optional.empty());
    }

    /** The same with the places of the columns. */
    Structure at(Optional<Sites> places) {
        return new Structure(names, tau, plain, tree, tailTrees, places);
    }

    /** Whether some group of one tail overlaps a group of the other in part. */
    boolean tailsCross() {
        return groups(tailTrees.get().get(0))
                .anyMatch(first -> groups(tailTrees.get().get(1))
                        .anyMatch(second -> !Collections.disjoint(first, second)
                                && !first.containsAll(second)
                                && !second.containsAll(first)));
    }

    private static Stream<List<String>> groups(Node node) {
        return Stream.concat(
                Stream.of(node.allVariables()), node.children().stream().flatMap(Structure::groups));
    }

    /** A note on the columns with negative dependence, if a model flips them or all the others. */
    Optional<String> noteOn(boolean[] flips) {
        Function<boolean[], List<String>> marked = flags -> IntStream.range(0, flags.length)
                .filter(j -> flags[j])
                .mapToObj(names::get)
                .toList();
        List<String> few = marked.apply(plain);
        return few.isEmpty() || marked.apply(flips).size() % names.size() == 0
                ? Optional.empty()
                : Optional.of(Names.list(few) + (few.size() == 1 ? " is" : " are")
                        + " negatively dependent on the other columns, so the model flips "
                        + (Arrays.equals(plain, flips) ? "" : "the others: ") + Names.list(marked.apply(flips)));
    }

    /** Whether the rows are fewer than the sites. A free matrix is then mostly its tree, and the distances are the better guide. */
    boolean hasFewerRowsThanSites() {
        return sites.isPresent() && tau.data.effectiveRows() < names.size();
    }
}
