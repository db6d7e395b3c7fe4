package org.archimax.internal.evaluation.rows;

import org.archimax.internal.blocks.CellKind;
import org.archimax.internal.margins.Levels;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.LogScale;
import org.jspecify.annotations.Nullable;

/**
 * One variable's cells in a batch of rows, on the unit cube and before any flip. A cell is a value if its ends are
 * equal, and otherwise the interval between them. The arrays may be longer than the batch.
 *
 * @param logLower the log of each lower end, which is −∞ for an interval from 0
 * @param logUpper the log of each upper end, which is finite, and below 0 for a value
 * @param logWeight for an interval the log of its width, and for a value the log of a factor on the likelihood
 * @param logBeyond for each value, {@link Levels#logBeyond()}; null if that is 0 for all
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record CellColumn(double[] logLower, double[] logUpper, double[] logWeight, double @Nullable [] logBeyond) {
    /** A column in which no value is too near to 1 for its logarithm. */
    public CellColumn(double[] logLower, double[] logUpper, double[] logWeight) {
        this(logLower, logUpper, logWeight, null);
    }
    /** Room for a number of cells. */
    public static CellColumn ofSize(int rows) {
        return new CellColumn(new double[rows], new double[rows], new double[rows], new double[rows]);
    }

    /** Sets one cell from levels whose flip has been undone. */
    public void set(int i, Levels levels) {
        set(i, levels.logLower(), levels.logUpper(), levels.logWeight());
        setBeyond(i, levels.logBeyond());
    }

    private void setBeyond(int i, double log) {
        if (logBeyond != null) {
            logBeyond[i] = log;
        }
    }

    public void set(int i, double lower, double upper, double weight) {
        logLower[i] = lower;
        logUpper[i] = upper;
        logWeight[i] = weight;
        setBeyond(i, 0);
    }

    /** Sets one cell to the value a share of the way through another column's interval, with a weight. */
    public void setWithin(int i, CellColumn source, int row, double share, double weight) {
        double top = source.logUpper[row];
        double value = Math.min(
                -Double.MIN_NORMAL, top + LogScale.log1p((1 - share) * LogScale.expm1(source.logLower[row] - top)));
        set(i, value, value, weight);
    }

    public void copy(int i, CellColumn source, int row) {
        set(i, source.logLower[row], source.logUpper[row], source.logWeight[row]);
        setBeyond(i, source.logBeyond == null ? 0 : source.logBeyond[row]);
    }

    public CellKind kind(int i) {
        return isValue(i)
                ? CellKind.VALUE
                : isTwoSided(i) ? CellKind.TWO_SIDED : isMissing(i) ? CellKind.MISSING : CellKind.FROM_ZERO;
    }

    /** Whether the cell is one value. */
    public boolean isValue(int i) {
        return logLower[i] == logUpper[i];
    }

    /** Whether the cell is an interval that starts above 0, which the cdf cannot give at one point. */
    public boolean isTwoSided(int i) {
        return logLower[i] < logUpper[i] && logLower[i] > Double.NEGATIVE_INFINITY;
    }

    /** Whether the cell is the whole of (0, 1). */
    public boolean isMissing(int i) {
        return logUpper[i] == 0 && logLower[i] == Double.NEGATIVE_INFINITY;
    }

    /**
     * The width of a two-sided cell as a share of its distance from the nearer end of (0, 1); infinite if it reaches 1.
     */
    public double relativeWidth(int i) {
        return Math.exp(logWeight[i]) / Math.min(Math.exp(logLower[i]), 0 - LogScale.expm1(logUpper[i]));
    }

    /** Whether one array holds both ends, which marks a column of values without a look at its cells. */
    @SuppressWarnings("ReferenceEquality")
    private boolean sharesEnds() {
        return logLower == logUpper;
    }
    /** How many of the first n cells are values. */
    public int values(int n) {
        if (sharesEnds()) {
            return n;
        }
        int count = 0;
        for (int i = 0; i < n; i++) {
            count += isValue(i) ? 1 : 0;
        }
        return count;
    }

    /** Some of the cells. A column of values keeps one array for both ends. */
    public CellColumn select(int[] rows) {
        double[] upper = ArrayPicks.of(logUpper, rows);
        return new CellColumn(
                sharesEnds() ? upper : ArrayPicks.of(logLower, rows),
                upper,
                ArrayPicks.of(logWeight, rows),
                logBeyond == null ? null : ArrayPicks.of(logBeyond, rows));
    }

    /** A column of values, from their logarithms. */
    public static CellColumn ofValues(double[] logU) {
        return new CellColumn(logU, logU, new double[logU.length]);
    }
}
