package org.archimax.internal.risk;

import java.io.Serializable;
import java.util.Arrays;
import org.archimax.fault.InputException;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Vectors;

/** A linear combination of some columns, none of which has the weight 0. */
@SuppressWarnings("ArrayRecordComponent") // never compared
record WeightedSum(int[] columns, double[] weights) implements Serializable {
    /** The square of a larger sum could overflow. */
    private static final double LARGEST = 1e150;

    /** The sum of some columns, given a weight for each column of the model. */
    static WeightedSum of(double[] allWeights, int... wanted) {
        int[] columns = Arrays.stream(wanted).filter(j -> allWeights[j] != 0).toArray();
        return new WeightedSum(columns, ArrayPicks.of(allWeights, columns));
    }

    /** Writes the sum of each row. */
    void write(Batch batch, double[] out) {
        Arrays.fill(out, 0, batch.rows(), 0);
        Columns.addCombination(
                weights,
                Vectors.columns(columns.length, k -> batch.columns()[columns[k]]),
                columns.length,
                out,
                batch.rows());
    }

    /** The same, for the first pass over the rows, which refuses a sum that is too large. */
    void writeChecked(Batch batch, double[] out) {
        write(batch, out);
        if (!Columns.within(out, -LARGEST, LARGEST, batch.rows())) {
            throw new InputException(
                    "a simulated sum is past 1e150, where its square overflows. Choose lighter tails or smaller units");
        }
    }

    /** Writes the sum of the deviations from each column's centre, for the first {@code count} of some rows. */
    void writeDeviations(Batch batch, double[] centres, int[] rows, int count, double[] out) {
        Arrays.fill(out, 0, count, 0);
        for (int k = 0; k < columns.length; k++) {
            double[] column = batch.columns()[columns[k]];
            double weight = weights[k];
            double centre = centres[columns[k]];
            for (int i = 0; i < count; i++) {
                out[i] += weight * (column[rows[i]] - centre);
            }
        }
    }

    /** The sum for one row. */
    double at(double[] row) {
        return Vectors.sum(columns.length, k -> weights[k] * row[columns[k]]);
    }
}
