package org.archimax.stdf;

import org.archimax.api.DNormTree;
import org.archimax.api.Parameter;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Decimal;
import org.jspecify.annotations.Nullable;

/** Builds and checks the Gaussian vector that a tree of variograms, correlations or covariances describes. */
final class GaussianTrees {
    static final String VARIOGRAM = "variogram";
    static final String CORRELATION = "correlation";
    static final String COVARIANCE = "covariance";
    private static final int MAX_DENSE = 2000;

    private final TreeLayout layout;
    private final String key;
    /** Whether the vector is scaled to unit variances. */
    private final boolean unit;

    private final int count;
    private final double[] @Nullable [][] matrices;

    private GaussianTrees(DNormTree tree, String pairKey) {
        layout = new TreeLayout(tree);
        key = tree.parameters().has(COVARIANCE) ? COVARIANCE : pairKey;
        unit = pairKey.equals(CORRELATION);
        count = layout.nodes.size();
        matrices = new double[count][][];
    }

    static Parameter covarianceInsteadOf(String pairKey) {
        return Parameter.of(
                        COVARIANCE, Range.atLeast(0), 1, "of the node's Gaussian vector; sums along paths give epsilon")
                .orMatrix()
                .insteadOf(pairKey);
    }

    /** The vector of a tree that gives, at every node, either {@code pairKey} or a covariance. */
    static GaussianVector vector(DNormTree tree, String pairKey) {
        return new GaussianTrees(SitesMatrix.asMatrix(tree, pairKey), pairKey).build();
    }

    private GaussianVector build() {
        boolean scalars = true;
        for (int m = 0; m < count; m++) {
            Parameters node = layout.parameters(m);
            if (!node.has(key)) {
                throw new ParameterException(
                        node, "this tree's top node gives '" + key + "', so every node below it must give that too");
            }
            if (node.isMatrix(key)) {
                matrices[m] = checked(m, node.matrix(key));
                scalars = false;
            }
        }
        GaussianVector tree = scalars ? alongPaths() : null;
        return tree != null ? tree : dense();
    }

    private double[][] checked(int m, double[][] matrix) {
        Parameters node = layout.parameters(m);
        if (key.equals(COVARIANCE)) {
            if (!new Cholesky(matrix).semiDefinite()) {
                throw new ParameterException(
                        node, "the covariance matrix is not positive semi-definite. Shrink its off-diagonal entries");
            }
            return matrix;
        }
        if (!layout.nodes.get(m).children().isEmpty()) {
            throw new ParameterException(
                    node, "a " + key + " matrix needs a node without children. Give one number, or use 'covariance'");
        }
        for (int i = 0; i < matrix.length; i++) {
            if (Math.abs(matrix[i][i] - (unit ? 1 : 0)) > 1e-12) {
                throw new ParameterException(
                        node,
                        "row " + (i + 1) + " of the " + key + " matrix has " + Decimal.of(matrix[i][i])
                                + " on the diagonal. It must be " + (unit ? 1 : 0));
            }
        }
        return matrix;
    }

    /** The vector as sums of independent effects, or null if some effect would need a negative variance. */
    private @Nullable GaussianVector alongPaths() {
        double[] shared = new double[count];
        double[] variance = new double[count];
        double top = layout.parameters(0).get(key);
        for (int m = 0; m < count; m++) {
            double value = layout.parameters(m).get(key);
            if (key.equals(COVARIANCE)) {
                shared[m] = m == 0 ? 0 : variance[layout.parent[m]];
                variance[m] = shared[m] + value;
                if (layout.nodes.get(m).variables() > 0) {
                    requireVariance(m, variance[m]);
                }
            } else {
                shared[m] = unit ? value : (top - value) / 2;
                variance[m] = unit ? 1 : top / 2;
            }
            if (shared[m] < (m == 0 ? 0 : shared[layout.parent[m]])) {
                return null;
            }
        }
        return new TreeVector(layout, shared, variance, unit);
    }

    private void requireVariance(int m, double variance) {
        if (unit && !(variance > 0)) {
            throw new ParameterException(
                    layout.parameters(m), "a variable of this node has variance 0 along its path. Raise a covariance");
        }
    }

    private GaussianVector dense() {
        int d = layout.nodeOf.length;
        if (d > MAX_DENSE) {
            throw new ParameterException(
                    layout.parameters(0),
                    "this tree needs a dense matrix over " + d + " variables, and the limit is 2,000. Give each node"
                            + " one number, with children at least as dependent as their parents, or split the tree"
                            + " under an independence node");
        }
        double[][] matrix = new double[d][];
        double[] above = key.equals(COVARIANCE) ? varianceAbove() : new double[0];
        for (int i = 0; i < d; i++) {
            matrix[i] = new double[i + 1];
            for (int j = 0; j <= i; j++) {
                matrix[i][j] = pair(i, j, above);
            }
        }
        // From the last entry back, because both transforms read the first column or the diagonal.
        for (int i = d - 1; i >= 0; i--) {
            requireVariance(layout.nodeOf[i], matrix[i][i]);
            for (int j = i - 1; j >= 0 && unit; j--) {
                matrix[i][j] /= Math.sqrt(matrix[i][i]) * Math.sqrt(matrix[j][j]);
            }
            for (int j = i; j >= 0 && key.equals(VARIOGRAM); j--) {
                matrix[i][j] = (matrix[i][0] + matrix[j][0] - matrix[i][j]) / 2;
            }
            matrix[i][i] = unit ? 1 : matrix[i][i];
        }
        Cholesky factor = new Cholesky(matrix);
        if (!factor.semiDefinite()) {
            throw new ParameterException(
                    layout.parameters(0),
                    unit
                            ? "the correlations do not form a positive semi-definite matrix. Move them towards each other,"
                                    + " and keep each child's at least its parent's"
                            : "this is not a valid variogram: it is not conditionally negative definite. Check that its"
                                    + " entries are variances of differences, and keep each child's at most its parent's");
        }
        return new DenseVector(matrix, factor);
    }

    /** The variance of the sum along the path down to, but without, each node's own vector. */
    private double[] varianceAbove() {
        double[] above = new double[count];
        for (int m = 1; m < count; m++) {
            above[m] = above[layout.parent[m]] + value(layout.parent[m], layout.entry[m], layout.entry[m]);
        }
        return above;
    }

    private double pair(int i, int j, double[] above) {
        int m = TreeLayout.meeting(layout.parent, layout.nodeOf[i], layout.nodeOf[j]);
        if (key.equals(COVARIANCE)) {
            return above[m] + value(m, entry(i, m), entry(j, m));
        }
        if (i == j) {
            return unit ? 1 : 0;
        }
        return value(m, i - layout.first[m], j - layout.first[m]);
    }

    /** The entry of node m's vector that lies on the path to variable i. */
    private int entry(int i, int m) {
        int node = layout.nodeOf[i];
        int entry = i - layout.first[node];
        for (; node != m; node = layout.parent[node]) {
            entry = layout.entry[node];
        }
        return entry;
    }

    private double value(int m, int a, int b) {
        double[][] matrix = matrices[m];
        if (matrix != null) {
            return matrix[a][b];
        }
        return a == b || !key.equals(COVARIANCE) ? layout.parameters(m).get(key) : 0;
    }
}
