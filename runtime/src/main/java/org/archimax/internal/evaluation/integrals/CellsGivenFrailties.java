package org.archimax.internal.evaluation.integrals;

import com.google.common.primitives.Booleans;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.apache.commons.math3.special.Gamma;
import org.archimax.api.BlockCopula;
import org.archimax.api.Effort;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.PanelMeans;
import org.archimax.numerics.Scratch;

/** The likelihood of rows with one pattern of cells, as a function of the frailties. Given those, a cell says that E = V t has a value or lies in an interval, and the blocks are independent of each other. Thread-safe. */
public final class CellsGivenFrailties {
    /** A V t stays within e to plus or minus this power where it is needed as a number. Beyond, its event is certain or impossible. */
    private static final double MAX_LOG = 600;

    /** For each variable and row, log t at the two ends of the cell. The far end of an interval from 0 is infinite. */
    final double[][] logNear;

    private final double[][] logFar;
    private final double[][] logLength;

    /** For each row, the log of the product of |dt / du| over its values. */
    final double[] logJacobian;

    private final CompiledModel model;
    private final boolean[] isValue;
    private final boolean[] isKnown;
    private final List<BlockCopula.Likelihood> likelihoods;

    /** Takes rows whose values, intervals and missing cells are in the same places. */
    public CellsGivenFrailties(CompiledModel model, Cells cells) {
        this.model = model;
        int d = model.dimension;
        int n = cells.rows();
        isValue = new boolean[d];
        isKnown = new boolean[d];
        logNear = new double[d][];
        logFar = new double[d][0];
        logLength = new double[d][0];
        try (Scratch scratch = Scratch.open()) {
            Coordinates at = new Coordinates(model, cells, scratch);
            logJacobian = Arrays.copyOf(at.logJacobian, n);
            for (int j = 0; j < d; j++) {
                isValue[j] = cells.columns()[j].isValue(0);
                isKnown[j] = !cells.columns()[j].isMissing(0);
                logNear[j] = Arrays.copyOf(at.logNear[j], n);
                if (isKnown[j] && !isValue[j]) {
                    logLength[j] = Arrays.copyOf(at.logLengths(j, scratch), n);
                    logFar[j] = new double[n];
                    for (int i = 0; i < n; i++) {
                        logLength[j][i] = cells.columns()[j].isTwoSided(i) ? logLength[j][i] : Double.POSITIVE_INFINITY;
                        logFar[j][i] = LogScale.add(logNear[j][i], logLength[j][i]);
                    }
                }
            }
        }
        likelihoods = model.copulaBlocks.stream()
                .map(block -> block.likelihood(j -> isValue[j], j -> isKnown[j]))
                .toList();
    }

    /** Whether the blocks that are not max-stable make no use of an effort. */
    boolean exact() {
        return likelihoods.stream().allMatch(BlockCopula.Likelihood::exact);
    }

    /** Their work for one row and one point of effort. */
    double work() {
        return likelihoods.stream().mapToDouble(BlockCopula.Likelihood::work).sum();
    }

    /** The number of values in a row. */
    int values() {
        return Booleans.countTrue(isValue);
    }

    /** The plan of a quadrature over log V, which k cells tell to about 1 / √k. */
    PanelMeans.Plan plan(double tolerance, double tailTolerance) {
        return new PanelMeans.Plan(
                Math.min(4, 12 / Math.sqrt(Math.max(1, Booleans.countTrue(isKnown)))),
                tolerance,
                tailTolerance,
                values());
    }

    /** For each row, the log V that makes its E about 1. */
    double[] guesses() {
        double[] guesses = new double[logJacobian.length];
        for (int i = 0; i < guesses.length; i++) {
            int count = 0;
            for (int j = 0; j < isKnown.length; j++) {
                if (isKnown[j]) {
                    guesses[i] -= Double.isFinite(logNear[j][i]) ? logNear[j][i] : logFar[j][i];
                    count++;
                }
            }
            // The mean of log E is minus Euler's constant.
            guesses[i] = guesses[i] / Math.max(1, count) - Gamma.GAMMA;
        }
        return guesses;
    }

    /** Some rows, each with the frailties at which it is to be evaluated.
     *
     * @param rows the row of each point
     * @param logV a column for each variable
     */
    @SuppressWarnings("ArrayRecordComponent") // a bundle of arguments, never compared
    public record At(int[] rows, double[][] logV, int count) {}

    /** The points at which all variables have one frailty. */
    At sharing(int[] rows, double[] logV, int n) {
        double[][] all = new double[model.dimension][];
        Arrays.fill(all, logV);
        return new At(rows, all, n);
    }

    private static double[] timesFrailty(double[] logT, At at, int j, Scratch scratch) {
        double[] out = scratch.doubles(at.count);
        int[] rows = at.rows;
        double[] logV = at.logV[j];
        for (int i = 0; i < at.count; i++) {
            out[i] = logT[rows[i]] + logV[i];
        }
        return out;
    }

    /** The cells of some variables on the scale of E. */
    public BlockCopula.Rows rowsOf(int[] columns, At at, Scratch scratch) {
        double[][] low = new double[columns.length][0];
        double[][] high = new double[columns.length][0];
        for (int k = 0; k < columns.length; k++) {
            int j = columns[k];
            low[k] = isKnown[j] ? timesFrailty(logNear[j], at, j, scratch) : low[k];
            high[k] = isKnown[j] && !isValue[j] ? timesFrailty(logFar[j], at, j, scratch) : low[k];
        }
        return new BlockCopula.Rows(low, high, at.count);
    }

    /** The likelihood of one of the model's blocks that are not max-stable. */
    public BlockCopula.Likelihood likelihood(int block) {
        return likelihoods.get(block);
    }

    /** Adds the log-likelihood of the blocks that are not max-stable, on the scale of E, and its relative error. */
    void addCopulaBlocks(At at, double tolerance, Effort effort, double[] out, double[] errors) {
        for (int b = 0; b < likelihoods.size(); b++) {
            try (Scratch scratch = Scratch.open()) {
                double[] logs = scratch.doubles(at.count);
                double[] own = scratch.filled(0, at.count);
                likelihoods
                        .get(b)
                        .logAt(rowsOf(model.copulaBlocks.get(b).columns, at, scratch), tolerance, effort, logs, own);
                Columns.add(out, logs, out, at.count);
                Columns.add(errors, own, errors, at.count);
            }
        }
    }

    /** Adds log V for each value, which is dE / dt. */
    void addFrailtiesOfValues(At at, double[] out) {
        for (int j = 0; j < isValue.length; j++) {
            if (isValue[j]) {
                Columns.add(out, at.logV[j], out, at.count);
            }
        }
    }

    /** Adds the log-likelihood of some variables that are independent of all others. */
    void addSingles(IntPredicate single, At at, double[] out) {
        for (int j = 0; j < isKnown.length; j++) {
            if (isKnown[j] && single.test(j)) {
                addSingle(j, at, out);
            }
        }
    }

    /** Adds −V t, and for an interval of length w the log of 1 − exp(−V w). */
    private void addSingle(int j, At at, double[] out) {
        int n = at.count;
        try (Scratch scratch = Scratch.open()) {
            double[] term = timesFrailty(logNear[j], at, j, scratch);
            Columns.atMost(term, MAX_LOG, term, n);
            Exp.exp(term, term, n);
            Columns.subtract(out, term, out, n);
            if (!isValue[j]) {
                term = timesFrailty(logLength[j], at, j, scratch);
                for (int i = 0; i < n; i++) {
                    out[i] += term[i] < LogScale.NEGLIGIBLE ? term[i] : LogScale.log1mExp(-Math.exp(term[i]));
                }
            }
        }
    }

    /** The cells of exp(−E) for some variables, whose copula has no frailty. A value is weighted by exp(−E), so that their likelihood is that of E. */
    Cells levelsOf(int[] columns, At at) {
        Cells cells = Cells.ofSize(columns.length, at.count);
        try (Scratch scratch = Scratch.open()) {
            BlockCopula.Rows e = rowsOf(columns, at, scratch);
            for (int k = 0; k < columns.length; k++) {
                for (int i = 0; i < at.count; i++) {
                    double low = isKnown[columns[k]] ? bounded(e.logLow()[k][i]) : 0;
                    double high = isValue[columns[k]]
                            ? low
                            : isKnown[columns[k]]
                                    ? Math.max(Math.nextUp(low), bounded(e.logHigh()[k][i]))
                                    : Double.POSITIVE_INFINITY;
                    cells.columns()[k].set(i, -high, 0 - low, low == high ? -low : LogScale.log1mExp(low - high) - low);
                }
            }
        }
        return cells;
    }

    /** E from its logarithm. At e^20 its likelihood counts for nothing, and larger ones would only round badly. */
    private static double bounded(double logE) {
        return Math.exp(Double.isInfinite(logE) ? logE : Math.max(-MAX_LOG, Math.min(20, logE)));
    }
}
