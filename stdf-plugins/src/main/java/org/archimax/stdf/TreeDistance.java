package org.archimax.stdf;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Scratch;

/**
 * The squared Mahalanobis distance and the determinant of some variables of an {@link EffectTree}, scaled to unit
 * variances, in O(d). Each node's effect is integrated out from the leaves up. Immutable.
 */
final class TreeDistance {
    final double logDeterminant;

    private final List<TreeDistance> children;

    /**
     * The places of the node's own known variables among all the known ones, the reciprocal of each one's own variance,
     * and its whole variance.
     */
    private final int[] places;

    private final double[] precisions;
    private final double[] variances;

    /**
     * The variance of the node's effect, and the precision with which the known variables below tell the sum down to
     * it.
     */
    private final double effect;

    private final double precision;

    /** Takes the known variables in rising order, and the variance of the sum of the effects above the node. */
    TreeDistance(EffectTree node, int[] known, double above) {
        effect = node.sd * node.sd;
        int[] own = IntStream.range(0, node.variables.length)
                .filter(k -> Arrays.binarySearch(known, node.variables[k]) >= 0)
                .toArray();
        places = Arrays.stream(own)
                .map(k -> Arrays.binarySearch(known, node.variables[k]))
                .toArray();
        precisions = Arrays.stream(own)
                .mapToDouble(k -> 1 / (node.ownSd[k] * node.ownSd[k]))
                .toArray();
        variances = Arrays.stream(precisions).map(p -> above + effect + 1 / p).toArray();
        children = node.children.stream()
                .map(child -> new TreeDistance(child, known, above + effect))
                .toList();
        precision = Arrays.stream(precisions).sum()
                + children.stream().mapToDouble(TreeDistance::precisionAbove).sum();
        logDeterminant = Math.log1p(effect * precision)
                + children.stream().mapToDouble(child -> child.logDeterminant).sum()
                - IntStream.range(0, own.length)
                        .mapToDouble(k -> Math.log(precisions[k] * variances[k]))
                        .sum();
    }

    private double precisionAbove() {
        return precision / (1 + effect * precision);
    }

    /** Adds the squared distances of n vectors, given a column for each known variable. */
    void addSquares(double[][] x, double[] squares, int n) {
        try (Scratch scratch = Scratch.open()) {
            Columns.addSquares(precisionAbove(), mean(x, squares, n, scratch), squares, n);
        }
    }

    /**
     * Returns the weighted mean of the node's parts, and adds their squared distances from it. No term is negative, so
     * nothing cancels.
     */
    private double[] mean(double[][] x, double[] squares, int n, Scratch scratch) {
        double[] mean = scratch.filled(0, n);
        if (precision == 0) {
            return mean;
        }
        try (Scratch inner = Scratch.open()) {
            List<double[]> below = children.stream()
                    .map(child -> child.mean(x, squares, n, inner))
                    .toList();
            for (int k = 0; k < places.length; k++) {
                Columns.combine(1, mean, Math.sqrt(variances[k]) * precisions[k] / precision, x[places[k]], 0, mean, n);
            }
            for (int k = 0; k < below.size(); k++) {
                Columns.combine(1, mean, children.get(k).precisionAbove() / precision, below.get(k), 0, mean, n);
            }
            double[] gap = inner.doubles(n);
            for (int k = 0; k < places.length; k++) {
                Columns.combine(Math.sqrt(variances[k]), x[places[k]], -1, mean, 0, gap, n);
                Columns.addSquares(precisions[k], gap, squares, n);
            }
            for (int k = 0; k < below.size(); k++) {
                Columns.subtract(below.get(k), mean, gap, n);
                Columns.addSquares(children.get(k).precisionAbove(), gap, squares, n);
            }
        }
        return mean;
    }
}
