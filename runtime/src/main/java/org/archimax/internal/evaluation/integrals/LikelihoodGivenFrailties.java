package org.archimax.internal.evaluation.integrals;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.archimax.api.Effort;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.evaluation.closed.BlockPartitions;
import org.archimax.internal.evaluation.closed.BlockValues;
import org.archimax.internal.evaluation.closed.ClosedForm;
import org.archimax.internal.evaluation.closed.InclusionExclusion;
import org.archimax.internal.evaluation.closed.ModelTraits;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.internal.evaluation.rows.RowCoordinates;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Scratch;
import org.archimax.result.Estimate;

/**
 * The likelihood of one row as a mean over the frailties, given which the blocks are independent of each other. It
 * serves models without a closed form. Within a block, an interval that reaches 1 is taken by differences, and any
 * other by drawing a value from it.
 */
public final class LikelihoodGivenFrailties {
    /** The default relative errors of a probability, and of a likelihood with values. */
    private static final double PROBABILITY_TARGET = 1e-3;

    private static final double DENSITY_TARGET = 5e-3;

    /** Past e^600 a variable's event is certain or impossible, and the cap keeps sums finite. */
    private static final double MAX_LOG = 600;

    /** A block that is not max-stable gets this many points of effort for each draw of the frailties, which share its preparation. */
    private static final int BLOCK_POINTS = 16;

    /** Its quadratures may leave this relative error, which is far below that of the draws. */
    private static final double BLOCK_TOLERANCE = 1e-6;

    private final CompiledModel model;
    private final Cells row;
    private final RowPattern pattern;
    private final double[] logNear;
    private final double[] logLength;
    private final double logJacobian;

    /** The cells of the blocks that are not max-stable, if there are any. */
    private final Optional<CellsGivenFrailties> copulaCells;

    /** The intervals from which a value is drawn with each draw of the frailties. */
    private final BitSet drawn = new BitSet();

    /** The draws so far, and the log of the sum over them of a bound on the rounding in the blocks' differences. */
    private long draws;

    private double logRounding = Double.NEGATIVE_INFINITY;

    public LikelihoodGivenFrailties(CompiledModel model, ModelTraits traits, Cells row) {
        this.model = model;
        this.row = row;
        pattern = new RowPattern(row, 0);
        RowCoordinates at = RowCoordinates.of(model, row);
        logNear = at.logNear();
        logLength = at.logLength();
        logJacobian = at.logJacobian();
        copulaCells =
                model.copulaBlocks.isEmpty() ? Optional.empty() : Optional.of(new CellsGivenFrailties(model, row));
        for (StdfBlock block : traits.hasDensity() ? model.blocks : List.<StdfBlock>of()) {
            IntPredicate draws = j -> row.columns()[j].isTwoSided(0)
                    && (row.columns()[j].logUpper()[0] < 0 || !Costs.quickGivenFrailties(model, pattern));
            boolean all = BlockPartitions.lacksPartials(
                    block,
                    pattern.values(block)
                            + (int) Arrays.stream(block.visible).filter(draws).count());
            Arrays.stream(block.visible)
                    .filter(j -> all ? !row.columns()[j].isValue(0) : draws.test(j))
                    .forEach(drawn::set);
        }
    }

    public RowResults estimate(FrailtyIntegral integral, Precision precision) {
        double[] lower = Arrays.stream(row.columns())
                .mapToDouble(column -> Math.exp(column.logUpper()[0]))
                .toArray();
        double[] upper = Arrays.stream(row.columns())
                .mapToDouble(column -> -Math.expm1(column.logLower()[0]))
                .toArray();
        double cost = 1
                + copulaCells
                        .map(cells -> cells.work() * (cells.exact() ? 1 : BLOCK_POINTS))
                        .orElse(0.0)
                + model.blocks.stream()
                        .mapToDouble(block -> Math.scalb(
                                Costs.derivative(block, (int) Arrays.stream(block.visible)
                                        .filter(this::isValue)
                                        .count()),
                                differenced(block).length + (block.exact() ? 0 : 1)))
                        .sum();
        Estimate mean = integral.logMean(
                new FrailtyIntegral.TailLevels(lower, upper),
                this::apply,
                pattern.values > 0 ? null : pattern.twoSided == 0 ? archimedeanControl(precision) : rarestCell(),
                precision.target(pattern.values > 0 ? DENSITY_TARGET : PROBABILITY_TARGET),
                cost,
                precision);
        RowResults result = new RowResults(1);
        double rounding = logRounding == Double.NEGATIVE_INFINITY
                ? 0
                : Math.exp(logRounding - Math.log((double) draws) - mean.value());
        result.set(0, mean.value() + logJacobian, 1, mean.standardError() + rounding);
        return result;
    }

    private boolean isValue(int j) {
        return drawn.get(j) || row.columns()[j].isValue(0);
    }

    private int[] differenced(StdfBlock block) {
        return Arrays.stream(block.visible)
                .filter(j -> row.columns()[j].isTwoSided(0) && !drawn.get(j))
                .toArray();
    }

    /**
     * A control variate in which each block's ℓ is replaced by the multiple of Σ x that equals it at the row's own
     * levels.
     */
    private FrailtyIntegral.Control archimedeanControl(Precision precision) {
        double[] weighted = logNear.clone();
        double[] x = Arrays.stream(row.columns())
                .mapToDouble(column -> 0 - column.logUpper()[0])
                .toArray();
        double[] logValue = new double[1];
        for (StdfBlock block : model.blocks) {
            BlockValues.logValues(
                    block,
                    Coordinates.columns(Arrays.stream(x).map(Math::log).toArray()),
                    logValue,
                    1,
                    new Replicates.FixedEffort(64, RandomStream.light(precision.seed(), -1)));
            double sum = Arrays.stream(block.visible).mapToDouble(j -> x[j]).sum();
            Arrays.stream(block.visible).forEach(j -> weighted[j] += sum > 0 ? logValue[0] - Math.log(sum) : 0);
        }
        return new FrailtyIntegral.Control(
                (logV, log, factor, n, effort) -> IntStream.range(0, x.length)
                        .forEach(j -> addSingle(logV[j], weighted[j], logLength[j], log, n)),
                new ClosedForm(model, List.of()).logCdf(weighted));
    }

    /** A control variate that is the probability of the rarest cell alone, whose event contains the whole row's. */
    private FrailtyIntegral.Control rarestCell() {
        int j = IntStream.range(0, model.dimension)
                .boxed()
                .min(Comparator.comparingDouble(k -> row.columns()[k].logWeight()[0]))
                .orElseThrow();
        return new FrailtyIntegral.Control(
                (logV, log, factor, n, effort) -> addSingle(logV[j], logNear[j], logLength[j], log, n),
                row.columns()[j].logWeight()[0]);
    }

    /** log V t. */
    private static double[] scaled(double[] logV, double logT, int n, Scratch scratch) {
        double[] out = scratch.doubles(n);
        for (int i = 0; i < n; i++) {
            out[i] = Math.min(MAX_LOG, logV[i] + logT);
        }
        return out;
    }

    /** Adds the log of exp(−V t), and for an interval of length w that of 1 − exp(−V w). */
    private static void addSingle(double[] logV, double logT, double logW, double[] log, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] term = scaled(logV, logT, n, scratch);
            Exp.exp(term, term, n);
            Columns.subtract(log, term, log, n);
            if (logW > Double.NEGATIVE_INFINITY) {
                term = scaled(logV, logW, n, scratch);
                Exp.exp(term, term, n);
                Columns.scale(-1, term, term, n);
                Log.log1mExp(term, term, n);
                Columns.add(log, term, log, n);
            }
        }
    }

    private void apply(double[][] logV, double[] log, double[] factor, int n, Effort effort) {
        for (int j = 0; j < logV.length; j++) {
            if (isValue(j)) {
                Columns.add(log, logV[j], log, n);
            }
            if (model.isSingle(j)) {
                addSingle(logV[j], logNear[j], logLength[j], log, n);
            }
        }
        copulaCells.ifPresent(cells -> cells.addCopulaBlocks(
                new CellsGivenFrailties.At(new int[n], logV, n),
                BLOCK_TOLERANCE,
                new Replicates.FixedEffort(BLOCK_POINTS, effort.random()),
                log,
                new double[n]));
        double[] rounding = new double[n];
        model.blocks.forEach(block -> applyBlock(block, logV, log, factor, rounding, n, effort));
        for (int i = 0; pattern.twoSided > 0 && i < n; i++) {
            logRounding = LogScale.add(logRounding, log[i] + Math.log(rounding[i]));
        }
        draws += n;
    }

    /** The signed sum over the corners of the differenced cells, relative to the term at the corner nearest to 0. */
    private void applyBlock(
            StdfBlock block, double[][] logV, double[] log, double[] factor, double[] rounding, int n, Effort effort) {
        int[] differenced = differenced(block);
        // Without values, ℓ only rises from the first corner on, and the cap stops noise in a huge ℓ from overflowing.
        double cap = Arrays.stream(block.visible).anyMatch(this::isValue) ? MAX_LOG : 5;
        try (Scratch scratch = Scratch.open()) {
            double[][] near = new double[logV.length][];
            double[][] far = new double[logV.length][];
            Arrays.stream(block.visible)
                    .forEach(j -> near[j] = drawn.get(j)
                            ? drawValues(j, logV[j], log, n, effort, scratch)
                            : scaled(logV[j], logNear[j], n, scratch));
            Arrays.stream(differenced)
                    .forEach(j -> far[j] = scaled(logV[j], LogScale.add(logNear[j], logLength[j]), n, scratch));
            double[] first = scratch.doubles(n);
            double[] term = scratch.doubles(n);
            double[] sum = scratch.filled(differenced.length == 0 ? 1 : 0, n);
            double[] sizes = scratch.filled(0, n);
            double[][] corner = near.clone();
            for (int set = 0; set < 1 << differenced.length; set++) {
                for (int k = 0; k < differenced.length; k++) {
                    corner[differenced[k]] = ((set >> k & 1) == 1 ? far : near)[differenced[k]];
                }
                logTerm(block, corner, set == 0 ? first : term, n, effort);
                for (int i = 0; set > 0 && i < n; i++) {
                    double excess =
                            first[i] > Double.NEGATIVE_INFINITY ? LogScale.expm1(Math.min(cap, term[i] - first[i])) : 0;
                    sum[i] += InclusionExclusion.sign(set) * excess;
                    sizes[i] += Math.abs(excess)
                            + (excess > -1 && Double.isFinite(term[i]) ? Math.abs(term[i]) * (1 + excess) : 0);
                }
            }
            for (int i = 0; i < n; i++) {
                double own = InclusionExclusion.ROUNDING * sizes[i];
                rounding[i] = rounding[i] * (Math.abs(sum[i]) + own) + Math.abs(factor[i]) * own;
            }
            Columns.add(log, first, log, n);
            Columns.multiply(factor, sum, factor, n);
        }
    }

    /** Draws values uniformly from a variable's interval, adds their weights, and returns their log V t. */
    private double[] drawValues(int j, double[] logV, double[] log, int n, Effort effort, Scratch scratch) {
        CellColumn interval = row.columns()[j];
        CellColumn values = CellColumn.ofSize(n);
        for (int i = 0; i < n; i++) {
            values.setWithin(i, interval, 0, Draws.uniform(effort.random()), 0);
        }
        double[] logT = scratch.doubles(n);
        double[] logSlope = scratch.doubles(n);
        Coordinates.logTAndSlope(model.nodeOf[j], values.logUpper(), logT, logSlope, n);
        Columns.combine(1, log, -1, logSlope, interval.logWeight()[0], log, n);
        Columns.add(logT, logV, logT, n);
        return scaled(logT, 0, n, scratch);
    }

    /** The log of exp(−ℓ(y)), differentiated by the block's values. */
    private void logTerm(StdfBlock block, double[][] logY, double[] out, int n, Effort effort) {
        try (Scratch scratch = Scratch.open()) {
            double[] exponent = scratch.doubles(n);
            LogPolynomial sums = BlockPartitions.sums(block, logY, (j, i) -> isValue(j), exponent, n, effort, scratch);
            Exp.exp(exponent, exponent, n);
            if (!block.exact()) {
                // Noise in ℓ would bias exp(−ℓ) upwards. The mean of two estimates, raised by an eighth of their
                // squared gap, removes most of that.
                double[] again = scratch.doubles(n);
                BlockValues.logValues(block, logY, again, n, effort);
                for (int i = 0; i < n; i++) {
                    double gap = Math.exp(again[i]) - exponent[i];
                    exponent[i] += gap / 2 + Math.min(1, gap * gap / 8);
                }
            }
            Arrays.fill(out, 0, n, 0);
            if (sums != null) {
                LogSum.of(sums.terms(), out, n);
            }
            Columns.subtract(out, exponent, out, n);
        }
    }
}
