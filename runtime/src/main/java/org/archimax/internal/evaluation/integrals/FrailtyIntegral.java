package org.archimax.internal.evaluation.integrals;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.archimax.api.Effort;
import org.archimax.api.Stdf;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.effort.WeightedMean;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Scratch;
import org.archimax.result.Estimate;
import org.jspecify.annotations.Nullable;

/**
 * The mean of a function of the frailties, over fixed draws of them. Near a corner of the cube, the top frailties are
 * drawn more often from the tail that matters there, and the draws are weighted to make up for it. Thread-safe.
 */
public final class FrailtyIntegral {
    /** An estimate whose relative error is still above this when its work is spent gets eight times as much. */
    private static final double ROUGH = 0.02;

    private final CompiledModel model;
    private final FrailtyDraws frailties;

    /** A function of the frailties. */
    @FunctionalInterface
    interface Integrand {
        /**
         * Given log V for each variable, adds to the log of the value and multiplies its factor, which may be negative.
         */
        void apply(double[][] logV, double[] log, double[] factor, int n, Effort effort);
    }

    /** A control variate: a function like the integrand, with a factor of 1, whose mean is known. */
    record Control(Integrand function, double logMean) {}

    public FrailtyIntegral(CompiledModel model) {
        this.model = model;
        this.frailties = new FrailtyDraws(model);
    }

    /** How far a row lies in each tail of each variable, as a probability. It is 1 where that tail plays no part. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    record TailLevels(double[] lowerLevel, double[] upperLevel) {}

    /** The log of the mean, with its relative error. The cost is that of the integrand for one point of effort. */
    Estimate logMean(
            TailLevels point,
            Integrand integrand,
            @Nullable Control control,
            double target,
            double cost,
            Precision precision) {
        boolean simulated = model.blocks.stream().anyMatch(block -> !(block.generator instanceof Stdf));
        int points = model.exactStdf() ? 1 : simulated ? 16 : 4;
        double most = precision.steps(points * cost + Costs.frailtyDraw(model));
        int chunk = most > 1 << 15 && model.dimension <= 1024 ? 1024 : 128;
        double[] depths = depths(point);
        WeightedMean mean = new WeightedMean();
        for (long index = 0, goal = Math.max(2, 1024 / chunk); ; goal *= 2) {
            for (; index < goal; index++) {
                precision.workers().checkCancelled();
                Effort effort = new Replicates.FixedEffort(points, RandomStream.light(precision.seed(), index));
                addChunk(
                        new RandomStream(precision.seed() + 1, index), depths, integrand, control, effort, mean, chunk);
            }
            Estimate result = mean.result(control == null ? 0 : control.logMean);
            double limit = result.standardError() > ROUGH ? 8 * most : most;
            if (!(result.standardError() > target) || 2 * mean.count() > limit) {
                return result;
            }
        }
    }

    /**
     * For each top node, the smallest tail probability that its draws should reach. It is negative for the lower tail,
     * and 0 for plain draws.
     */
    private double[] depths(TailLevels point) {
        double[] lower = new double[model.nodes.size()];
        double[] upper = new double[lower.length];
        Arrays.fill(lower, 1);
        Arrays.fill(upper, 1);
        double[] depths = new double[lower.length];
        for (int m = lower.length - 1; m >= 0; m--) {
            FrailtyNode node = model.nodes.get(m);
            for (int j : node.variables) {
                lower[m] = Math.min(lower[m], point.lowerLevel[j]);
                upper[m] = Math.min(upper[m], point.upperLevel[j]);
            }
            for (FrailtyNode child : node.children) {
                lower[m] = Math.min(lower[m], lower[child.index]);
                upper[m] = Math.min(upper[m], upper[child.index]);
            }
            boolean up = upper[m] < lower[m];
            // In whole powers of ten, so that nearby points share their draws.
            double decades = Math.floor(-Math.log10(Math.min(lower[m], upper[m])));
            if (node.link == FrailtyNode.Link.TOP && decades >= 1 && frailties.steerable(node, up)) {
                depths[m] = (up ? 1 : -1) * Math.pow(10, -Math.min(300, 2 * decades));
            }
        }
        return depths;
    }

    private void addChunk(
            RandomGenerator random,
            double[] depths,
            Integrand integrand,
            @Nullable Control control,
            Effort effort,
            WeightedMean mean,
            int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] log = scratch.filled(0, n);
            double[][] byVariable = scratch.columns(model.dimension, n);
            descend(model.root, random, scratch.filled(0, n), depths, byVariable, log, n);
            double[] factor = scratch.filled(1, n);
            double[] controls = null;
            if (control != null) {
                controls = scratch.doubles(n);
                Columns.affine(1, log, -control.logMean, controls, n);
                control.function.apply(byVariable, controls, factor, n, effort);
                Exp.exp(controls, controls, n);
            }
            integrand.apply(byVariable, log, factor, n, effort);
            mean.add(log, factor, controls, n);
        }
    }

    private void descend(
            FrailtyNode node,
            RandomGenerator random,
            double[] logParent,
            double[] depths,
            double[][] byVariable,
            double[] logWeight,
            int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] logV = scratch.doubles(n);
            double depth = Math.abs(depths[node.index]);
            if (depth == 0) {
                frailties.draw(node, random, logParent, logV, n);
            } else {
                frailties.drawSteered(
                        node, random, depths[node.index] > 0, () -> steering(random, depth, logWeight, n), logV, n);
            }
            for (int j : node.variables) {
                System.arraycopy(logV, 0, byVariable[j], 0, n);
            }
            for (FrailtyNode child : node.children) {
                descend(child, random, logV, depths, byVariable, logWeight, n);
            }
        }
    }

    /** Draws numbers with density proportional to 1 / (p + depth), and adds their weights against the uniform law. */
    private static double[] steering(RandomGenerator random, double depth, double[] logWeight, int n) {
        double[] p = new double[n];
        double range = Math.log1p(1 / depth);
        for (int i = 0; i < n; i++) {
            p[i] = Math.min(1 - 0x1p-53, depth * LogScale.expm1(range * Draws.uniform(random)) + Double.MIN_NORMAL);
            logWeight[i] += Math.log((p[i] + depth) * range);
        }
        return p;
    }
}
