package org.archimax.stdf;

import java.util.Optional;

/**
 * ℓ, its derivatives and its masses for a Gaussian tree of scalar nodes, to about thirteen digits. Each is an integral,
 * over a level y, of the probability that every x_j W_j lies below y. The two families differ in how y sets the limits
 * of the Gaussian variables. Immutable.
 */
abstract class TreeQuadrature {
    /**
     * No grid has more points than this. A tree with a nearly comonotone node would need them, and so would a point
     * whose log-density is below about −10⁸.
     */
    static final double MAX_POINTS = 60_000;

    /** A tree whose own spread takes more points than this is left to simulation. */
    private static final double MAX_USUAL_POINTS = 4000;

    final EffectTree root;
    final double[] ownSd;
    /** Each variable's variance, given the root's effect. */
    final double[] variance;

    TreeQuadrature(EffectTree root, int dimension) {
        this.root = root;
        ownSd = new double[dimension];
        variance = new double[dimension];
        root.describe(0, ownSd, variance);
    }

    /**
     * The integrals, each with the factor x_j for a variable that enters by its density; or empty if they would take
     * too many points. The limits are those of the ends of the intervals.
     *
     * @param logEnd log x_j at the far end of each variable's interval
     * @param logGap the log of the ratio of the two ends
     */
    abstract Optional<double[]> integrate(
            TreeProbabilities.Marks marks, int[] marked, double[] logEnd, double[] logGap);

    /** The width of the range that the sums take at an ordinary point. */
    abstract double usualSpan();

    /** How many sets of limits one integral takes. */
    abstract double levels();

    /** The finest step that the variables of any node ask for. */
    final double finestStep(int marked) {
        return finestStep(root, marked);
    }

    private static double finestStep(EffectTree node, int marked) {
        return node.children.stream()
                .mapToDouble(child -> finestStep(child, marked))
                .reduce(node.step(marked, false), Math::min);
    }

    /** The work of one integral, in evaluations of the normal cdf; infinite if the grids would be too fine. */
    final double work(int marked) {
        double points = usualSpan() / finestStep(marked);
        return points <= MAX_USUAL_POINTS
                ? levels() * points * (ownSd.length + subsetWork(root, marked))
                : Double.POSITIVE_INFINITY;
    }

    private static double subsetWork(EffectTree node, int marked) {
        return Math.scalb(node.children.isEmpty() ? 1.0 : 0.2, Math.min(marked, count(node)))
                + node.children.stream()
                        .mapToDouble(child -> 2 + subsetWork(child, marked))
                        .sum();
    }

    private static int count(EffectTree node) {
        return node.variables.length
                + node.children.stream().mapToInt(TreeQuadrature::count).sum();
    }
}
