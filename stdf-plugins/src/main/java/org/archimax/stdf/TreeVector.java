package org.archimax.stdf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.numerics.Columns;
import org.archimax.numerics.DrawBuffer;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Scratch;

/** A Gaussian vector whose entries are scaled sums of independent effects along the paths of a tree: O(d) a draw. */
final class TreeVector implements GaussianVector {
    private final int[] parent;
    private final int[] nodeOf;
    /** The variance of the sum down to and including each node, and the standard deviation of its own effect. */
    private final double[] shared;

    private final double[] nodeSd;
    private final double[] leafSd;
    private final double[] scale;

    /**
     * Takes, for each node of the layout, the covariance of the pairs that meet there and the variance of its
     * variables. With {@code unit}, every entry is then scaled to variance 1.
     */
    TreeVector(TreeLayout layout, double[] shared, double[] variance, boolean unit) {
        this.parent = layout.parent;
        this.nodeOf = layout.nodeOf;
        this.shared = shared;
        nodeSd = new double[shared.length];
        Arrays.setAll(nodeSd, m -> Math.sqrt(shared[m] - (m == 0 ? 0 : shared[parent[m]])));
        leafSd = new double[nodeOf.length];
        Arrays.setAll(leafSd, i -> Math.sqrt(variance[nodeOf[i]] - shared[nodeOf[i]]));
        scale = new double[nodeOf.length];
        Arrays.setAll(scale, i -> unit ? 1 / Math.sqrt(variance[nodeOf[i]]) : 1);
    }

    @Override
    public int dimension() {
        return nodeOf.length;
    }

    @Override
    public double variance(int i) {
        return (shared[nodeOf[i]] + leafSd[i] * leafSd[i]) * scale[i] * scale[i];
    }

    @Override
    public double covariance(int i, int j) {
        return i == j ? variance(i) : shared[TreeLayout.meeting(parent, nodeOf[i], nodeOf[j])] * scale[i] * scale[j];
    }

    @Override
    public Optional<EffectTree> effects() {
        if (!Arrays.stream(leafSd).allMatch(sd -> sd > 0)) {
            return Optional.empty();
        }
        // A node without an effect hands its variables and children to its parent.
        int[] host = new int[parent.length];
        List<List<Integer>> variables = new ArrayList<>();
        List<List<EffectTree>> children = new ArrayList<>();
        for (int m = 0; m < host.length; m++) {
            host[m] = m > 0 && nodeSd[m] == 0 ? host[parent[m]] : m;
            variables.add(new ArrayList<>());
            children.add(new ArrayList<>());
        }
        IntStream.range(0, nodeOf.length)
                .forEach(j -> variables.get(host[nodeOf[j]]).add(j));
        IntFunction<EffectTree> node = m -> new EffectTree(
                nodeSd[m],
                variables.get(m).stream().mapToInt(j -> j).toArray(),
                variables.get(m).stream().mapToDouble(j -> leafSd[j]).toArray(),
                children.get(m));
        for (int m = host.length - 1; m > 0; m--) {
            if (host[m] == m) {
                children.get(host[parent[m]]).add(node.apply(m));
            }
        }
        return Optional.of(node.apply(0));
    }

    @Override
    public Walk walk(DrawBuffer gaussian) {
        return new TreeWalk(gaussian);
    }

    private final class TreeWalk extends Walk {
        private final DrawBuffer gaussian;
        private final long[] drawnIn = new long[shared.length];
        private final double[] effect = new double[shared.length];
        /** Each node's covariance with the anchor. */
        private final double[] withAnchor = new double[shared.length];

        private long draw;
        private int anchor;

        TreeWalk(DrawBuffer gaussian) {
            this.gaussian = gaussian;
        }

        @Override
        double start(int j) {
            draw++;
            anchor = j;
            int node = nodeOf[j];
            double below = 0;
            for (int m = node; m >= 0; m = parent[m]) {
                drawnIn[m] = draw;
                withAnchor[m] = shared[m] * scale[j];
                effect[m] = -below;
                below += nodeSd[m] * gaussian.next();
            }
            for (int m = node; m >= 0; m = parent[m]) {
                effect[m] += below;
            }
            return scale[j] * (below + leafSd[j] * gaussian.next());
        }

        @Override
        double entry(int i) {
            int node = nodeOf[i];
            if (drawnIn[node] != draw) {
                reach(node);
            }
            covariance = withAnchor[node] * scale[i];
            return scale[i] * (effect[node] + leafSd[i] * gaussian.next());
        }

        private void reach(int node) {
            int above = parent[node];
            if (drawnIn[above] != draw) {
                reach(above);
            }
            drawnIn[node] = draw;
            withAnchor[node] = withAnchor[above];
            effect[node] = effect[above] + nodeSd[node] * gaussian.next();
        }

        /** Variables are in depth-first order, so counting down from the anchor moves away from it in the tree. */
        @Override
        int earlier(int k) {
            return anchor - 1 - k;
        }
    }

    @Override
    public void draw(RandomGenerator random, double[][] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[][] sums = scratch.columns(shared.length, n);
            for (int m = 0; m < sums.length; m++) {
                Draws.gaussian(random, sums[m], n);
                Columns.combine(nodeSd[m], sums[m], m == 0 ? 0 : 1, sums[Math.max(0, parent[m])], 0, sums[m], n);
            }
            for (int i = 0; i < nodeOf.length; i++) {
                Draws.gaussian(random, out[i], n);
                Columns.combine(scale[i] * leafSd[i], out[i], scale[i], sums[nodeOf[i]], 0, out[i], n);
            }
        }
    }
}
