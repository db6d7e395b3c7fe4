package org.archimax.internal.fit.data;

import com.google.common.primitives.Doubles;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import org.archimax.fit.Observations;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;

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

    public final double total;

    private RowWeights(double[] values, double[] repeats, boolean counts) {
        total = Arrays.stream(values).sum();
        this.values = values;
        this.repeats = repeats;
        this.counts = counts;
    }

    /** Rows with the number of times that each was observed. */
    public static RowWeights counted(double[] counts) {
        return new RowWeights(counts, counts, true);
    }

    public static RowWeights equal(int rows) {
        return counted(Vectors.of(rows, i -> 1));
    }

    public static RowWeights of(Observations table) {
        double[] ones = Vectors.of(table.rows(), i -> 1);
        double[] given = table.weights().orElse(ones);
        if (Arrays.stream(given).allMatch(weight -> weight == Math.rint(weight))) {
            return counted(given);
        }
        double largest = Doubles.max(given);
        double[] shares = Vectors.map(given, weight -> weight / largest);
        double scale = Vectors.dot(shares, ones) / Vectors.dot(shares, shares);
        return new RowWeights(Vectors.map(shares, share -> scale * share), ones, false);
    }

    /**
     * The weights of one replicate of the Bayesian bootstrap (Rubin 1981). Unlike drawing rows again, it makes no ties.
     */
    public RowWeights perturbed(RandomGenerator random) {
        DoubleUnaryOperator drawn = w -> w == 0 ? 0 : counts ? Draws.gamma(random, w) : w * Draws.gamma(random, 1);
        return new RowWeights(Vectors.map(values, drawn), repeats, counts);
    }

    public RowWeights select(int[] rows) {
        return new RowWeights(ArrayPicks.of(values, rows), ArrayPicks.of(repeats, rows), counts);
    }

    /** The weighted sum of one term for each row. */
    public double sum(double[] terms) {
        return Vectors.dot(values, terms);
    }

    /** The number of observations, which is a whole number. */
    public long observations() {
        return Math.round(Arrays.stream(repeats).sum());
    }

    boolean allOne() {
        return Arrays.stream(values).allMatch(weight -> weight == 1);
    }

    /**
     * Rows in random order, each about as often as its weight says. Counts are reproduced exactly unless their total is
     * very large.
     */
    public int[] expand() {
        int n = values.length;
        int size = (int) Math.min(Math.max(MAX_EXPANDED, n), counts ? Math.rint(total) : 4.0 * n);
        int[] order = Draws.permutation(RandomStream.light(0, 0), size);
        int[] rows = new int[size];
        double reached = values[0];
        for (int k = 0, row = 0; k < size; k++) {
            while (reached < (k + 0.5) * total / size && row < n - 1) {
                reached += values[++row];
            }
            rows[order[k]] = row;
        }
        return rows;
    }

    /**
     * Each row's influence on an estimate, rescaled so that their plain variance over the number of rows is the
     * estimate's.
     */
    public double[] scaled(double[] influence) {
        int n = values.length;
        double mean = sum(influence) / total;
        return Vectors.of(n, i -> (influence[i] - mean) * (counts ? Math.sqrt(values[i]) : values[i]) * n / total);
    }

    /**
     * The covariance of an estimate from a table of some rows, given its mean information and the influences of these
     * rows.
     */
    public Optional<double[][]> sandwich(double[][] information, double[][] influences, int rows) {
        return Matrices.sandwich(information, Vectors.columns(influences.length, a -> scaled(influences[a])), rows);
    }
}
