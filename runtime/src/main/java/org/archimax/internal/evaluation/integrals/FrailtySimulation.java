package org.archimax.internal.evaluation.integrals;

import java.util.List;
import java.util.random.RandomGenerator;
import org.archimax.api.BlockCopula;
import org.archimax.internal.blocks.BlockLaw;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.DependentBlock;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.effort.WeightedMean;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.internal.sampling.Sampler;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.Vectors;

/**
 * Estimates the likelihood of one row as the mean, over draws from a {@link FrailtyProposal}, of its likelihood given
 * the frailties. The draws are fixed, so that results repeat.
 */
public final class FrailtySimulation {
    /** The default relative errors of a probability, and of a likelihood with values. */
    private static final double PROBABILITY_TARGET = 1e-3;

    private static final double DENSITY_TARGET = 5e-3;

    /** A block whose likelihood is estimated gets this many points for each draw, which share its preparation. */
    private static final int BLOCK_POINTS = 16;

    /** That preparation costs about as much as this many points. */
    private static final int PREPARATION_POINTS = 48;

    /** The relative error that a block's quadrature may leave, which is far below that of the draws. */
    private static final double BLOCK_TOLERANCE = 1e-6;

    /** The draws that are evaluated together: as many as the work allows, between these. */
    private static final int LEAST_BATCH = 8;

    private static final int LARGEST_BATCH = 1024;

    /** An estimate takes at least this many draws while the work allows, and one batch if it does not. */
    private static final int LEAST_DRAWS = 1024;

    private final CompiledModel model;
    private final Cells row;
    private final Precision precision;

    /** Takes a model with its powers apart. */
    public FrailtySimulation(CompiledModel model, Cells row, Precision precision) {
        this.model = model;
        this.row = row;
        this.precision = precision;
    }

    /** The work of one draw of {@link #byLikelihood}, which is infinite if a block has no likelihood for the row. */
    public static double work(CompiledModel model, RowPattern row) {
        return Costs.frailtyDraw(model)
                + model.blocks.stream()
                        .map(block -> BlockLaw.of(block).likelihood(row::kindOrNarrow))
                        .mapToDouble(one -> one.work() * (one.exact() ? 1 : BLOCK_POINTS + PREPARATION_POINTS))
                        .sum();
    }

    /** The mean of the likelihood of all cells. */
    public RowResults byLikelihood() {
        RowPattern pattern = new RowPattern(row, 0);
        CellsGivenFrailties cells = new CellsGivenFrailties(model, row, pattern::kindOrNarrow);
        WeightedMean mean = new WeightedMean();
        WeightedMean rounding = new WeightedMean();
        return simulate(row, cells, work(model, pattern), (at, logs, errors, random) -> {
            mean.add(logs, at.count());
            rounding.add(Vectors.of(at.count(), i -> logs[i] + Math.log(errors[i])), at.count());
            return RowResults.of(
                    mean.logMean(),
                    1,
                    mean.relativeError()
                            + (mean.effectiveCount() > 0 ? Math.exp(rounding.logMean() - mean.logMean()) : 0));
        });
    }

    /**
     * The mean of the likelihood of the cells that the blocks can be drawn given, times the share of such draws that
     * lie in the other cells. Those must be intervals. The error of a share can be trusted however the block behaves.
     */
    public RowResults byCounting() {
        Cells met = CellSubsets.conditionable(model, row);
        CellsGivenFrailties given = new CellsGivenFrailties(model, met);
        CellsGivenFrailties whole = new CellsGivenFrailties(model, row);
        List<BlockCopula.Conditional> samplers = model.blocks.stream()
                .map(block -> BlockLaw.of(block).conditional(given::kind).orElseThrow())
                .toList();
        WeightedMean all = new WeightedMean();
        WeightedMean inside = new WeightedMean();
        return simulate(met, given, Costs.frailtyDraw(model) + Costs.blockDraws(model), (at, logs, errors, random) -> {
            all.add(logs, at.count());
            replaceNegligibleDraws(at, logs);
            for (int b = 0; b < samplers.size(); b++) {
                dropRowsOutside(model.blocks.get(b), samplers.get(b), given, whole, at, random, logs);
            }
            inside.add(logs, at.count());
            double share = Math.exp(inside.logMean() - all.logMean());
            double binomial =
                    Math.sqrt(share * (1 - share) / all.effectiveCount()) + WeightedMean.UNSEEN / all.effectiveCount();
            double error = Math.max(binomial, share > 0 ? share * inside.relativeSpread() : 0);
            return RowResults.of(
                    all.logMean(), share, Double.isFinite(all.relativeError()) ? error : Double.POSITIVE_INFINITY);
        });
    }

    /**
     * Gives the frailties of the heaviest draw to those whose weights are negligible. Such a draw may put a given E so
     * far out that drawing the rest of its block would take very long.
     */
    private static void replaceNegligibleDraws(CellsGivenFrailties.At at, double[] logs) {
        int heaviest = 0;
        for (int i = 1; i < at.count(); i++) {
            heaviest = logs[i] > logs[heaviest] ? i : heaviest;
        }
        for (int i = 0; i < at.count(); i++) {
            if (logs[i] < logs[heaviest] + LogScale.NEGLIGIBLE) {
                for (double[] column : at.logV()) {
                    column[i] = column[heaviest];
                }
            }
        }
    }

    /** Draws a block given its met cells, and sets the weight to 0 wherever it misses one of its other cells. */
    private static void dropRowsOutside(
            DependentBlock block,
            BlockCopula.Conditional sampler,
            CellsGivenFrailties given,
            CellsGivenFrailties whole,
            CellsGivenFrailties.At at,
            RandomGenerator random,
            double[] logs) {
        int[] counted = Vectors.where(
                block.columns.length,
                k -> block.columns[k] >= 0 && given.kind(block.columns[k]) != whole.kind(block.columns[k]));
        if (counted.length == 0) {
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            double[][] e = scratch.columns(block.columns.length, at.count());
            sampler.sample(random, given.rowsOf(block, at, scratch), e);
            BlockCopula.Rows cells = whole.rowsOf(block, at, scratch);
            for (int k : counted) {
                Log.log(e[k], e[k], at.count());
                for (int i = 0; i < at.count(); i++) {
                    logs[i] = e[k][i] >= cells.logLow()[k][i] && e[k][i] <= cells.logHigh()[k][i]
                            ? logs[i]
                            : Double.NEGATIVE_INFINITY;
                }
            }
        }
    }

    /** Adds a batch of draws to an estimate. */
    @FunctionalInterface
    private interface Tally {
        /** Takes the logs of the weighted likelihoods with their relative errors, and returns the estimate so far. */
        RowResults add(CellsGivenFrailties.At at, double[] logs, double[] errors, RandomGenerator random);
    }

    /** Adds batches until the estimate is accurate enough or the work is spent. */
    private RowResults simulate(Cells evaluated, CellsGivenFrailties cells, double work, Tally tally) {
        FrailtyProposal proposal = new FrailtyProposal(model, evaluated, precision);
        double target = precision.target(row.anyValue() ? DENSITY_TARGET : PROBABILITY_TARGET);
        double most = precision.steps(work);
        int n = (int)
                Math.max(LEAST_BATCH, Math.min(Math.min(LARGEST_BATCH, Sampler.batchRows(model.dimension)), most / 8));
        for (long batch = 1; ; batch++) {
            precision.workers().checkCancelled();
            RandomGenerator random = new RandomStream(precision.seed(), batch);
            try (Scratch scratch = Scratch.open()) {
                CellsGivenFrailties.At at =
                        new CellsGivenFrailties.At(new int[n], scratch.columns(model.nodes.size(), n), n);
                double[] logWeights = scratch.doubles(n);
                double[] logs = scratch.doubles(n);
                double[] errors = scratch.filled(0, n);
                proposal.draw(random, at.logV(), logWeights, n);
                cells.logLikelihood(
                        at, BLOCK_TOLERANCE, new Replicates.FixedEffort(BLOCK_POINTS, random), logs, errors);
                Columns.combine(1, logs, 1, logWeights, cells.logJacobian[0], logs, n);
                RowResults result = tally.add(at, logs, errors, random);
                if (!proposal.isInformed() && !row.anyValue()) {
                    result.error[0] += WeightedMean.UNSEEN / batch / n * Math.exp(-result.logScale[0]);
                }
                // The error is looked at only when the draws have doubled, since stopping at any batch would bias it.
                boolean accurate =
                        Long.bitCount(batch) == 1 && batch * n >= LEAST_DRAWS && result.relativeError(0) <= target;
                if (accurate || (batch + 1) * n > most || Double.isNaN(result.logScale[0])) {
                    return result;
                }
            }
        }
    }
}
