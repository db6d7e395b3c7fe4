package org.archimax.internal.evaluation.integrals;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.api.Frailty;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.numerics.Columns;
import org.jspecify.annotations.Nullable;

/**
 * The joint law of two continuous frailties, as the trapezoid rule on a lattice in their logarithms. The frailties
 * above them are summed out. Its points lie on rays of equal ratio, along which a homogeneous ℓ is needed only once.
 * Thread-safe.
 */
public final class FrailtyLattice {
    /** The most products that building a rule may take, which is a fraction of a second. */
    private static final double MAX_PRODUCTS = 1.5e8;

    private static final int MAX_POINTS = 3000;

    /** Weights that miss 1 by more than this have not resolved their law. */
    private static final double UNRESOLVED = 1e-2;

    /** The two nodes that own variables. */
    final FrailtyNode first;

    final FrailtyNode second;

    private final Map<FrailtyNode, Frailty.Density> densities;
    private final Map<List<Double>, Optional<Rule>> rules = new ConcurrentHashMap<>();

    /**
     * The points with one ratio of the second frailty to the first: the log of that ratio, and the first's log and the
     * log weight at each point.
     */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    record Ray(double logRatio, double[] logV, double[] logWeight) {}

    /**
     * A rule of one step.
     *
     * @param unresolved the probability of the parent frailties under which a child's law is too narrow for the step. A
     *     tilted stable law narrows without limit as its parent grows, so the points of several rules may all miss it
     */
    record Rule(List<Ray> rays, double unresolved) {}

    /**
     * A node's lattice from one index on, and for each point of the common ancestor the probability of each of its own.
     * It has the {@linkplain Rule#unresolved unresolved} probability on the way from that ancestor.
     */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Law(int from, double[][] given, double unresolved) {
        int size() {
            return given[0].length;
        }
    }

    private FrailtyLattice(List<FrailtyNode> owners, Map<FrailtyNode, Frailty.Density> densities) {
        first = owners.get(0);
        second = owners.get(1);
        this.densities = densities;
    }

    /**
     * The lattice of a model whose outer powers are nodes of their own, if just two nodes own variables and every
     * random frailty has a density.
     */
    public static Optional<FrailtyLattice> of(CompiledModel model) {
        List<FrailtyNode> owners =
                model.nodes.stream().filter(node -> node.variables.length > 0).toList();
        if (owners.size() != 2) {
            return Optional.empty();
        }
        FrailtyDraws draws = new FrailtyDraws(model);
        Map<FrailtyNode, Frailty.Density> densities = new HashMap<>();
        model.nodes.forEach(node -> draws.density(node).ifPresent(density -> densities.put(node, density)));
        return model.nodes.stream().allMatch(node -> node.constant() || densities.containsKey(node))
                ? Optional.of(new FrailtyLattice(owners, densities))
                : Optional.empty();
    }

    /**
     * The rule with one step that leaves out a probability of about e^−depth; empty if it is too large, or too coarse
     * for the law.
     */
    Optional<Rule> rule(double step, double depth) {
        return rules.computeIfAbsent(List.of(step, depth), key -> build(step, depth));
    }

    private Optional<Rule> build(double step, double depth) {
        FrailtyNode ancestor = first.commonAncestor(second);
        Law top = below(ancestor, null, new Law(0, new double[][] {{1}}, 0), new double[] {1}, step, depth);
        if (top == null) {
            return Optional.empty();
        }
        double[] prior = top.given[0];
        Law itself = new Law(
                top.from, MatrixUtils.createRealIdentityMatrix(prior.length).getData(), 0);
        Law a = below(first, ancestor, itself, prior, step, depth);
        Law b = below(second, ancestor, itself, prior, step, depth);
        if (a == null || b == null || (double) prior.length * a.size() * b.size() > 4 * MAX_PRODUCTS) {
            return Optional.empty();
        }
        double least = Math.exp(-depth) * step * step;
        double[][] joint = new double[a.size()][b.size()];
        for (int k = 0; k < prior.length; k++) {
            for (int i = 0; i < a.size(); i++) {
                if (prior[k] * a.given[k][i] > least / prior.length) {
                    Columns.combine(1, joint[i], prior[k] * a.given[k][i], b.given[k], 0, joint[i], b.size());
                }
            }
        }
        if (!(Math.abs(Arrays.stream(joint).flatMapToDouble(Arrays::stream).sum() - 1) < UNRESOLVED)) {
            return Optional.empty();
        }
        List<Ray> rays = IntStream.range(1 - a.size(), b.size())
                .mapToObj(gap -> {
                    int[] points = IntStream.range(Math.max(0, -gap), Math.min(a.size(), b.size() - gap))
                            .filter(i -> joint[i][i + gap] > least)
                            .toArray();
                    return new Ray(
                            (b.from + gap - a.from) * step,
                            Arrays.stream(points)
                                    .mapToDouble(i -> (a.from + i) * step)
                                    .toArray(),
                            Arrays.stream(points)
                                    .mapToDouble(i -> Math.log(joint[i][i + gap]))
                                    .toArray());
                })
                .filter(ray -> ray.logV.length > 0)
                .toList();
        return Optional.of(new Rule(rays, top.unresolved + a.unresolved + b.unresolved));
    }

    /**
     * The law of a node given an ancestor, whose own law and probabilities are passed in; null if its lattice is too
     * long.
     */
    private @Nullable Law below(
            @Nullable FrailtyNode node,
            @Nullable FrailtyNode ancestor,
            Law start,
            double[] prior,
            double step,
            double depth) {
        if (node == null || node.equals(ancestor)) {
            return start;
        }
        Law above = below(node.parent, ancestor, start, prior, step, depth);
        Frailty.Density density = densities.get(node);
        if (above == null || density == null) {
            return above;
        }
        // By Markov's inequality, V is rarely outside the reciprocals of the t at which ψ is near 0 and near 1.
        double[] ends = new double[2];
        Coordinates.logT(node, new double[] {-depth, -Math.exp(-depth)}, ends, 2);
        double size = (ends[0] - ends[1]) / step + 2;
        if (!(size < MAX_POINTS && size * above.size() * prior.length < MAX_PRODUCTS)) {
            return null;
        }
        int from = (int) Math.floor(-ends[0] / step);
        double[][] given = new double[prior.length][(int) size];
        double[] row = new double[(int) size];
        double[] marginal = new double[row.length];
        double unresolved = above.unresolved;
        for (int p = 0; p < above.size(); p++) {
            double logParent = (above.from + p) * step;
            Arrays.setAll(row, i -> step * Math.exp(density.logAt((from + i) * step, logParent)));
            boolean resolved = Math.abs(StatUtils.sum(row) - 1) < UNRESOLVED;
            for (int k = 0; k < prior.length; k++) {
                if (above.given[k][p] > 0) {
                    unresolved += resolved ? 0 : prior[k] * above.given[k][p];
                    Columns.combine(1, given[k], above.given[k][p], row, 0, given[k], row.length);
                    Columns.combine(1, marginal, prior[k] * above.given[k][p], row, 0, marginal, row.length);
                }
            }
        }
        int[] kept = IntStream.range(0, row.length)
                .filter(i -> marginal[i] > Math.exp(-depth) * step)
                .toArray();
        return kept.length == 0
                ? null
                : new Law(
                        from + kept[0],
                        Arrays.stream(given)
                                .map(all -> Arrays.copyOfRange(all, kept[0], kept[kept.length - 1] + 1))
                                .toArray(double[][]::new),
                        unresolved);
    }
}
