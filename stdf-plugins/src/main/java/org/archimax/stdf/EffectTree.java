package org.archimax.stdf;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import org.archimax.numerics.Student;

/**
 * A tree of independent normal effects. A variable is the sum of the effects on its path and of one of its own, so the
 * variables are independent given the nodes' effects. Immutable.
 */
final class EffectTree {
    /** The trapezoid rule with this many standard deviations as its step has a relative error of e^−36. */
    private static final double STEP = 0.74;

    /** The standard deviation of the node's effect. Only that of the root may be 0. */
    final double sd;

    final int[] variables;
    /** The standard deviation of each of those variables' own effect. */
    final double[] ownSd;

    final List<EffectTree> children;
    /** The precision with which all the variables below would tell the sum of the effects down to this node. */
    final double precision;

    private final double largestPrecision;

    EffectTree(double sd, int[] variables, double[] ownSd, List<EffectTree> children) {
        this.sd = sd;
        this.variables = variables;
        this.ownSd = ownSd;
        this.children = children;
        DoubleSummaryStatistics branches = DoubleStream.concat(
                        Arrays.stream(ownSd).map(own -> 1 / (own * own)),
                        children.stream().mapToDouble(child -> 1 / (child.sd * child.sd + 1 / child.precision)))
                .summaryStatistics();
        precision = branches.getSum();
        largestPrecision = branches.getMax();
    }

    /** About how many standard deviations the largest of n normal variables lies above their mean. */
    static double reachOfLargest(int count) {
        return count < 3 ? 0 : -Student.normalQuantile(1.0 / count);
    }

    /**
     * The step of the grid for this node's sum, given the number of variables that enter by a density. A product of
     * many normal cdfs is no steeper than a Gumbel cdf, so their precisions do not add up without end.
     */
    double step(int marked, boolean withOwnEffect) {
        double reach = reachOfLargest(variables.length + children.size());
        double steepness = Math.min(precision, (8 * (reach * reach + 2) + marked) * largestPrecision);
        return STEP / Math.sqrt(steepness + (withOwnEffect ? 1 / (sd * sd) : 0));
    }

    /** The largest variance of a variable, given the sum down to this node. */
    double varianceBelow() {
        return DoubleStream.concat(
                        Arrays.stream(ownSd).map(own -> own * own),
                        children.stream().mapToDouble(child -> child.sd * child.sd + child.varianceBelow()))
                .max()
                .orElseThrow();
    }

    /** Writes each variable's own standard deviation, and its variance given the root's effect. */
    void describe(double above, double[] own, double[] variance) {
        for (int k = 0; k < variables.length; k++) {
            own[variables[k]] = ownSd[k];
            variance[variables[k]] = above + ownSd[k] * ownSd[k];
        }
        children.forEach(child -> child.describe(above + child.sd * child.sd, own, variance));
    }
}
