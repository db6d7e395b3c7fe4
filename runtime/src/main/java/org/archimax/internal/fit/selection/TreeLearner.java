package org.archimax.internal.fit.selection;

import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.fit.data.TauMatrix;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.work.Workers;
import org.archimax.model.Node;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/**
 * Learns one tree from Kendall's tau. Average linkage gives a binary tree, and each node is then merged with its parent
 * unless their mean taus differ clearly. The standard error of that difference comes from each row's contribution to the two.
 */
final class TreeLearner {
    /** A smaller difference in tau is not worth a node, however many rows there are. */
    private static final double NEGLIGIBLE = 0.01;

    private TreeLearner() {}

    private static final class Cluster {
        final int[] members;
        final List<Cluster> children = new ArrayList<>();
        Cluster parent = this;

        /** The number of pairs that meet here, and each row's concordance summed over them. */
        double pairs;

        double[] rows = {};

        Cluster(int... members) {
            this.members = members;
        }

        void adopt(List<Cluster> others) {
            children.addAll(others);
            others.forEach(child -> child.parent = this);
        }

        /** By how many standard errors its tau exceeds its parent's; negative if the excess is negligible. */
        double evidence() {
            Estimate excess = Replicates.mean(Vectors.combined(1 / pairs, rows, -1 / parent.pairs, parent.rows));
            return excess.value() < NEGLIGIBLE
                    ? excess.value() - NEGLIGIBLE
                    : excess.value() / 2 / excess.standardError();
        }

        Node node(List<String> names) {
            children.sort(Comparator.comparingInt(child -> Ints.min(child.members)));
            List<String> own = new ArrayList<>();
            List<Node> groups = new ArrayList<>();
            for (Cluster child : children) {
                if (child.children.isEmpty()) {
                    own.add(names.get(child.members[0]));
                } else {
                    groups.add(child.node(names));
                }
            }
            return Node.child().withVariables(own).withChildren(groups);
        }
    }

    /** The tree, with no families or parameters. */
    static Node learn(TauMatrix matrix, boolean[] flips, List<String> names, Workers workers) {
        Matrices.Entry sign = (a, b) -> flips[a] == flips[b] ? 1 : -1;
        List<Cluster> nodes = linked(Matrices.of(flips.length, (a, b) -> sign.at(a, b) * matrix.tau[a][b]));
        workers.quiet().forEach("", nodes.size(), k -> {
            Cluster node = nodes.get((int) k);
            node.rows = new double[matrix.data.rows];
            for (int a : node.children.get(0).members) {
                for (int b : node.children.get(1).members) {
                    Vectors.add(node.rows, sign.at(a, b), matrix.data.concordances(a, b));
                    node.pairs++;
                }
            }
        });
        Cluster root = nodes.remove(nodes.size() - 1);
        while (!nodes.isEmpty()) {
            double[] evidence = Vectors.of(nodes.size(), k -> nodes.get(k).evidence());
            if (nodes.size() < Tuning.MAX_NODES && Doubles.min(evidence) >= matrix.critical()) {
                break;
            }
            Cluster weakest = nodes.remove(Doubles.indexOf(evidence, Doubles.min(evidence)));
            Vectors.add(weakest.parent.rows, 1, weakest.rows);
            weakest.parent.pairs += weakest.pairs;
            weakest.parent.children.remove(weakest);
            weakest.parent.adopt(weakest.children);
        }
        return root.node(names);
    }

    /** The nodes of the binary tree, with the root last. */
    private static List<Cluster> linked(double[][] tau) {
        List<Cluster> open = Vectors.list(tau.length, Cluster::new);
        List<Cluster> nodes = new ArrayList<>();
        while (open.size() > 1) {
            int m = open.size();
            double[] means = Vectors.of(
                    m * m, k -> k / m < k % m ? mean(tau, open.get(k / m).members, open.get(k % m).members) : -2);
            int best = Doubles.indexOf(means, Doubles.max(means));
            List<Cluster> two = List.of(open.get(best / m), open.remove(best % m));
            Cluster joined = new Cluster(Ints.concat(two.get(0).members, two.get(1).members));
            joined.adopt(two);
            nodes.add(joined);
            open.set(best / m, joined);
        }
        return nodes;
    }

    /** The mean tau between two sets of variables. */
    static double mean(double[][] tau, int[] first, int[] second) {
        double sum = 0;
        for (int a : first) {
            for (int b : second) {
                sum += tau[a][b];
            }
        }
        return sum / Math.max(1, first.length * second.length);
    }
}
