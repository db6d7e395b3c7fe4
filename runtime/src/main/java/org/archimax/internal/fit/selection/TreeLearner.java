package org.archimax.internal.fit.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.archimax.internal.fit.data.TauMatrix;
import org.archimax.internal.work.Workers;
import org.archimax.model.Node;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Matrices;
import org.jspecify.annotations.Nullable;

/**
 * Learns one tree from Kendall's tau. Average linkage gives a binary tree, and each node is then merged with its parent
 * unless their mean taus differ clearly. The standard error of that difference comes from each row's contribution to
 * the two.
 */
final class TreeLearner {
    /** A smaller difference in tau is not worth a node, however many rows there are. */
    private static final double NEGLIGIBLE = 0.01;

    static final int MAX_NODES = 40;

    private final TauMatrix matrix;
    private final boolean[] flips;
    private final List<Cluster> nodes = new ArrayList<>();

    private static final class Cluster {
        final List<Integer> members = new ArrayList<>();
        final List<Cluster> children = new ArrayList<>();

        @Nullable
        Cluster parent;
        /** Each row's concordance, summed over the pairs that meet here. */
        double[] rows = {};

        double pairs;
    }

    private TreeLearner(TauMatrix matrix, boolean[] flips) {
        this.matrix = matrix;
        this.flips = flips;
    }

    /** The tree, with no families or parameters. */
    static Node learn(TauMatrix matrix, boolean[] flips, List<String> names, Workers workers) {
        TreeLearner learner = new TreeLearner(matrix, flips);
        Cluster root = learner.link();
        workers.forEach("learning the tree", learner.nodes.size(), k -> learner.measure(learner.nodes.get((int) k)));
        learner.merge();
        return node(root, names);
    }

    private double sign(int a, int b) {
        return flips[a] == flips[b] ? 1 : -1;
    }

    private Cluster link() {
        int d = flips.length;
        Cluster[] open = new Cluster[d];
        double[][] sums = new double[d][d];
        for (int a = 0; a < d; a++) {
            open[a] = new Cluster();
            open[a].members.add(a);
            for (int b = 0; b < d; b++) {
                sums[a][b] = sign(a, b) * matrix.tau[a][b];
            }
        }
        List<Integer> live = new ArrayList<>(IntStream.range(0, d).boxed().toList());
        while (live.size() > 1) {
            int first = 0;
            int second = 0;
            double best = Double.NEGATIVE_INFINITY;
            for (int a : live) {
                for (int b : live) {
                    double mean = sums[a][b] / (open[a].members.size() * open[b].members.size());
                    if (a < b && mean > best) {
                        best = mean;
                        first = a;
                        second = b;
                    }
                }
            }
            Cluster joined = new Cluster();
            for (Cluster child : List.of(open[first], open[second])) {
                joined.children.add(child);
                joined.members.addAll(child.members);
                child.parent = joined;
            }
            for (int other : live) {
                sums[first][other] += sums[second][other];
                sums[other][first] = sums[first][other];
            }
            open[first] = joined;
            live.remove(Integer.valueOf(second));
            nodes.add(joined);
        }
        return open[0];
    }

    private void measure(Cluster node) {
        node.rows = new double[matrix.data.rows];
        for (int a : node.children.get(0).members) {
            for (int b : node.children.get(1).members) {
                Columns.combine(
                        1, node.rows, sign(a, b), matrix.data.concordances(a, b), 0, node.rows, node.rows.length);
                node.pairs++;
            }
        }
    }

    /** By how many standard errors a node's tau exceeds its parent's; negative if the excess is negligible. */
    private static double evidence(Cluster node, Cluster parent) {
        int n = node.rows.length;
        double[] difference = new double[n];
        Columns.combine(1 / node.pairs, node.rows, -1 / parent.pairs, parent.rows, 0, difference, n);
        double mean = Arrays.stream(difference).average().orElseThrow();
        double error = 2 * Math.sqrt(Matrices.covariance(new double[][] {difference})[0][0] / n);
        return mean < NEGLIGIBLE ? mean - NEGLIGIBLE : mean / error;
    }

    private void merge() {
        while (nodes.size() > 1) {
            Cluster weakest = null;
            double least = nodes.size() > MAX_NODES ? Double.POSITIVE_INFINITY : matrix.critical();
            for (Cluster node : nodes) {
                double evidence = node.parent == null ? Double.POSITIVE_INFINITY : evidence(node, node.parent);
                if (evidence < least) {
                    least = evidence;
                    weakest = node;
                }
            }
            if (weakest == null) {
                return;
            }
            Cluster parent = Objects.requireNonNull(weakest.parent);
            Columns.add(parent.rows, weakest.rows, parent.rows, parent.rows.length);
            parent.pairs += weakest.pairs;
            parent.children.remove(weakest);
            parent.children.addAll(weakest.children);
            weakest.children.forEach(child -> child.parent = parent);
            nodes.remove(weakest);
        }
    }

    private static Node node(Cluster cluster, List<String> names) {
        List<Cluster> sorted = cluster.children.stream()
                .sorted(Comparator.comparing(child -> Collections.min(child.members)))
                .toList();
        return Node.child()
                .withVariables(sorted.stream()
                        .filter(child -> child.children.isEmpty())
                        .map(leaf -> names.get(leaf.members.get(0)))
                        .toList())
                .withChildren(sorted.stream()
                        .filter(child -> !child.children.isEmpty())
                        .map(child -> node(child, names))
                        .toList());
    }
}
