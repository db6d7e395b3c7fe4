package org.archimax.internal.evaluation;

import com.google.common.base.Suppliers;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.archimax.api.SmoothGenerator;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.LogSum;
import org.jspecify.annotations.Nullable;

/**
 * The law of one variable within its cell, given the other cells of its row, for each row of a batch. All levels are
 * before any flip. An instance belongs to one thread.
 */
public abstract class ConditionalLaw {
    /** Newton's method squares the error, so a step this short in the log-odds leaves about twelve digits. */
    private static final double LAST_STEP = 1e-6;

    private static final int MAX_STEPS = 80;

    /** The first steps go no further than this in the log-odds, and each later one twice as far. */
    private static final double FIRST_REACH = 4;

    /** A search on an estimated cdf ends with the step that leaves less than this share of a standard error. */
    private static final double ERROR_SHARE = 0.2;

    /**
     * The relative error of an estimated density. A Newton step leaves this share of the gap, and a long step leaves
     * more.
     */
    private static final double SLOPE_ERROR = 0.05;

    /** Within this distance of 1, a cdf keeps fewer than nine digits of its complement. */
    private static final double NEAR_ONE = 1e-4;

    private final CellColumn own;

    /** The log of the probability above a level in one row, if the complement of the cdf must keep its digits. */
    private @Nullable ToDoubleBiFunction<Integer, Double> logAbove;

    /** For each row, the standard error of the cdf that was taken last, plus what a search has left of its gap. */
    public final double[] errors;

    /** The levels at which a conditional cdf has the wanted values, and the largest standard error of those values. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    public record Quantiles(double[] levels, double error) {}

    ConditionalLaw(CellColumn own, int rows) {
        this.own = own;
        this.errors = new double[rows];
    }

    /** Writes the log of the cdf at a level for each of some rows, and the log of the density if it is wanted. */
    abstract void evaluate(int[] rows, double[] logU, double[] logCdf, double @Nullable [] logDensity);

    /** The law of a variable from ratios of row likelihoods, which serves every model. */
    public static ConditionalLaw of(RowLikelihood likelihood, Cells cells, int j, Precision precision) {
        return of(rows -> likelihood.of(rows, precision), cells, likelihood.of(cells, precision), j);
    }

    /** The same for several copies of one row, whose own likelihood is computed once. */
    public static ConditionalLaw ofOneRow(RowLikelihood likelihood, Cells row, int copies, int j, Precision precision) {
        RowResults one = likelihood.of(row, precision);
        RowResults whole = new RowResults(copies);
        IntStream.range(0, copies).forEach(i -> whole.copy(i, one, 0));
        return of(rows -> likelihood.of(rows, precision), row.select(new int[copies]), whole, j);
    }

    static ConditionalLaw of(Function<Cells, RowResults> likelihood, Cells cells, RowResults whole, int j) {
        CellColumn own = cells.columns()[j];
        return new ConditionalLaw(own, cells.rows()) {
            @Override
            void evaluate(int[] rows, double[] logU, double[] logCdf, double @Nullable [] logDensity) {
                Cells part = cells.select(rows);
                CellColumn cut = CellColumn.ofSize(rows.length);
                part.columns()[j] = cut;
                for (int k = 0; k < rows.length; k++) {
                    double lower = own.logLower()[rows[k]];
                    cut.set(k, lower, logU[k], logU[k] + LogScale.log1mExp(lower - logU[k]));
                }
                RowResults below = likelihood.apply(part);
                for (int k = 0; k < rows.length; k++) {
                    double logWhole = whole.logarithm(rows[k]).value();
                    logCdf[k] = Math.min(0, below.logarithm(k).value() - logWhole);
                    errors[rows[k]] = Math.hypot(
                            Math.exp(below.logError(k) - logWhole), Math.exp(logCdf[k]) * whole.relativeError(rows[k]));
                }
                if (logDensity != null) {
                    part.columns()[j] = new CellColumn(logU, logU, new double[rows.length]);
                    RowResults at = likelihood.apply(part);
                    for (int k = 0; k < rows.length; k++) {
                        logDensity[k] = at.logarithm(k).value()
                                - whole.logarithm(rows[k]).value();
                    }
                }
            }
        };
    }

    /**
     * The law of the next variable of a flat Archimedean copula, given k ≥ 1 values whose t add up to s. Its cdf is
     * ψ⁽ᵏ⁾(s + t) / ψ⁽ᵏ⁾(s).
     */
    public static ConditionalLaw archimedean(
            SmoothGenerator generator, int known, double[] logS, CellColumn missing, int n) {
        Supplier<double[]> logWhole = Suppliers.memoize(() -> {
            double[] logs = new double[n];
            generator.logDerivatives(known, known, logS, new double[][] {logs}, n);
            return logs;
        });
        return new ConditionalLaw(missing, n) {
            @Override
            public double[] logQuantiles(double[] logOdds) {
                double[] logs = new double[n];
                double[] logT = new double[n];
                Columns.scale(-1, logOdds, logs, n);
                Log.log1pExp(logs, logs, n);
                Columns.scale(-1, logs, logs, n);
                if (!generator.invertDerivativeRatio(known, logS, logs, logT, n)) {
                    return super.logQuantiles(logOdds);
                }
                generator.logPsi(logT, logs, n);
                return logs;
            }

            @Override
            void evaluate(int[] rows, double[] logU, double[] logCdf, double @Nullable [] logDensity) {
                int m = rows.length;
                double[] logT = new double[m];
                double[] logSlope = new double[m];
                double[] whole = ArrayPicks.of(logWhole.get(), rows);
                generator.logInverseAndSlope(logU, logT, logSlope, m);
                LogSum.of(new double[][] {logT, ArrayPicks.of(logS, rows)}, logT, m);
                generator.logDerivatives(
                        known,
                        logDensity == null ? known : known + 1,
                        logT,
                        logDensity == null ? new double[][] {logCdf} : new double[][] {logCdf, logDensity},
                        m);
                for (int k = 0; k < m; k++) {
                    logCdf[k] = Math.min(0, logCdf[k] - whole[k]);
                }
                if (logDensity != null) {
                    Columns.subtract(logDensity, whole, logDensity, m);
                    Columns.subtract(logDensity, logSlope, logDensity, m);
                }
            }
        };
    }

    /**
     * Makes the cdf near 1 come from the probability above the level, as a flipped variable needs. It takes the cells
     * of the same rows.
     */
    public final ConditionalLaw keepingComplement(RowLikelihood likelihood, Cells cells, int j, Precision precision) {
        logAbove = (row, logU) -> {
            Cells both = cells.select(row, row);
            double top = own.logUpper()[row];
            both.columns()[j].set(1, logU, top, top + LogScale.log1mExp(logU - top));
            RowResults results = likelihood.of(both, precision);
            return results.logarithm(1).value() - results.logarithm(0).value();
        };
        return this;
    }

    private void evaluateBothTails(int[] rows, double[] logU, double[] logCdf, double @Nullable [] logDensity) {
        evaluate(rows, logU, logCdf, logDensity);
        for (int k = 0; k < rows.length && logAbove != null; k++) {
            if (logCdf[k] > -NEAR_ONE && logU[k] < own.logUpper()[rows[k]]) {
                logCdf[k] = LogScale.log1mExp(logAbove.applyAsDouble(rows[k], logU[k]));
            }
        }
    }

    /** The log of the cdf at one level strictly inside each row's cell. */
    public final double[] logCdf(double[] logU) {
        double[] logCdf = new double[errors.length];
        evaluateBothTails(IntStream.range(0, errors.length).toArray(), logU, logCdf, null);
        return logCdf;
    }

    /** For each row, the log of the level at which the cdf has the log-odds given. */
    public double[] logQuantiles(double[] logOdds) {
        return search(logOdds, Arrays.copyOf(logOdds, errors.length), errors);
    }

    /** The levels themselves, with their error. It starts from y and updates it, as {@link #search} does. */
    public final Quantiles quantiles(double[] logOdds, double[] y) {
        double[] levels = search(logOdds, y, errors);
        Exp.exp(levels, levels, levels.length);
        return new Quantiles(levels, Arrays.stream(errors).max().orElseThrow());
    }

    /**
     * Runs Newton's method, within a bracket, on the log-odds y of each level's place in its cell. It updates y and
     * returns the logs of the levels. The noise is the standard error of each row's cdf.
     */
    final double[] search(double[] logOdds, double[] y, double[] noise) {
        int n = errors.length;
        double[] low = new double[n];
        double[] high = new double[n];
        double[] lastGap = new double[n];
        Arrays.fill(lastGap, Double.POSITIVE_INFINITY);
        Arrays.fill(low, Double.NEGATIVE_INFINITY);
        Arrays.fill(high, Double.POSITIVE_INFINITY);
        int[] all = IntStream.range(0, n).toArray();
        int[] rows = all;
        for (int step = 0; step < MAX_STEPS && rows.length > 0; step++) {
            int m = rows.length;
            double[] logCdf = new double[m];
            double[] slope = new double[m];
            double[] logRest = new double[m];
            double[] logJacobian = new double[m];
            evaluateBothTails(rows, levels(rows, y, logJacobian), logCdf, slope);
            Log.log1mExp(logCdf, logRest, m);
            for (int k = 0; k < m; k++) {
                slope[k] += logJacobian[k] - logCdf[k] - logRest[k];
            }
            Exp.exp(slope, slope, m);
            int[] pending = new int[m];
            int count = 0;
            double reach = Math.scalb(FIRST_REACH, Math.min(6, step / 2));
            for (int k = 0; k < m; k++) {
                int i = rows[k];
                double gap = logOdds[i] - (logCdf[k] - logRest[k]);
                if (Double.isNaN(gap)) {
                    y[i] = gap;
                    continue;
                }
                (gap > 0 ? low : high)[i] = y[i];
                double move = Math.max(-reach, Math.min(reach, gap / slope[k]));
                // An estimated derivative may be far too large, which shows when the last step did not halve the
                // residual.
                boolean stalls = noise[i] > 0 && Math.abs(gap) > lastGap[i] / 2;
                boolean newton = !stalls && y[i] + move >= low[i] && y[i] + move <= high[i] && (move != 0 || gap == 0);
                lastGap[i] = newton ? Math.abs(gap) : Double.POSITIVE_INFINITY;
                double next = newton
                        ? y[i] + move
                        : Double.isFinite(high[i] - low[i]) ? (low[i] + high[i]) / 2 : y[i] + Math.copySign(reach, gap);
                double shareLeft = newton ? Math.min(1, SLOPE_ERROR + Math.max(Math.abs(gap), Math.abs(move))) : 1;
                boolean near = Math.abs(gap) < LAST_STEP;
                boolean ends = (near && newton && Math.abs(move) < LAST_STEP)
                        || high[i] - low[i] < LAST_STEP * LAST_STEP
                        || step == MAX_STEPS - 1;
                double left = noise[i] > 0 || (ends && !near)
                        ? shareLeft * Math.abs(Math.exp(logCdf[k]) - 1 / (1 + Math.exp(-logOdds[i])))
                        : 0;
                boolean done = ends || left < ERROR_SHARE * noise[i];
                errors[i] += done ? left : 0;
                y[i] = done && shareLeft == 1 ? y[i] : next;
                pending[count] = i;
                count += done ? 0 : 1;
            }
            rows = Arrays.copyOf(pending, count);
        }
        return levels(all, y, new double[n]);
    }

    /** The log of the level at log-odds y within each cell. It also writes the log of that level's derivative by y. */
    private double[] levels(int[] rows, double[] y, double[] logJacobian) {
        int m = rows.length;
        double[] minusLogShare = ArrayPicks.of(y, rows);
        Columns.scale(-1, minusLogShare, minusLogShare, m);
        Log.log1pExp(minusLogShare, minusLogShare, m);
        double[] logU = new double[m];
        for (int k = 0; k < m; k++) {
            int i = rows[k];
            double logShare = -minusLogShare[k];
            double logWidth = own.logWeight()[i];
            double top = own.logUpper()[i];
            logJacobian[k] = logWidth + 2 * logShare - y[i];
            double level = own.logLower()[i] == Double.NEGATIVE_INFINITY
                    ? top + logShare
                    : y[i] < 0
                            ? LogScale.add(own.logLower()[i], logWidth + logShare)
                            : top + LogScale.log1mExp(logWidth + logShare - y[i] - top);
            logU[k] = Math.min(-Double.MIN_NORMAL, Math.max(level, Math.nextUp(own.logLower()[i])));
        }
        return logU;
    }
}
