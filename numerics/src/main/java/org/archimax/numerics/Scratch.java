package org.archimax.numerics;

import java.lang.ref.WeakReference;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Lends work arrays for the length of a try-with-resources block, so that hot loops allocate nothing. Scopes nest, and
 * only the innermost one may lend. An array's contents are arbitrary at first, and it must not be used once its scope
 * has ended.
 *
 * <p>With assertions on, misuse is caught. Borrowing from an outer or a closed scope fails at once. An array is never
 * lent twice, and is filled with NaN when its scope ends, so that a late read spoils the result. A late write fails
 * when the next scope ends.
 */
public final class Scratch implements AutoCloseable {
    private static final boolean CHECKED = Scratch.class.desiredAssertionStatus();

    /** Each thread has a stock of arrays, which the garbage collector may reclaim while no scope is open. */
    private static final ThreadLocal<WeakReference<Stock>> STOCK = new ThreadLocal<>();

    private final Stock stock;

    /** How many arrays were on loan when this scope opened. */
    private int lentBefore;

    private static final class Stock {
        double[][] doubles = new double[0][];
        int[][] ints = new int[0][];
        int lent;

        @Nullable
        Scratch[] scopes = new Scratch[16];

        int depth;

        /** The arrays of the scope that ended last, kept only for the check on late writes. */
        double[][] returned = new double[0][];

        void makeRoom() {
            if (lent == doubles.length) {
                doubles = Arrays.copyOf(doubles, 2 * lent + 16);
                ints = Arrays.copyOf(ints, doubles.length);
                Arrays.fill(doubles, lent, doubles.length, new double[0]);
                Arrays.fill(ints, lent, doubles.length, new int[0]);
            }
        }
    }

    private Scratch(Stock stock) {
        this.stock = stock;
    }

    /** Opens a scope within the thread's current one. */
    public static Scratch open() {
        WeakReference<Stock> reference = STOCK.get();
        Stock stock = reference == null ? null : reference.get();
        if (stock == null) {
            stock = new Stock();
            STOCK.set(new WeakReference<>(stock));
        }
        if (stock.depth == stock.scopes.length) {
            stock.scopes = Arrays.copyOf(stock.scopes, 2 * stock.depth);
        }
        Scratch scope = stock.scopes[stock.depth];
        if (scope == null || CHECKED) {
            scope = new Scratch(stock);
            stock.scopes[stock.depth] = scope;
        }
        stock.depth++;
        scope.lentBefore = stock.lent;
        return scope;
    }

    private boolean isInnermost() {
        return stock.depth > 0 && equals(stock.scopes[stock.depth - 1]);
    }

    /** An array of at least n values. */
    public double[] doubles(int n) {
        assert isInnermost() : "only the innermost open scope may lend";
        stock.makeRoom();
        if (CHECKED) {
            stock.doubles[stock.lent] = new double[n];
        } else if (stock.doubles[stock.lent].length < n) {
            // With its header, the array fills whole cache lines, so that neighbours share their alignment.
            stock.doubles[stock.lent] = new double[((n + 9) & ~7) - 2];
        }
        return stock.doubles[stock.lent++];
    }

    /** An array of at least n integers. */
    public int[] ints(int n) {
        assert isInnermost() : "only the innermost open scope may lend";
        stock.makeRoom();
        if (CHECKED || stock.ints[stock.lent].length < n) {
            stock.ints[stock.lent] = new int[n];
        }
        return stock.ints[stock.lent++];
    }

    /** An array whose first n values are the one given. */
    public double[] filled(double value, int n) {
        double[] array = doubles(n);
        Arrays.fill(array, 0, n, value);
        return array;
    }

    /** A copy of the first n values. */
    public double[] copy(double[] x, int n) {
        double[] array = doubles(n);
        System.arraycopy(x, 0, array, 0, n);
        return array;
    }

    /** Several arrays of at least n values. */
    public double[][] columns(int count, int n) {
        double[][] columns = new double[count][];
        for (int j = 0; j < count; j++) {
            columns[j] = doubles(n);
        }
        return columns;
    }

    @Override
    public void close() {
        assert isInnermost() : "scopes must end once, and the innermost first";
        int lent = stock.lent;
        stock.lent = lentBefore;
        stock.depth--;
        if (CHECKED) {
            spoil(lent);
        }
    }

    /** Makes this scope's arrays useless, and checks that nothing has written to those of the scope before. */
    private void spoil(int lent) {
        double[][] earlier = stock.returned;
        stock.returned = Arrays.copyOfRange(stock.doubles, lentBefore, lent);
        for (int k = lentBefore; k < lent; k++) {
            Arrays.fill(stock.doubles[k], Double.NaN);
            Arrays.fill(stock.ints[k], Integer.MIN_VALUE);
            stock.doubles[k] = new double[0];
            stock.ints[k] = new int[0];
        }
        for (double[] array : earlier) {
            assert array.length == 0 || Double.isNaN(array[0]) : "an array was written after its scope had ended";
        }
    }
}
