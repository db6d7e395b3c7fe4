package org.archimax.numerics;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The ranks of a column without NaN, with ties averaged. Immutable. */
public final class Ranks {
    private final int n;
    /** For each row, the index of its value among the distinct values. */
    private final int[] level;
    /** For each distinct value, and once more at the end, how many rows lie below it. */
    private final int[] below;
    /** The rows from the smallest value up. */
    private final int[] order;

    /** Ranks a column, in O(n log n). */
    public Ranks(double[] values) {
        n = values.length;
        double[] distinct = new double[n];
        // Adding 0 turns −0 into 0, which the sort would keep apart.
        Arrays.setAll(distinct, i -> values[i] + 0);
        Arrays.sort(distinct);
        int count = 0;
        int[] starts = new int[n + 1];
        for (int i = 0; i < n; i++) {
            if (count == 0 || distinct[i] != distinct[count - 1]) {
                starts[count] = i;
                distinct[count++] = distinct[i];
            }
        }
        starts[count] = n;
        below = Arrays.copyOf(starts, count + 1);
        level = new int[n];
        order = new int[n];
        for (int i = 0; i < n; i++) {
            level[i] = Arrays.binarySearch(distinct, 0, count, values[i] + 0);
            order[starts[level[i]]++] = i;
        }
    }

    /** The number of distinct values. */
    public int distinct() {
        return below.length - 1;
    }

    /** The probability that two different rows are tied. */
    public double tieShare() {
        return tiedPairs() / pairs();
    }

    private double pairs() {
        return n * (n - 1.0) / 2;
    }

    private double tiedPairs() {
        double tied = 0;
        for (int k = 0; k < distinct(); k++) {
            double size = below[k + 1] - below[k];
            tied += size * (size - 1) / 2;
        }
        return tied;
    }

    /** The pseudo-observations: average ranks over n + 1. */
    public double[] uniform() {
        double[] u = new double[n];
        Arrays.setAll(u, i -> (below[level[i]] + below[level[i] + 1] + 1) / (2.0 * (n + 1)));
        return u;
    }

    /** The rows from the smallest value up. The caller must not change the array. */
    public int[] order() {
        return order;
    }

    /** Spearman's rho: the correlation of the ranks. */
    public double spearmanRho(Ranks other) {
        return new org.apache.commons.math3.stat.correlation.PearsonsCorrelation()
                .correlation(uniform(), other.uniform());
    }

    /** Kendall's tau-b, in O(n log n). Commons Math would box and sort both columns again for every pair. */
    public double kendallTau(Ranks other) {
        return sweep(other, true, null) / normaliser(other);
    }

    /** Each row's concordance with the others, scaled so that the mean is tau-b: the terms of its Hájek projection. */
    public double[] concordances(Ranks other) {
        double[] rows = new double[n];
        sweep(other, true, rows);
        sweep(other, false, rows);
        Columns.scale(n / (2 * normaliser(other)), rows, rows, n);
        return rows;
    }

    private double normaliser(Ranks other) {
        return Math.sqrt((pairs() - tiedPairs()) * (pairs() - other.tiedPairs()));
    }

    /**
     * Counts concordant minus discordant pairs between each row and the rows before it in this column, with a Fenwick
     * tree.
     */
    private double sweep(Ranks other, boolean upwards, double @Nullable [] rows) {
        int[] tree = new int[other.distinct() + 1];
        int[] equal = new int[other.distinct()];
        long total = 0;
        int seen = 0;
        for (int step = 0; step < distinct(); step++) {
            int k = upwards ? step : distinct() - 1 - step;
            for (int at = below[k]; at < below[k + 1]; at++) {
                int value = other.level[order[at]];
                int smaller = 0;
                for (int node = value; node > 0; node &= node - 1) {
                    smaller += tree[node];
                }
                int balance = smaller - (seen - smaller - equal[value]);
                total += balance;
                if (rows != null) {
                    rows[order[at]] += upwards ? balance : -balance;
                }
            }
            for (int at = below[k]; at < below[k + 1]; at++) {
                int value = other.level[order[at]];
                equal[value]++;
                seen++;
                for (int node = value + 1; node < tree.length; node += node & -node) {
                    tree[node]++;
                }
            }
        }
        return (double) total;
    }

    /**
     * The share of one tail of width p in which both pseudo-observations lie: C(p, p) / p, or its upper counterpart.
     */
    public static double tailConcentration(double[] u, double[] v, double p, boolean upper) {
        int both = 0;
        int each = 0;
        for (int i = 0; i < u.length; i++) {
            int first = (upper ? 1 - u[i] : u[i]) <= p ? 1 : 0;
            int second = (upper ? 1 - v[i] : v[i]) <= p ? 1 : 0;
            both += first & second;
            each += first + second;
        }
        return each == 0 ? 0 : 2.0 * both / each;
    }
}
