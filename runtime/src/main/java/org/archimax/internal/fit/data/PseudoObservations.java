package org.archimax.internal.fit.data;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Ranks;
import org.jspecify.annotations.Nullable;

/**
 * PseudoObservations-observations in columns. The rows are in random order, so that the first m are a fair subsample.
 */
public final class PseudoObservations {
    public final int rows;
    public final double[][] u;
    private final @Nullable Ranks[] ranks;

    /** Wraps columns of numbers in (0, 1). */
    public PseudoObservations(double[][] u) {
        this.u = u;
        this.rows = u[0].length;
        this.ranks = new Ranks[u.length];
    }

    /** The first rows, or all if there are no more. */
    public PseudoObservations head(double count) {
        return count >= rows
                ? this
                : new PseudoObservations(Arrays.stream(u)
                        .map(column -> Arrays.copyOf(column, (int) count))
                        .toArray(double[][]::new));
    }

    /** The same with 1 − u in some columns. */
    public PseudoObservations flipped(IntPredicate flips) {
        double[][] turned = new double[u.length][];
        Arrays.setAll(
                turned,
                j -> flips.test(j) ? Arrays.stream(u[j]).map(value -> 1 - value).toArray() : u[j]);
        return new PseudoObservations(turned);
    }

    /** The ranks of a column. They are immutable, so a race only repeats the work. */
    public Ranks ranks(int j) {
        Ranks known = ranks[j];
        if (known == null) {
            known = new Ranks(u[j]);
            ranks[j] = known;
        }
        return known;
    }

    /** Kendall's tau of two columns. */
    public double tau(int first, int second) {
        double tau = ranks(first).kendallTau(ranks(second));
        // A subsample of a nearly constant column may be constant.
        return Double.isNaN(tau) ? 0 : tau;
    }

    /** The terms whose mean is that tau, one for each row. */
    public double[] concordances(int first, int second) {
        double[] terms = ranks(first).concordances(ranks(second));
        return Double.isNaN(terms[0]) ? new double[rows] : terms;
    }

    /**
     * Adds to each row's influence what its value in a column does through the ranks of all rows (Genest, Ghoudi and
     * Rivest 1995), given the derivative of each row's term in that column.
     */
    public void addRankEffect(int column, double[] slopes, double[] influence) {
        Columns.combine(1, influence, 1.0 / rows, ranks(column).sumsAbove(slopes), 0, influence, rows);
    }
}
