package org.archimax.internal.evaluation.rows;

import java.util.BitSet;
import java.util.function.BiPredicate;
import org.archimax.api.BlockCopula;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CopulaBlock;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.margins.Levels;

/**
 * Which of a row's cells are values, intervals or missing. The method and the cost of its likelihood depend on this
 * alone.
 */
public final class RowPattern {
    /**
     * Gauss's rule with a few points integrates a cell whose width is below this share of its distance from 0 and from
     * 1.
     */
    public static final double NARROW = 0.2;

    /** An interval that is this many times as likely as the row's rarest one slows the series down. */
    private static final double LOG_LIKELY = Math.log(1e3);

    /** Differences keep nine digits only while the product of the two-sided cells' widths is above about 1e-4. */
    public static final double LOG_SMALLEST_VOLUME = Math.log(1e-4);

    public final int values;
    public final int twoSided;
    public final int missing;

    /** The two-sided cells that are narrow. */
    public final int narrow;

    /** The two-sided cells that reach 1. */
    public final int openAbove;

    /** The sum of the two-sided cells' log widths. Differences lose about as many digits as this product lacks. */
    public final double logVolume;

    private final Cells cells;
    private final int row;

    public RowPattern(Cells cells, int row) {
        this.cells = cells;
        this.row = row;
        int[] counts = new int[5];
        double volume = 0;
        for (CellColumn column : cells.columns()) {
            counts[0] += column.isValue(row) ? 1 : 0;
            counts[1] += column.isMissing(row) ? 1 : 0;
            if (column.isTwoSided(row)) {
                counts[2]++;
                counts[3] += column.relativeWidth(row) < NARROW ? 1 : 0;
                counts[4] += column.logUpper()[row] == 0 ? 1 : 0;
                volume += column.logWeight()[row];
            }
        }
        values = counts[0];
        missing = counts[1];
        twoSided = counts[2];
        narrow = counts[3];
        openAbove = counts[4];
        logVolume = volume;
    }

    /** The pattern of a row in which every variable has the same levels before its flip is undone. */
    public static RowPattern of(CompiledModel model, Levels levels) {
        Cells cells = Cells.ofSize(model.dimension, 1);
        for (int j = 0; j < model.dimension; j++) {
            cells.columns()[j].set(0, model.flipped[j] ? levels.flipped() : levels);
        }
        return new RowPattern(cells, 0);
    }

    /** How many of a block's cells are of some kind. */
    public int count(StdfBlock block, BiPredicate<CellColumn, Integer> kind) {
        int count = 0;
        for (int j : block.visible) {
            count += kind.test(cells.columns()[j], row) ? 1 : 0;
        }
        return count;
    }

    public int values(StdfBlock block) {
        return count(block, CellColumn::isValue);
    }

    /** The two-sided cells that are far likelier than the rarest cell. */
    public int[] likely() {
        double threshold = cells.logBound(row) + LOG_LIKELY;
        return cells.where(row, (column, i) -> column.isTwoSided(i) && column.logWeight()[i] > threshold);
    }

    /** A value that is equal for two rows that get the same offers. */
    public BitSet key() {
        BitSet key = new BitSet();
        key.set(0, logVolume > LOG_SMALLEST_VOLUME);
        double likely = twoSided == 0 ? 0 : cells.logBound(row) + LOG_LIKELY;
        for (int j = 0, at = 1; j < cells.columns().length; j++, at += 4) {
            CellColumn column = cells.columns()[j];
            boolean bothEnds = column.isTwoSided(row);
            key.set(at, bothEnds);
            key.set(at + 1, bothEnds ? column.relativeWidth(row) < NARROW : column.isValue(row));
            key.set(at + 2, bothEnds ? column.logUpper()[row] == 0 : column.isMissing(row));
            key.set(at + 3, bothEnds && column.logWeight()[row] > likely);
        }
        return key;
    }

    /** A block's likelihood for rows like this one. */
    public BlockCopula.Likelihood likelihood(CopulaBlock block) {
        return block.likelihood(j -> cells.columns()[j].isValue(row), j -> !cells.columns()[j].isMissing(row));
    }

    /** The pattern of some of the row's cells. */
    public RowPattern on(int[] variables) {
        return new RowPattern(cells.on(variables), row);
    }

    /** The variables whose cells are not missing. */
    public int[] known() {
        return cells.where(row, (column, i) -> !column.isMissing(i));
    }
}
