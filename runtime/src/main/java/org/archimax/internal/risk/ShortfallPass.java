package org.archimax.internal.risk;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Scratch;
import org.archimax.run.Block;

/**
 * Adds up each variable, each sector and the total over the rows beyond, at and near each value at risk. Each is
 * measured from a typical value, so that its square loses no digits.
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record ShortfallPass(double[] weights, double[] centres, int[][] sectors, double[][] windows)
        implements SamplePass<double[][][]> {
    static final int BEYOND = 0;
    static final int SQUARES = 1;
    static final int AT = 2;
    static final int NEAR = 3;

    /**
     * The number of variables and sectors, plus one for the total. Each array of sums has one more entry, which counts
     * the rows.
     */
    int parts() {
        return weights.length + sectors.length + 1;
    }

    /** Writes the parts of a row, less their centres. */
    void parts(IntToDoubleFunction row, double[] out) {
        double total = 0;
        for (int j = 0; j < weights.length; j++) {
            out[j] = weights[j] * row.applyAsDouble(j);
            total += out[j];
        }
        for (int s = 0; s < sectors.length; s++) {
            out[weights.length + s] = 0;
            for (int j : sectors[s]) {
                out[weights.length + s] += out[j];
            }
        }
        out[parts() - 1] = total;
        out[parts()] = 1;
    }

    @Override
    public double[][][] of(Block block) {
        double[][][] sums = new double[windows.length][4][parts() + 1];
        double lowest =
                Arrays.stream(windows).mapToDouble(window -> window[0]).min().orElseThrow();
        try (Scratch scratch = Scratch.open()) {
            double[] totals = scratch.doubles(block.rows());
            double[] parts = scratch.doubles(parts() + 1);
            QuantilePass.sums(block, weights, totals);
            for (int i = 0; i < block.rows(); i++) {
                if (totals[i] >= lowest) {
                    int row = i;
                    parts(j -> block.column(j)[row] - centres[j], parts);
                    add(totals[i], parts, sums);
                }
            }
        }
        return sums;
    }

    private void add(double total, double[] parts, double[][][] sums) {
        for (int k = 0; k < windows.length; k++) {
            double[] window = windows[k];
            for (int c = 0; c <= parts() && total >= window[0]; c++) {
                sums[k][BEYOND][c] += total > window[1] ? parts[c] : 0;
                sums[k][SQUARES][c] += total > window[1] ? parts[c] * parts[c] : 0;
                sums[k][AT][c] += total == window[1] ? parts[c] : 0;
                sums[k][NEAR][c] += total <= window[2] ? parts[c] : 0;
            }
        }
    }

    @Override
    public double[][][] merge(double[][][] first, double[][][] second) {
        for (int k = 0; k < first.length; k++) {
            for (int kind = 0; kind < 4; kind++) {
                Columns.add(first[k][kind], second[k][kind], first[k][kind], parts() + 1);
            }
        }
        return first;
    }
}
