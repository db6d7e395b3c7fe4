package org.archimax.internal.blocks;

import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.archimax.api.BlockCopula;
import org.archimax.api.Effort;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Interrupts;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.Vectors;

/**
 * The likelihood of a max-stable vector E with some kinds of cells: exp(−ℓ(x)), differentiated by the values and
 * differenced over the ends of the two-sided cells. Where a difference would cancel, would be lost in the noise of an
 * estimated ℓ, or would take too long, a value is drawn from the cell instead, which gives an unbiased estimate.
 */
final class MaxStableLikelihood implements BlockCopula.Likelihood {
    /** Past E = e^600 an event is certain or impossible, and the cap keeps sums finite. */
    private static final double MAX_LOG = 600;

    /** A larger E has a probability below e^−1000, and the time to draw the rest of the block grows with it. */
    private static final double LARGEST_GIVEN = 1000;

    /** Differences may take this work, which is three milliseconds, so that a second holds a few hundred rows. */
    private static final double MAX_DIFFERENCES_WORK = 6e4;

    private final StdfBlock block;
    private final ExtremeValueDraws draws;
    private final List<CellKind> kinds;

    /** The places of the cells from which a value is drawn, and of those that are taken by differences. */
    private final int[] drawn;

    private final int[] differenced;
    private final int values;

    /** Takes the kind of cell at each place of the block. */
    MaxStableLikelihood(StdfBlock block, ExtremeValueDraws draws, List<CellKind> kinds) {
        this.block = block;
        this.draws = draws;
        this.kinds = kinds;
        values = places(CellKind.VALUE::equals).length;
        int[] twoSided = places(CellKind::isTwoSided);
        boolean takesDifferences = block.exact()
                && Math.scalb(StdfWork.derivative(block, values), twoSided.length) <= MAX_DIFFERENCES_WORK;
        int[] wanted = takesDifferences ? places(CellKind.NARROW::equals) : twoSided;
        int[] chosen = BlockPartitions.lacksPartials(block, values + wanted.length)
                ? Vectors.where(kinds.size(), k -> block.columns[k] >= 0 && kinds.get(k) != CellKind.VALUE)
                : wanted;
        drawn = chosen.length > 0
                        && BlockPartitions.obstacle(block, values + chosen.length)
                                .isEmpty()
                ? chosen
                : new int[0];
        differenced =
                Arrays.stream(twoSided).filter(k -> !Ints.contains(drawn, k)).toArray();
    }

    private int[] places(Predicate<CellKind> wanted) {
        return Vectors.where(kinds.size(), k -> wanted.test(kinds.get(k)));
    }

    @Override
    public boolean exact() {
        return block.exact() && drawn.length == 0;
    }

    /** It is infinite for differences of an estimated ℓ, which may be negative and so have no logarithm. */
    @Override
    public double work() {
        double term = StdfWork.derivative(block, values + drawn.length);
        return block.exact()
                ? Math.scalb(term, differenced.length)
                : differenced.length == 0 ? term + StdfWork.value(block) : Double.POSITIVE_INFINITY;
    }

    @Override
    public void logAt(BlockCopula.Rows rows, double tolerance, Effort effort, double[] out, double[] errors) {
        int n = rows.count();
        try (Scratch scratch = Scratch.open()) {
            double[] logWeight = scratch.filled(0, n);
            double[][] near = Vectors.columns(
                    kinds.size(),
                    k -> kinds.get(k) == CellKind.MISSING
                            ? scratch.filled(Double.NEGATIVE_INFINITY, n)
                            : capped(rows.logLow()[k], n, scratch));
            for (int k : drawn) {
                drawWithin(effort.random(), near[k], logHigh(rows, k, scratch), near[k], logWeight, n);
            }
            logTerm(near, out, n, effort);
            if (differenced.length > 0) {
                addOtherCorners(rows, near, effort, out, errors);
            }
            Columns.add(out, logWeight, out, n);
        }
    }

    private double[] logHigh(BlockCopula.Rows rows, int k, Scratch scratch) {
        return kinds.get(k) == CellKind.MISSING
                ? scratch.filled(Double.POSITIVE_INFINITY, rows.count())
                : rows.logHigh()[k];
    }

    private static double[] capped(double[] logE, int n, Scratch scratch) {
        double[] out = scratch.doubles(n);
        for (int i = 0; i < n; i++) {
            out[i] = Math.min(MAX_LOG, logE[i]);
        }
        return out;
    }

    /** Draws log E for an Exp(1) variable within intervals, and adds the log of one over the density of that draw. */
    private static void drawWithin(
            RandomGenerator random, double[] logLow, double[] logHigh, double[] out, double[] logWeight, int n) {
        for (int i = 0; i < n; i++) {
            double logLength = logHigh[i] + LogScale.log1mExp(Math.min(0, logLow[i] - logHigh[i]));
            double logShare = logLength < LogScale.NEGLIGIBLE ? logLength : LogScale.log1mExp(-Math.exp(logLength));
            double logLevel = logShare + Math.log(Draws.uniform(random));
            double excess = -LogScale.log1mExp(logLevel);
            out[i] = LogScale.add(logLow[i], logLevel < LogScale.NEGLIGIBLE ? logLevel : Math.log(excess));
            logWeight[i] += logShare + excess;
        }
    }

    /** Turns the log of the term at the nearest corner into that of the alternating sum over all corners. */
    private void addOtherCorners(
            BlockCopula.Rows rows, double[][] near, Effort effort, double[] logs, double[] errors) {
        int n = rows.count();
        try (Scratch scratch = Scratch.open()) {
            double[][] far =
                    Vectors.columns(differenced.length, d -> capped(rows.logHigh()[differenced[d]], n, scratch));
            double[][] terms = scratch.columns(1 << differenced.length, n);
            terms[0] = logs;
            double[][] corner = near.clone();
            for (int set = 1; set < terms.length; set++) {
                for (int d = 0; d < differenced.length; d++) {
                    corner[differenced[d]] = (set >> d & 1) == 1 ? far[d] : near[differenced[d]];
                }
                logTerm(corner, terms[set], n, effort);
            }
            double[] ofRow = new double[terms.length];
            for (int i = 0; i < n; i++) {
                for (int set = 0; set < terms.length; set++) {
                    ofRow[set] = terms[set][i];
                }
                AlternatingSum sum = AlternatingSum.of(ofRow, values + drawn.length, StdfWork.rounding(block));
                double size = Math.max(sum.factor(), sum.error());
                logs[i] = sum.logScale() + Math.log(size);
                errors[i] = size > 0 ? sum.error() / size : 0;
            }
        }
    }

    /** The log of exp(−ℓ(x)), differentiated by the values and the drawn cells. */
    private void logTerm(double[][] logX, double[] out, int n, Effort effort) {
        Interrupts.check();
        double[][] byColumn = new double[Ints.max(block.visible) + 1][];
        BitSet differentiated = new BitSet();
        for (int k : Vectors.where(logX.length, place -> block.columns[place] >= 0)) {
            byColumn[block.columns[k]] = logX[k];
            differentiated.set(block.columns[k], kinds.get(k) == CellKind.VALUE || Ints.contains(drawn, k));
        }
        try (Scratch scratch = Scratch.open()) {
            double[] exponent = scratch.doubles(n);
            LogPolynomial sums = BlockPartitions.sums(
                    block, byColumn, (j, i) -> differentiated.get(j), exponent, n, effort, scratch);
            Exp.exp(exponent, exponent, n);
            if (!block.exact()) {
                // Noise in ℓ would bias exp(−ℓ) upwards. The mean of two estimates, raised by an eighth of their
                // squared distance, removes most of that.
                double[] again = scratch.doubles(n);
                BlockValues.logValues(block, byColumn, again, n, effort);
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

    /** There is a sampler given one cell, if the generator has weighted draws or is logistic. */
    @Override
    public Optional<BlockCopula.Conditional> conditional() {
        int[] known = places(kind -> kind != CellKind.MISSING);
        if (known.length != 1 || !draws.canCondition()) {
            return Optional.empty();
        }
        int k = known[0];
        return Optional.of((random, rows, e) -> {
            int n = rows.count();
            System.arraycopy(rows.logLow()[k], 0, e[k], 0, n);
            if (values == 0) {
                drawWithin(random, e[k], rows.logHigh()[k], e[k], new double[n], n);
            }
            ExtremeValueDraws.fromLog(e[k], e[k], n);
            Columns.atMost(e[k], LARGEST_GIVEN, e[k], n);
            draws.sampleGiven(random, k, e, n);
        });
    }
}
