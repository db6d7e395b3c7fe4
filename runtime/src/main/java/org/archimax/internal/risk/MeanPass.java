package org.archimax.internal.risk;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Scratch;
import org.archimax.result.Estimate;

/**
 * The means of some functions of a row, with their errors. A summary holds the count, the means and the sums of squared
 * deviations (Chan, Golub and LeVeque 1983).
 */
public record MeanPass(int figures, Terms terms) implements SamplePass<double[][]> {
    /** Writes the functions' values for a batch, into columns of zeros. */
    @FunctionalInterface
    public interface Terms extends Serializable {
        void write(Batch batch, double[][] out);
    }

    /** The mean of a caller's function, which gets a fresh array for each row. */
    public static MeanPass of(int dimension, ToDoubleFunction<double[]> function) {
        return new MeanPass(1, (batch, out) -> {
            for (int i = 0; i < batch.rows(); i++) {
                double[] row = new double[dimension];
                for (int j = 0; j < dimension; j++) {
                    row[j] = batch.columns()[j][i];
                }
                out[0][i] = function.applyAsDouble(row);
                if (!Double.isFinite(out[0][i])) {
                    throw new InputException("the loss is " + out[0][i] + " in simulated row "
                            + (batch.firstRow() + i + 1) + ". Return a finite number");
                }
            }
        });
    }

    @Override
    public double[][] of(Batch batch) {
        int n = batch.rows();
        double[][] summary = {{n}, new double[figures], new double[figures]};
        try (Scratch scratch = Scratch.open()) {
            double[][] values = scratch.columns(figures, n);
            Arrays.stream(values, 0, figures).forEach(column -> Arrays.fill(column, 0, n, 0));
            terms.write(batch, values);
            for (int k = 0; k < figures; k++) {
                Columns.multiply(values[k], batch.weights(), values[k], n);
                summary[1][k] = Arrays.stream(values[k], 0, n).sum() / n;
                Columns.affine(1, values[k], -summary[1][k], values[k], n);
                summary[2][k] = Cholesky.dot(values[k], values[k], n);
            }
        }
        return summary;
    }

    @Override
    public double[][] merge(double[][] first, double[][] second) {
        double share = second[0][0] / (first[0][0] + second[0][0]);
        for (int k = 0; k < figures; k++) {
            double gap = second[1][k] - first[1][k];
            first[1][k] += share * gap;
            first[2][k] += second[2][k] + gap * gap * share * first[0][0];
        }
        first[0][0] += second[0][0];
        return first;
    }

    /** The means over the first rows of a sample. */
    public List<Estimate> over(SampleSource source, long rows) {
        if (rows < 2) {
            throw new InputException("a mean and its error need at least 2 rows. Simulate more");
        }
        return estimates(source.reduce(this, rows));
    }

    List<Estimate> estimates(double[][] summary) {
        double rows = summary[0][0];
        return IntStream.range(0, figures)
                .mapToObj(k -> new Estimate(summary[1][k], Math.sqrt(summary[2][k] / (rows - 1.0) / rows)))
                .toList();
    }
}
