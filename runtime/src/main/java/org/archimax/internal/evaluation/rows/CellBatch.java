package org.archimax.internal.evaluation.rows;

import java.util.function.BiFunction;
import org.archimax.fit.Cell;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.margins.Levels;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Log;
import org.archimax.numerics.Scratch;

/**
 * A caller's rows turned into {@link Cells}: through the margins, and with the flips undone. A row that has no
 * likelihood, such as one on the boundary of the cube, is marked and gets placeholder cells.
 */
public final class CellBatch {
    public final Cells cells;
    public final boolean[] impossible;

    private CellBatch(Cells cells) {
        this.cells = cells;
        this.impossible = new boolean[cells.rows()];
    }

    /** Rows of any cells, given by row and by variable. */
    public static CellBatch of(
            CompiledModel model, int rows, BiFunction<Integer, Integer, Cell> source, boolean dataUnits) {
        CellBatch batch = new CellBatch(Cells.ofSize(model.dimension, rows));
        for (int j = 0; j < model.dimension; j++) {
            CellColumn column = batch.cells.columns()[j];
            for (int i = 0; i < rows; i++) {
                Levels levels = Levels.of(source.apply(i, j), dataUnits ? model.margins[j] : null);
                column.set(i, model.flipped[j] ? levels.flipped() : levels);
                batch.impossible[i] |= Double.isInfinite(column.logUpper()[i])
                        || column.logLower()[i] == 0
                        || levels.logWeight() == Double.NEGATIVE_INFINITY;
            }
        }
        for (int i = 0; i < rows; i++) {
            for (int j = 0; batch.impossible[i] && j < model.dimension; j++) {
                batch.cells.columns()[j].set(i, Levels.ALL);
            }
        }
        return batch;
    }

    /**
     * Points of the unit cube as values, or as the upper ends of intervals from 0 once the flips are undone. It does
     * what {@link #of} does, in array kernels.
     */
    public static CellBatch onCube(
            CompiledModel model, double[][] points, int from, int n, boolean values, Scratch scratch) {
        CellBatch batch = new CellBatch(new Cells(new CellColumn[model.dimension], n));
        double[] other = scratch.doubles(n);
        double[] constant = scratch.filled(values ? 0 : Double.NEGATIVE_INFINITY, n);
        for (int j = 0; j < model.dimension; j++) {
            double[] logU = scratch.doubles(n);
            double[] given = model.flipped[j] ? other : logU;
            for (int i = 0; i < n; i++) {
                given[i] = points[from + i][j];
            }
            Columns.affine(-1, given, 1, model.flipped[j] ? logU : other, n);
            Log.logWithComplement(logU, other, logU, n);
            if (!Columns.within(logU, -1000, values ? -Double.MIN_VALUE : 0, n)) {
                for (int i = 0; i < n; i++) {
                    if (logU[i] == Double.NEGATIVE_INFINITY || (values && logU[i] >= 0)) {
                        batch.impossible[i] = true;
                        logU[i] = -1;
                    }
                }
            }
            batch.cells.columns()[j] =
                    values ? new CellColumn(logU, logU, constant) : new CellColumn(constant, logU, logU);
        }
        return batch;
    }
}
