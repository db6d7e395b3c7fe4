package org.archimax.internal.fit.trees;

import com.google.common.collect.ImmutableSet;
import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.fit.data.TauMatrix;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/**
 * Learns one tree from Kendall's tau. Average linkage gives a binary tree, and each node is then merged with its parent
 * unless their mean taus differ clearly. The standard error of that difference comes from each row's contribution to
 * the two.
 */
final class TreeLearner {
    /** A smaller difference in tau is not worth a node, however many rows there are. */
    private static final double NEGLIGIBLE = 0.01;

    /** The groups that stay, and those that were merged with their parents, of which the clearest come first. */
    final Set<Set<String>> clear = new LinkedHashSet<>();

    final Deque<Set<String>> doubtful = new ArrayDeque<>();

    /** The nodes that are left, each before those above it. */
    private final List<Join> nodes = new ArrayList<>();

    /**
     * Two sets of columns that make a node. It counts the pairs that meet there, and sums each row's concordance over
     * them.
     */
    private static final class Join {
        final BitSet members = new BitSet();
        final int[] first;
        final int[] second;
        final double[] concordances;
        double pairs;

        Join(int[] first, int[] second, int rows) {
            this.first = first;
            this.second = second;
            IntStream.of(Ints.concat(first, second)).forEach(members::set);
            concordances = new double[rows];
            pairs = first.length * second.length;
        }
    }

    TreeLearner(TauMatrix matrix, boolean[] flips, List<String> names, Workers workers) {
        Matrices.Entry sign = (a, b) -> flips[a] == flips[b] ? 1 : -1;
        link(Matrices.of(flips.length, (a, b) -> sign.at(a, b) * matrix.tau[a][b]), matrix.data.rows);
        workers.quiet().forEach("", nodes.size(), k -> {
            Join node = nodes.get((int) k);
            for (int a : node.first) {
                for (int b : node.second) {
                    Vectors.add(node.concordances, sign.at(a, b), matrix.data.concordances(a, b));
                }
            }
        });
        Function<Join, Set<String>> named =
                node -> node.members.stream().mapToObj(names::get).collect(ImmutableSet.toImmutableSet());
        while (nodes.size() > 1) {
            double[] evidence = Vectors.of(nodes.size() - 1, this::evidence);
            int weakest = Doubles.indexOf(evidence, Doubles.min(evidence));
            if (nodes.size() <= Tuning.MAX_NODES && evidence[weakest] >= matrix.critical(2)) {
                break;
            }
            Vectors.add(parent(weakest).concordances, 1, nodes.get(weakest).concordances);
            parent(weakest).pairs += nodes.get(weakest).pairs;
            doubtful.push(named.apply(nodes.remove(weakest)));
        }
        nodes.subList(0, nodes.size() - 1).forEach(node -> clear.add(named.apply(node)));
    }

    /** Joins the two sets with the highest mean tau between them, until one is left. */
    private void link(double[][] tau, int rows) {
        List<int[]> sets = Vectors.list(tau.length, j -> new int[] {j});
        while (sets.size() > 1) {
            int first = 0;
            int second = 1;
            double highest = Double.NEGATIVE_INFINITY;
            for (int a = 0; a < sets.size(); a++) {
                for (int b = a + 1; b < sets.size(); b++) {
                    double mean = mean(tau, sets.get(a), sets.get(b));
                    if (mean > highest) {
                        highest = mean;
                        first = a;
                        second = b;
                    }
                }
            }
            Join joined = new Join(sets.get(first), sets.remove(second), rows);
            sets.set(first, joined.members.stream().toArray());
            nodes.add(joined);
        }
    }

    private static double mean(double[][] tau, int[] first, int[] second) {
        return Vectors.sum(first.length, a -> Vectors.sum(second.length, b -> tau[first[a]][second[b]]))
                / first.length
                / second.length;
    }

    private Join parent(int k) {
        BitSet own = nodes.get(k).members;
        return nodes.stream()
                .skip(k + 1L)
                .filter(above -> above.members.intersects(own))
                .findFirst()
                .orElseThrow();
    }

    /** By how many standard errors a node's tau exceeds its parent's; negative if the excess is negligible. */
    private double evidence(int k) {
        Join own = nodes.get(k);
        Join above = parent(k);
        Estimate excess = Replicates.mean(
                Vectors.combined(1 / own.pairs, own.concordances, -1 / above.pairs, above.concordances));
        return excess.value() < NEGLIGIBLE ? excess.value() - NEGLIGIBLE : excess.value() / 2 / excess.standardError();
    }
}
