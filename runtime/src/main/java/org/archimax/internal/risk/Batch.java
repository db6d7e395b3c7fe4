package org.archimax.internal.risk;

import java.util.function.Function;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.Vectors;
import org.archimax.run.Block;

/**
 * Some consecutive rows of a sample with their importance weights, which are 1 in a plain sample. The arrays may be
 * longer than the number of rows, and are valid only during the call that receives them.
 */
@SuppressWarnings("ArrayRecordComponent") // a view, never compared
public record Batch(long firstRow, int rows, double[][] columns, double[] weights) {
    /** The rows of a block. If it is weighted, its weights are in the column after the variables. */
    public static Batch of(Block block, int dimension, boolean weighted) {
        return new Batch(
                block.firstRow(),
                block.rows(),
                Vectors.columns(dimension, block::column),
                weighted ? block.column(dimension) : Vectors.of(block.rows(), i -> 1));
    }

    /** Applies a function to these rows with exp(x) − 1 in place of each x. */
    <R> R revalued(Function<Batch, R> function) {
        try (Scratch scratch = Scratch.open()) {
            double[][] returns = scratch.columns(columns.length, rows);
            for (int j = 0; j < columns.length; j++) {
                Exp.expm1(columns[j], returns[j], rows);
            }
            return function.apply(new Batch(firstRow, rows, returns, weights));
        }
    }
}
