package org.archimax.internal.fit.data;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.archimax.fit.Observations;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.RandomStream;

/**
 * How much each row counts. Whole numbers are counts of repeated rows. Any other weights are relative, and are scaled
 * to add up to Kish's effective number of rows. Immutable; callers must not change its arrays.
 */
public final class RowWeights {
    /** A table is never expanded to more rows than this, or than it has. */
    private static final int MAX_EXPANDED = 200_000;

    public final double[] values;

    /** How many observations each row stands for, which decides what counts as a tie. */
    public final double[] repeats;

    /** Whether the weights are counts, as they are without any weights. */
    public final boolean counts;

    private final double total;

    private RowWeights(double[] values, double[] repeats, boolean counts) {
        total = Arrays.stream(values).sum();
        this.values = values;
        this.repeats = repeats;
        this.counts = counts;
    }

    /** The weight 1 for every row. */
    public static RowWeights equal(int rows) {
        double[] ones = new double[rows];
        Arrays.fill(ones, 1);
        return new RowWeights(ones, ones, true);
    }

    /** The weights of a table. */
    public static RowWeights of(Observations table) {
        double[] given = table.weights().orElse(null);
        if (given == null) {
            return equal(table.rows());
        }
        if (Arrays.stream(given).allMatch(weight -> weight == Math.rint(weight))) {
            return new RowWeights(given, given, true);
        }
        double largest = Arrays.stream(given).max().orElseThrow();
        Arrays.setAll(given, i -> given[i] / largest);
        Columns.scale(
                Arrays.stream(given).sum() / Cholesky.dot(given, given, given.length), given, given, given.length);
        return new RowWeights(given, equal(given.length).values, false);
    }

    /**
     * The weights of one replicate of the Bayesian bootstrap (Rubin 1981). Unlike drawing rows with replacement, it
     * makes no ties.
     */
    public RowWeights perturbed(RandomGenerator random) {
        return new RowWeights(
                Arrays.stream(values)
                        .map(weight -> weight == 0
                                ? 0
                                : counts ? Draws.gamma(random, weight) : weight * Draws.gamma(random, 1))
                        .toArray(),
                repeats,
                counts);
    }

    /** The weights of some rows. */
    public RowWeights select(int[] rows) {
        return new RowWeights(ArrayPicks.of(values, rows), ArrayPicks.of(repeats, rows), counts);
    }

    /** The sum of the weights. */
    public double total() {
        return total;
    }

    /** Whether every row has the weight 1. */
    public boolean allOne() {
        return Arrays.stream(values).allMatch(weight -> weight == 1);
    }

    /**
     * Rows in random order, each about as often as its weight says. Counts are met exactly while they add up to few
     * enough.
     */
    public int[] expand() {

        int size =
                (int) Math.min(Math.max(MAX_EXPANDED, values.length), counts ? Math.rint(total) : 4.0 * values.length);
        int[] order = Draws.permutation(RandomStream.light(0, 0), size);
        int[] rows = new int[size];
        double reached = values[0];
        for (int k = 0, row = 0; k < size; k++) {
            while (reached < (k + 0.5) * total / size && row < values.length - 1) {
                reached += values[++row];
            }
            rows[order[k]] = row;
        }
        return rows;
    }

    /**
     * Rescales each row's influence on an estimate, in place, so that their plain variance over the number of rows is
     * the estimate's.
     */
    public void scaleInfluence(double[] influence) {

        double mean = Cholesky.dot(values, influence, values.length) / total;
        Arrays.setAll(
                influence,
                i -> (influence[i] - mean) * (counts ? Math.sqrt(values[i]) : values[i]) * values.length / total);
    }

    /** Rows with the number of times that each was observed. */
    public static RowWeights counted(double[] counts) {
        return new RowWeights(counts, counts, true);
    }
}
