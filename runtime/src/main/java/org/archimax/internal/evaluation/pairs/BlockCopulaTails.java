package org.archimax.internal.evaluation.pairs;

import java.util.Arrays;
import java.util.OptionalDouble;
import org.apache.commons.math3.special.Gamma;
import org.archimax.api.BlockCopula;
import org.archimax.api.Effort;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CopulaBlock;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.internal.margins.Levels;
import org.archimax.numerics.Quadrature;
import org.archimax.result.Estimate;
import org.archimax.result.Method;
import org.archimax.result.Operation;

/**
 * A tail coefficient of two variables in a block that is not max-stable, before any flip. Each variable has a tail of
 * its own, high or low.
 */
final class BlockCopulaTails {
    /**
     * Where no limit is known, the coefficient is read at these two levels and their distance is its error. A
     * simulation reaches only the nearer pair.
     */
    private static final double[] FAR_LEVELS = {1e-100, 1e-200};

    private static final double[] SIMULATED_LEVELS = {1e-3, 1e-6};

    /** The integrand of Breiman's lemma peaks at an E within e to plus or minus this power. */
    private static final double PEAK_REACH = 30;

    private final CompiledModel pair;
    private final CopulaBlock block;
    private final BlockCopula.Likelihood ofIntervals;
    private final boolean[] high;
    private final Precision precision;

    BlockCopulaTails(
            CompiledModel pair, CopulaBlock block, boolean firstHigh, boolean secondHigh, Precision precision) {
        this.pair = pair;
        this.precision = precision;
        this.block = block;
        ofIntervals = block.likelihood(new int[0], new int[] {0, 1});
        high = new boolean[] {firstHigh, secondHigh};
    }

    /** A joint extreme has one cause: an extreme common frailty, or two extreme E under ordinary frailties. */
    Estimate value() {
        TailCoefficient first = new TailCoefficient(pair, high[0], precision);
        TailCoefficient second = new TailCoefficient(pair, high[1], precision);
        boolean oneNode = pair.nodeOf[0].equals(pair.nodeOf[1]);
        Estimate common = first.indices().get(0);
        if (high[0] == high[1] && !first.isLight(common)) {
            Estimate limit = oneNode ? byBreiman(common.value()) : first.byCommonFrailty(this::logBothExtreme);
            return new Estimate(
                    Math.min(1, limit.value()), Math.min(1, limit.standardError() + common.standardError()));
        }
        boolean inOrder = block.columns[0] == 0;
        OptionalDouble own = block.copula.tailCoefficient(high[inOrder ? 0 : 1], high[inOrder ? 1 : 0]);
        if (own.equals(OptionalDouble.of(0))
                || !first.isLight(first.indices().get(1))
                || !second.isLight(second.indices().get(2))) {
            return Estimate.exact(0);
        }
        if (own.isPresent()
                && ((oneNode && high[0] == high[1]) || pair.nodes.stream().allMatch(FrailtyNode::constant))) {
            return Estimate.exact(own.getAsDouble());
        }
        // Two small E are just what the extreme-value limit describes.
        return high[0] && high[1]
                ? new TailCoefficient(pair.withLimitsOfBlocks(), true, precision).value()
                : atFarLevels();
    }

    /**
     * The log of the probability that both E lie below some points for the high tail, or above them for the low tail.
     */
    private double[] logBothExtreme(double[][] logY, Effort effort) {
        int n = logY[0].length;
        double[][] own = block.select(logY, () -> logY[0]);
        double[][] open = new double[2][n];
        Arrays.stream(open)
                .forEach(column -> Arrays.fill(column, high[0] ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY));
        double[] out = new double[n];
        ofIntervals.logAt(
                high[0] ? new BlockCopula.Rows(open, own, n) : new BlockCopula.Rows(own, open, n),
                precision.tolerance(),
                effort,
                out,
                new double[n]);
        return out;
    }

    /**
     * By Breiman's lemma, E max(E₁, E₂)^−a / Γ(1 − a) in the high tail, and E min(E₁, E₂)^b / Γ(1 + b) in the low tail.
     */
    private Estimate byBreiman(double index) {
        if (index == 0) {
            return Estimate.exact(1);
        }
        double exponent = high[0] ? -index : index;
        double log = !ofIntervals.exact()
                ? Double.NaN
                : Quadrature.logUnimodal(
                        y -> exponent * y + logBothExtreme(new double[][] {{y}, {y}}, Replicates.UNUSED)[0],
                        -PEAK_REACH,
                        PEAK_REACH / 2,
                        Double.POSITIVE_INFINITY);
        return Double.isNaN(log)
                ? atFarLevels()
                : Estimate.exact(Math.min(1, index * Math.exp(log - Gamma.logGamma(1 + exponent))));
    }

    private Estimate atFarLevels() {
        RowLikelihood likelihood = new RowLikelihood(pair);
        double[] levels =
                likelihood.planner.method(Operation.CDF).kind() == Method.Kind.EXACT ? FAR_LEVELS : SIMULATED_LEVELS;
        Cells cells = Cells.ofSize(2, 2);
        for (int j = 0; j < 2; j++) {
            for (int k = 0; k < 2; k++) {
                Levels low = Levels.between(0, levels[k]);
                cells.columns()[j].set(k, high[j] ? low.flipped() : low);
            }
        }
        RowResults results = likelihood.of(cells, precision);
        Estimate near = results.likelihood(0, Math.log(levels[0]));
        Estimate far = results.likelihood(1, Math.log(levels[1]));
        return new Estimate(
                Math.min(1, far.value()),
                Math.min(1, Math.abs(far.value() - near.value()) + far.standardError() + RowResults.NEGLIGIBLE));
    }
}
