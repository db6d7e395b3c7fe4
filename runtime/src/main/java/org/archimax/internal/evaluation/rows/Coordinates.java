package org.archimax.internal.evaluation.rows;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.archimax.api.Generator;
import org.archimax.api.SmoothGenerator;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.margins.Levels;
import org.archimax.numerics.Columns;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Scratch;

/**
 * A batch of cells on each variable's own scale t = ψ⁻¹(u), outer power included. As t falls when u rises, a cell's
 * upper end is the one nearer to t = 0. Its arrays last as long as the scope that they are borrowed from.
 */
public final class Coordinates {
    /** The ends of an interval are too close to subtract if their log t differ by less than this. */
    private static final double NARROW = 1e-3;

    /** Where the two points of Gauss's rule lie in (0, 1). */
    private static final double[] GAUSS_POINTS = {0.5 - 0.5 / Math.sqrt(3), 0.5 + 0.5 / Math.sqrt(3)};

    /** For each variable, log t of its values and of the upper ends of its intervals. */
    public final double[][] logNear;

    /** For each row, the log of the product over its values of their weights and of |dt / du|. */
    public final double[] logJacobian;

    private final CompiledModel model;
    private final Cells cells;

    public Coordinates(CompiledModel model, Cells cells, Scratch scratch) {
        this.model = model;
        this.cells = cells;
        int n = cells.rows();
        logNear = scratch.columns(model.dimension, n);
        logJacobian = scratch.filled(0, n);
        double[] slope = scratch.doubles(n);
        for (int j = 0; j < logNear.length; j++) {
            CellColumn column = cells.columns()[j];
            int values = column.values(n);
            if (values == 0) {
                logT(model.nodeOf[j], column.logUpper(), logNear[j], n);
            } else if (values == n) {
                logTAndSlope(model.nodeOf[j], column.logUpper(), logNear[j], slope, n);
                Columns.subtract(logJacobian, slope, logJacobian, n);
                Columns.add(logJacobian, column.logWeight(), logJacobian, n);
            } else {
                addMixed(j, slope);
            }
            extendBeyond(j, slope);
        }
    }

    /**
     * So near to u = 1, 1 − ψ(t) is a power of t. That carries t and the slope on to the values that a logarithm of u
     * cannot tell from 1.
     */
    private void extendBeyond(int j, double[] logSlope) {
        double[] beyond = cells.columns()[j].logBeyond();
        for (int i = 0; beyond != null && i < cells.rows(); i++) {
            if (beyond[i] < 0) {
                double exponent = Math.exp(logSlope[i] + logNear[j][i] - Math.log(Levels.FAR));
                logNear[j][i] += beyond[i] / exponent;
                logJacobian[i] += beyond[i] / exponent - beyond[i];
            }
        }
    }

    private void addMixed(int j, double[] slope) {
        CellColumn column = cells.columns()[j];
        int n = cells.rows();
        try (Scratch scratch = Scratch.open()) {
            double[] inside = scratch.doubles(n);
            for (int i = 0; i < n; i++) {
                inside[i] = column.logUpper()[i] < 0 ? column.logUpper()[i] : -1;
            }
            logTAndSlope(model.nodeOf[j], inside, logNear[j], slope, n);
        }
        for (int i = 0; i < n; i++) {
            logNear[j][i] = column.logUpper()[i] < 0 ? logNear[j][i] : Double.NEGATIVE_INFINITY;
            logJacobian[i] += column.isValue(i) ? column.logWeight()[i] - slope[i] : 0;
        }
    }

    /** The log of the length in t of each two-sided cell of a variable, and −∞ for its other cells. */
    public double[] logLengths(int j, Scratch scratch) {
        CellColumn column = cells.columns()[j];
        int n = cells.rows();
        double[] lengths = scratch.filled(Double.NEGATIVE_INFINITY, n);
        int[] rows = IntStream.range(0, n).filter(column::isTwoSided).toArray();
        CellColumn intervals = column.select(rows);
        double[] logFar = new double[rows.length];
        logT(model.nodeOf[j], intervals.logLower(), logFar, rows.length);
        boolean smooth = model.nodeOf[j].generator instanceof SmoothGenerator;
        for (int k = 0; k < rows.length; k++) {
            double gap = Math.min(0, logNear[j][rows[k]] - logFar[k]);
            lengths[rows[k]] = smooth && gap > -NARROW
                    ? logNarrowLength(model.nodeOf[j], intervals, k)
                    : logFar[k] + LogScale.log1mExp(gap);
        }
        return lengths;
    }

    /** The width in u times the mean of |dt / du|, in which nothing cancels. */
    private static double logNarrowLength(FrailtyNode node, CellColumn column, int i) {
        CellColumn points = CellColumn.ofSize(2);
        points.setWithin(0, column, i, GAUSS_POINTS[0], 0);
        points.setWithin(1, column, i, GAUSS_POINTS[1], 0);
        double[] slopes = new double[2];
        logTAndSlope(node, points.logUpper(), new double[2], slopes, 2);
        return column.logWeight()[i] + LogScale.add(-slopes[0], -slopes[1]) - LogScale.LN2;
    }

    /** log t for log u in (−∞, 0]. */
    public static void logT(FrailtyNode node, double[] logU, double[] out, int n) {
        invert(node.generator, logU, out, n);
        Columns.scale(node.power, out, out, n);
    }

    /** log ψ⁻¹(u), with exactly t = 0 at u = 1, which a plugin's own inverse may miss by rounding. */
    public static void invert(Generator generator, double[] logU, double[] out, int n) {
        generator.logInverse(logU, out, n);
        for (int i = 0; i < n; i++) {
            out[i] = logU[i] >= 0 ? Double.NEGATIVE_INFINITY : out[i];
        }
    }

    /** log t and log |du / dt| for log u in (−∞, 0). */
    public static void logTAndSlope(FrailtyNode node, double[] logU, double[] logT, double[] logSlope, int n) {
        ((SmoothGenerator) node.generator).logInverseAndSlope(logU, logT, logSlope, n);
        if (node.power > 1) {
            Columns.combine(1, logSlope, 1 - node.power, logT, -Math.log(node.power), logSlope, n);
            Columns.scale(node.power, logT, logT, n);
        }
    }

    /** One point as columns of length one. */
    public static double[][] columns(double[] point) {
        return Arrays.stream(point).mapToObj(value -> new double[] {value}).toArray(double[][]::new);
    }
}
