package org.archimax.internal.evaluation;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.archimax.api.Effort;
import org.archimax.internal.structure.Structure;
import org.archimax.internal.structure.TailBlock;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Scratch;
import org.archimax.result.Estimate;

/** The probability of an orthant as a mean over the frailties, given which the blocks are independent. Thread-safe. */
final class OrthantIntegral {
    private final Structure structure;
    private final FrailtyIntegral integral;
    private final Composition archimedean;

    OrthantIntegral(Structure structure) {
        this.structure = structure;
        this.integral = new FrailtyIntegral(structure);
        this.archimedean = new Composition(structure, List.of());
    }

    /** The work of one draw: each block is evaluated for every subset of its upper variables. */
    static double cost(Structure structure, Orthant orthant) {
        return 1
                + structure.blocks.stream()
                        .mapToDouble(block -> Math.scalb(
                                BlockValues.cost(block), uppers(block, orthant).length + (block.exact() ? 0 : 1)))
                        .sum();
    }

    private static int[] uppers(TailBlock block, Orthant orthant) {
        return Arrays.stream(block.visible).filter(j -> orthant.upper()[j]).toArray();
    }

    Estimate probability(Orthant orthant, Precision precision) {
        int d = structure.dimension;
        double[] logT = new double[d];
        double[] lower = new double[d];
        double[] upper = new double[d];
        try (Scratch scratch = Scratch.open()) {
            double[][] columns = Inverses.of(structure, Inverses.columns(orthant.logLevel()), 1, scratch);
            Arrays.setAll(logT, j -> columns[j][0]);
        }
        Arrays.setAll(lower, j -> orthant.upper()[j] ? 1 : orthant.marginal(j));
        Arrays.setAll(upper, j -> orthant.upper()[j] ? orthant.marginal(j) : 1);
        Estimate estimate = Replicates.exp(integral.logMean(
                new FrailtyIntegral.Point(logT, lower, upper),
                (logY, log, factor, n, effort) -> conditional(orthant, logY, log, factor, n, effort),
                orthant.uppers().length == 0 ? control(orthant, logT, precision) : rarest(orthant),
                precision.target(1e-3),
                cost(structure, orthant),
                precision));
        return new Estimate(estimate.value(), Math.min(estimate.standardError(), orthant.bound()));
    }

    /** Each block's ℓ replaced by the multiple of Σ x that equals it at the point's own levels. */
    private FrailtyIntegral.Control control(Orthant orthant, double[] logT, Precision precision) {
        double[] weights = new double[logT.length];
        Arrays.fill(weights, 1);
        double[][] typical = Inverses.columns(
                Arrays.stream(orthant.logLevel()).map(log -> Math.log(-log)).toArray());
        double[] out = new double[1];
        for (TailBlock block : structure.blocks) {
            BlockValues.logValues(
                    block, typical, out, 1, new Replicates.Spend(64, RandomStream.light(precision.seed(), -1)));
            double sum = Arrays.stream(block.visible)
                    .mapToDouble(j -> -orthant.logLevel()[j])
                    .sum();
            Arrays.stream(block.visible).forEach(j -> weights[j] = sum > 0 ? Math.exp(out[0]) / sum : 1);
        }
        double[] weighted = new double[logT.length];
        Arrays.setAll(weighted, j -> logT[j] + Math.log(weights[j]));
        archimedean.logCdf(Inverses.columns(weighted), out, 1, Replicates.UNUSED);
        return new FrailtyIntegral.Control(
                (logY, log, factor, n, effort) ->
                        IntStream.range(0, weights.length).forEach(j -> addSingle(logY[j], weights[j], false, log, n)),
                out[0]);
    }

    /** The rarest variable's own part of the event, which contains the whole. */
    private static FrailtyIntegral.Control rarest(Orthant orthant) {
        int j = IntStream.range(0, orthant.upper().length)
                .boxed()
                .min(Comparator.comparingDouble(orthant::marginal))
                .orElseThrow();
        return new FrailtyIntegral.Control(
                (logY, log, factor, n, effort) -> addSingle(logY[j], 1, orthant.upper()[j], log, n),
                Math.log(orthant.marginal(j)));
    }

    /** Adds the log of exp(−weight y), or for an upper side of its complement. */
    private static void addSingle(double[] logY, double weight, boolean upper, double[] log, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] term = scratch.doubles(n);
            Exp.exp(logY, term, n);
            Columns.scale(-weight, term, term, n);
            if (upper) {
                Log.log1mExp(term, term, n);
            }
            Columns.add(log, term, log, n);
        }
    }

    private void conditional(Orthant orthant, double[][] logY, double[] log, double[] factor, int n, Effort effort) {
        for (int j = 0; j < logY.length; j++) {
            if (structure.blockOf[j] == null) {
                addSingle(logY[j], 1, orthant.upper()[j], log, n);
            }
        }
        for (TailBlock block : structure.blocks) {
            block(block, uppers(block, orthant), logY, log, factor, n, effort);
        }
    }

    /** Σ_J ± exp(−ℓ_J) over the subsets J of the upper variables, relative to the term without any. */
    private static void block(
            TailBlock block, int[] uppers, double[][] logY, double[] log, double[] factor, int n, Effort effort) {
        try (Scratch scratch = Scratch.open()) {
            double[] absent = scratch.filled(Double.NEGATIVE_INFINITY, n);
            double[] base = scratch.doubles(n);
            double[] term = scratch.doubles(n);
            double[] sum = scratch.filled(uppers.length == 0 ? 1 : 0, n);
            double[][] columns = logY.clone();
            for (int set = 0; set < 1 << uppers.length; set++) {
                for (int k = 0; k < uppers.length; k++) {
                    columns[uppers[k]] = (set >> k & 1) == 1 ? logY[uppers[k]] : absent;
                }
                FrailtyIntegral.exponent(block, columns, set == 0 ? base : term, n, effort);
                for (int i = 0; set > 0 && i < n; i++) {
                    // ℓ only rises with more variables; the cap stops noise in a huge ℓ from overflowing.
                    sum[i] += (1 - 2 * (Integer.bitCount(set) & 1)) * LogScale.expm1(Math.min(5, base[i] - term[i]));
                }
            }
            Columns.subtract(log, base, log, n);
            Columns.multiply(factor, sum, factor, n);
        }
    }
}
