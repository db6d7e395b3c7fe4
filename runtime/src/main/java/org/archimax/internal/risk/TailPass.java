package org.archimax.internal.risk;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoublePredicate;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/**
 * Collects the {@link TailMoments} of some parts of a sum at each of its quantiles, and, if it has parts, the mean of
 * the sum. Each column is measured from a centre, so that its square loses no digits.
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record TailPass(WeightedSum sum, List<WeightedSum> parts, double[] centres, List<Quantile> quantiles)
        implements SamplePass<TailPass.Result> {
    /**
     * @param deviations Σ w (S − c) and Σ w² (S − c)² over all rows, where c is the sum of the centres; empty for a sum
     *     without parts
     */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    record Result(List<TailMoments> levels, double[] deviations) implements Serializable {}

    @Override
    public Result of(Batch batch) {
        int n = batch.rows();
        try (Scratch scratch = Scratch.open()) {
            double[] sums = scratch.doubles(n);
            sum.write(batch, sums);
            List<TailMoments> levels = quantiles.stream()
                    .map(quantile -> moments(batch, sums, quantile, scratch.ints(n)))
                    .toList();
            if (parts.isEmpty()) {
                return new Result(levels, new double[0]);
            }
            Columns.affine(1, sums, -sum.at(centres), sums, n);
            double first = Cholesky.dot(sums, batch.weights(), n);
            Columns.multiply(sums, batch.weights(), sums, n);
            return new Result(levels, new double[] {first, Cholesky.dot(sums, sums, n)});
        }
    }

    private TailMoments moments(Batch batch, double[] sums, Quantile quantile, int[] high) {
        double value = quantile.value();
        double bandwidth = quantile.bandwidth();
        double least = value - bandwidth;
        int count = 0;
        for (int i = 0; i < batch.rows(); i++) {
            if (sums[i] >= least) {
                high[count++] = i;
            }
        }
        int[] rows = Arrays.copyOf(high, count);
        return new TailMoments(
                quantile,
                moments(batch, sums, rows, value, excess -> excess > 0),
                moments(batch, sums, rows, value, excess -> excess == 0),
                moments(batch, sums, rows, value, excess -> excess <= bandwidth));
    }

    private PartMoments moments(
            Batch batch, double[] sums, int[] candidates, double valueAtRisk, DoublePredicate wanted) {
        PartMoments moments = new PartMoments(parts.size());
        int[] rows = new int[candidates.length];
        double[] excess = new double[rows.length];
        double[] weights = new double[rows.length];
        int count = 0;
        for (int row : candidates) {
            if (wanted.test(sums[row] - valueAtRisk)) {
                rows[count] = row;
                excess[count] = sums[row] - valueAtRisk;
                weights[count++] = batch.weights()[row];
            }
        }
        double[] x = new double[count];
        for (int part = 0; part < parts.size() && count > 0; part++) {
            parts.get(part).writeDeviations(batch, centres, rows, count, x);
            moments.add(part, x, excess, weights, count);
        }
        Arrays.fill(x, 1);
        moments.add(moments.one, x, excess, weights, count);
        moments.add(moments.excess, excess, excess, weights, count);
        return moments;
    }

    @Override
    public Result merge(Result first, Result second) {
        for (int k = 0; k < quantiles.size(); k++) {
            first.levels.get(k).merge(second.levels.get(k));
        }
        Vectors.add(first.deviations, 1, second.deviations);
        return first;
    }

    /** The mean of a sum that has parts. */
    Estimate mean(Result result, long rows) {
        double mean = result.deviations[0] / rows;
        return new Estimate(
                sum.at(centres) + mean, Math.sqrt(Math.max(0, result.deviations[1] / rows - mean * mean) / (rows - 1)));
    }
}
