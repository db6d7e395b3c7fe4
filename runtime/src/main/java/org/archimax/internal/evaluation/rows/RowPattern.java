package org.archimax.internal.evaluation.rows;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.BiPredicate;
import org.archimax.internal.blocks.CellKind;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.margins.Levels;

/**
 * Which of a row's cells are values, intervals or missing. The method and the cost of its likelihood depend on this
 * alone.
 */
public final class RowPattern {
    /** A cell is narrow if its width is below this share of its distance from 0 and from 1. */
    public static final double NARROW = 0.2;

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

    /** The two-sided cell with the smallest probability, or −1 if there is none. */
    public final int rarestTwoSided;

    private final Cells cells;
    private final int row;

    public RowPattern(Cells cells, int row) {
        this.cells = cells;
        this.row = row;
        int[] counts = new int[5];
        double volume = 0;
        int rarest = -1;
        for (int j = 0; j < cells.columns().length; j++) {
            CellColumn column = cells.columns()[j];
            counts[0] += column.isValue(row) ? 1 : 0;
            counts[1] += column.isMissing(row) ? 1 : 0;
            if (column.isTwoSided(row)) {
                counts[2]++;
                counts[3] += column.relativeWidth(row) < NARROW ? 1 : 0;
                counts[4] += column.logUpper()[row] == 0 ? 1 : 0;
                volume += column.logWeight()[row];
                rarest = rarest < 0
                                || column.logWeight()[row]
                                        < cells.columns()[rarest].logWeight()[row]
                        ? j
                        : rarest;
            }
        }
        values = counts[0];
        missing = counts[1];
        twoSided = counts[2];
        narrow = counts[3];
        openAbove = counts[4];
        logVolume = volume;
        rarestTwoSided = rarest;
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

    public int dimension() {
        return cells.columns().length;
    }

    public CellKind kind(int j) {
        return cells.columns()[j].kind(row);
    }

    /** The kind of a cell, with narrow cells told from the other two-sided ones. */
    public CellKind kindOrNarrow(int j) {
        return kind(j) == CellKind.TWO_SIDED && cells.columns()[j].relativeWidth(row) < NARROW
                ? CellKind.NARROW
                : kind(j);
    }

    /** A row with this pattern. */
    public Cells cells() {
        return cells.select(row);
    }

    /** The pattern in which some cells have become values. */
    public RowPattern withValuesAt(int[] variables) {
        Cells changed = cells();
        Arrays.stream(variables).forEach(j -> changed.columns()[j].set(0, Levels.value(0.5)));
        return new RowPattern(changed, 0);
    }

    /** A value that is equal for two rows that get the same offers. */
    public BitSet key() {
        BitSet key = new BitSet();
        int next = dimension() * CellKind.COUNT;
        key.set(next++, logVolume > LOG_SMALLEST_VOLUME);
        key.set(next++, rarestTwoSided >= 0 && kindOrNarrow(rarestTwoSided) == CellKind.NARROW);
        for (int j = 0; j < dimension(); j++) {
            kindOrNarrow(j).addTo(key, j);
            key.set(next + j, cells.columns()[j].logUpper()[row] == 0);
        }
        return key;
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
