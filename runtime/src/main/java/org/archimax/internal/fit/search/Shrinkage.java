package org.archimax.internal.fit.search;

import com.google.common.collect.Lists;
import com.google.common.graph.Traverser;
import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.compiled.FreeMatrix;
import org.archimax.internal.compiled.KendallTau;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.TauMatrix;
import org.archimax.model.Node;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Vectors;

/**
 * Shrinks a free matrix R towards a target T, in which each entry is the mean of the pairs that meet at one node of a
 * tree. The penalty is the log-likelihood of m pseudo-observations whose correlation matrix is T. It takes the m that
 * gives a Gaussian copula the best AIC. Immutable.
 */
public final class Shrinkage {
    /** The values of m that are tried fall from 16 times the rows by this factor. The score is flat near its best. */
    private static final double GRID_FACTOR = 2.5;

    private static final int GRID_SIZE = 10;

    /**
     * A matrix that overfits its n rows also overstates their mean correlation, by about d / n of what is left to 1. So
     * T is itself shrunk towards the target of the normal scores, by (6 d)² / n pseudo-observations, which outweigh the
     * data below six rows for each column.
     */
    private static final double ANCHOR_ROWS_PER_COLUMN = 6;

    final FreeMatrix matrix;

    /** The place of the matrix's first entry among the coordinates. */
    private final int first;

    /** The number m. */
    final double pseudoRows;

    private final double rows;
    private final int d;

    /**
     * For each pair, the number of the lowest node that holds both, and the sign that makes their correlation positive.
     */
    private final int[][] nodeOf;

    private final double[][] signs;
    final int nodes;

    /** A valid matrix to start from. */
    private final double[][] guess;

    /** The tree of that guess, and the number of further rows with that matrix which hold T near it. */
    private final double[][] anchor;

    private final double anchorRows;

    /**
     * Chooses the shrinkage on a subsample of the matrix's columns. The whole table has the given number of rows, and
     * the frailty is at its starting point.
     */
    Shrinkage(FreeMatrix matrix, int first, PseudoObservations few, double rows, FrailtyNode frailty) {
        this.matrix = matrix;
        this.first = first;
        this.rows = rows;
        d = few.dimension;
        List<String> names = matrix.variables();
        List<Node> all = Lists.newArrayList(Traverser.forTree(Node::children).breadthFirst(matrix.tree()));
        nodes = all.size();
        nodeOf = new int[d][d];
        for (int k = 0; k < nodes; k++) {
            int[] members = Ints.toArray(Lists.transform(all.get(k).allVariables(), names::indexOf));
            for (int a : members) {
                for (int b : members) {
                    nodeOf[a][b] = k;
                }
            }
        }
        double[] roots = Vectors.map(few.weights.values, Math::sqrt);
        IntFunction<double[]> scores =
                j -> MathArrays.ebeMultiply(few.column(j).normalScores.get(), roots);
        double[][] sums = Matrices.gram(Vectors.columns(d, scores));
        double[][] observed =
                Matrices.of(d, (a, b) -> a == b ? 1 : sums[a][b] / Math.sqrt(sums[a][a] * sums[b][b] + 1e-300));
        double noise = matrix.holdsCorrelations() ? Tuning.SIGNIFICANT_Z / Math.sqrt(rows) : 1;
        Matrices.Entry clear = (a, b) -> a != b && Math.abs(observed[a][b]) > noise ? observed[a][b] : 0;
        boolean[] flips = TauMatrix.flips(Matrices.of(d, clear));
        signs = Matrices.of(d, (a, b) -> flips[a] == flips[b] ? 1 : -1);
        double n = few.effectiveRows();
        double[][] tree = tree(observed);
        double[] grid = Vectors.of(GRID_SIZE, k -> 16 * n / Math.pow(GRID_FACTOR, k));
        DoubleFunction<double[][]> shrunk = m -> mixed(n / (n + m), observed, m / (n + m), tree);
        double[] aic = Vectors.map(grid, m -> n * deviance(shrunk.apply(m), observed) + 2 * parameters(n, m));
        pseudoRows = grid[Doubles.indexOf(aic, Doubles.min(aic))];
        anchorRows = Math.pow(ANCHOR_ROWS_PER_COLUMN * d, 2) / rows;
        guess = guess(observed, frailty);
        anchor = tree(guess);
    }

    double[][] in(double[] z) {
        return matrix.in(z, first);
    }

    void write(double[][] entries, double[] z) {
        matrix.write(entries, z, first);
    }

    private double[][] mixed(double x, double[][] first, double y, double[][] second) {
        return Matrices.of(d, (a, b) -> x * first[a][b] + y * second[a][b]);
    }

    /** log |R| + tr(R⁻¹ S), which is infinite unless R is positive definite. */
    private double deviance(double[][] r, double[][] s) {
        Cholesky factor = new Cholesky(r);
        return factor.singular()
                ? Double.POSITIVE_INFINITY
                : factor.logDeterminant(d) + Vectors.dot(Doubles.concat(factor.inverse()), Doubles.concat(s));
    }

    private double[][] tree(double[][] entries) {
        return tree(entries, (a, b) -> 1);
    }

    /** The matrix of each node's weighted mean, with the same diagonal. */
    private double[][] tree(double[][] entries, Matrices.Entry weight) {
        double[] sums = new double[nodes];
        double[] weights = new double[nodes];
        for (int a = 0; a < d; a++) {
            for (int b = 0; b < a; b++) {
                sums[nodeOf[a][b]] += weight.at(a, b) * signs[a][b] * entries[a][b];
                weights[nodeOf[a][b]] += weight.at(a, b);
            }
        }
        double[] means = MathArrays.ebeDivide(sums, weights);
        return Matrices.of(d, (a, b) -> a == b ? entries[a][a] : signs[a][b] * means[nodeOf[a][b]]);
    }

    /** The shrinkage intensity: the weight of the target in each entry. */
    public double share() {
        return pseudoRows / (pseudoRows + rows);
    }

    /**
     * The effective number of parameters: by how much the log-likelihood of the fitted rows exceeds that of new ones.
     * AIC understates that by the factor g² / (1 + a g), where a = (d + 1) / (n + m), and the mean of x′R⁻¹x / d for a
     * new row x solves s a g² + (1 − a) g = 1. With a share s of 0, this is the factor of Hurvich and Tsai (1989).
     */
    private double parameters(double n, double m) {
        double a = (d + 1) / (n + m);
        double g = 2 / (1 - a + Math.sqrt((1 - a) * (1 - a) + 4 * m / (n + m) * a));
        return nodes + n / (n + m) * (matrix.pairs.size() - nodes) * g * g / (1 + a * g);
    }

    double parameters() {
        return parameters(rows, pseudoRows);
    }

    /** Estimates with some precisions, moved by that share. */
    double[][] shrunk(double[][] estimates, Matrices.Entry precision) {
        return mixed(1 - share(), estimates, share(), tree(estimates, precision));
    }

    /** Writes the starting point into a point, unless a search can start from the matrix that is there. */
    void makeValid(double[] z) {
        if (Double.isNaN(z[first]) || (matrix.holdsCorrelations() && !Double.isFinite(penalty(z)))) {
            write(guess, z);
        }
    }

    /**
     * The starting point. It leaves out the correlation c that a frailty explains, as (R − c) / (1 − c), where c is at
     * most half of the largest value that leaves the matrix valid.
     */
    private double[][] guess(double[][] observed, FrailtyNode frailty) {
        if (!matrix.holdsCorrelations()) {
            return Matrices.of(d, (a, b) -> a == b ? 0 : matrix.axis.value(matrix.typical));
        }
        double[][] whole = shrunk(observed, (a, b) -> 1);
        while (!isValid(whole)) {
            whole = mixed(0.9, whole, 0.1, Matrices.of(d, (a, b) -> a == b ? 1 : 0));
        }
        double spare = 1 / StatUtils.sum(Doubles.concat(new Cholesky(whole).inverse()));
        double tau = frailty.constant() ? 0 : KendallTau.of(frailty.generator).value();
        double c = Math.min(spare / 2, Math.sin(Math.PI / 2 * tau));
        double[][] rest = mixed(1 / (1 - c), whole, -c / (1 - c), Matrices.of(d, (a, b) -> 1));
        return isValid(rest) ? rest : whole;
    }

    private boolean isValid(double[][] r) {
        return !new Cholesky(r).singular() && !new Cholesky(tree(r)).singular();
    }

    /**
     * The log-likelihood that a normal row with the correlations T loses under R. It is not finite unless both are
     * positive definite.
     */
    private double divergence(double[][] t, double[][] r) {
        return (deviance(r, t) - new Cholesky(t).logDeterminant(d) - d) / 2;
    }

    /** Minus its derivative by each entry of R, which is R⁻¹ T R⁻¹ − R⁻¹. */
    private double[][] towards(double[][] t, double[][] inverse) {
        return mixed(1, Matrices.product(Matrices.product(inverse, t), inverse), -1, inverse);
    }

    /**
     * The penalty: the Kullback–Leibler loss of the pseudo-observations under R, plus that of the target's own under T.
     */
    double penalty(double[] z) {
        double[][] r = in(z);
        double[][] tree = tree(r);
        return pseudoRows * divergence(tree, r) + anchorRows * divergence(anchor, tree);
    }

    /** Minus the penalty's derivative by each entry. T follows R, which adds the tree of the derivative by T. */
    double[][] pull(double[] z) {
        double[][] r = in(z);
        double[][] tree = tree(r);
        double[][] inverse = new Cholesky(r).inverse();
        double[][] treeInverse = new Cholesky(tree).inverse();
        double[][] byTree =
                mixed(pseudoRows, mixed(1, treeInverse, -1, inverse), anchorRows, towards(anchor, treeInverse));
        return mixed(pseudoRows, towards(tree, inverse), 1, tree(byTree));
    }
}
