package org.archimax.internal.evaluation;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.archimax.api.Effort;
import org.archimax.api.Stdf;
import org.archimax.internal.sampling.Frailties;
import org.archimax.internal.structure.FrailtyNode;
import org.archimax.internal.structure.Structure;
import org.archimax.internal.structure.TailBlock;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Scratch;
import org.archimax.result.Estimate;
import org.jspecify.annotations.Nullable;

/**
 * The mean, over fixed draws of all frailties, of something that is known given them. Near a corner of the cube the top
 * frailties are steered into the tail that matters there, and the draws are weighted. Thread-safe.
 */
final class FrailtyIntegral {
    /** Past the budget, work goes on for a while only if the error is still above this. */
    private static final double ROUGH = 0.02;

    private final Structure structure;
    private final Frailties frailties;

    /** A function of the frailties. */
    @FunctionalInterface
    interface Integrand {
        /** Given log V t for each variable, adds to the log of the value and multiplies its factor. */
        void apply(double[][] logY, double[] log, double[] factor, int n, Effort effort);
    }

    /** A function like the integrand, with a factor of 1, whose mean is known. */
    record Control(Integrand function, double logMean) {}

    FrailtyIntegral(Structure structure) {
        this.structure = structure;
        this.frailties = new Frailties(structure);
    }

    /** How far one point lies in each tail of each variable, as a probability; 1 where that tail plays no part. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    record Point(double[] logT, double[] lowerLevel, double[] upperLevel) {}

    /** The log of the mean, with its relative error. The cost is that of the integrand for one point of effort. */
    Estimate logMean(
            Point point,
            Integrand integrand,
            @Nullable Control control,
            double target,
            double cost,
            Precision precision) {
        boolean simulated = structure.blocks.stream().anyMatch(block -> !(block.generator instanceof Stdf));
        int points = structure.exactStdf() ? 1 : simulated ? 16 : 4;
        double most = precision.steps(points * cost + structure.nodes.size() + structure.dimension / 8.0);
        int chunk = most > 1 << 15 && structure.dimension <= 1024 ? 1024 : 128;
        double[] depths = depths(point);
        WeightedMean mean = new WeightedMean();
        for (long index = 0, goal = Math.max(2, 1024 / chunk); ; goal *= 2) {
            for (; index < goal; index++) {
                precision.workers().checkCancelled();
                Effort effort = new Replicates.Spend(points, RandomStream.light(precision.seed(), index));
                addChunk(
                        new RandomStream(precision.seed() + 1, index),
                        point,
                        depths,
                        integrand,
                        control,
                        effort,
                        mean,
                        chunk);
            }
            Estimate result = mean.result(control == null ? 0 : control.logMean);
            double limit = result.standardError() > ROUGH ? 8 * most : most;
            if (!(result.standardError() > target) || 2 * mean.count() > limit) {
                return result;
            }
        }
    }

    /** For each top node, the smallest probability to reach: negative for the lower tail, and 0 for no steering. */
    private double[] depths(Point point) {
        double[] lower = new double[structure.nodes.size()];
        double[] upper = new double[lower.length];
        Arrays.fill(lower, 1);
        Arrays.fill(upper, 1);
        double[] depths = new double[lower.length];
        for (int m = lower.length - 1; m >= 0; m--) {
            FrailtyNode node = structure.nodes.get(m);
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
            Point point,
            double[] depths,
            Integrand integrand,
            @Nullable Control control,
            Effort effort,
            WeightedMean mean,
            int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] log = scratch.filled(0, n);
            double[][] logY = scratch.columns(structure.dimension, n);
            descend(structure.root, random, scratch.filled(0, n), point.logT, depths, logY, log, n);
            double[] factor = scratch.filled(1, n);
            double[] controls = null;
            if (control != null) {
                controls = scratch.doubles(n);
                Columns.affine(1, log, -control.logMean, controls, n);
                control.function.apply(logY, controls, factor, n, effort);
                Exp.exp(controls, controls, n);
            }
            integrand.apply(logY, log, factor, n, effort);
            mean.add(log, factor, controls, n);
        }
    }

    private void descend(
            FrailtyNode node,
            RandomGenerator random,
            double[] logParent,
            double[] logT,
            double[] depths,
            double[][] logY,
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
                for (int i = 0; i < n; i++) {
                    // Past e^600 the variable's event is certain or impossible, and the cap keeps sums finite.
                    logY[j][i] = Math.min(600, logV[i] + logT[j]);
                }
            }
            for (FrailtyNode child : node.children) {
                descend(child, random, logV, logT, depths, logY, logWeight, n);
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

    /**
     * ℓ of a block, to be used as exp(−ℓ). An estimate is made twice, and raised by an eighth of the squared difference,
     * which removes the leading bias that its noise would give the exponential.
     */
    static void exponent(TailBlock block, double[][] logY, double[] out, int n, Effort effort) {
        BlockValues.logValues(block, logY, out, n, effort);
        Exp.exp(out, out, n);
        if (!block.exact()) {
            try (Scratch scratch = Scratch.open()) {
                double[] again = scratch.doubles(n);
                BlockValues.logValues(block, logY, again, n, effort);
                for (int i = 0; i < n; i++) {
                    double gap = Math.exp(again[i]) - out[i];
                    out[i] += gap / 2 + Math.min(1, gap * gap / 8);
                }
            }
        }
    }
}
