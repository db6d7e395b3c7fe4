package org.archimax.numerics;

import java.lang.ref.WeakReference;
import java.util.Arrays;

/**
 * Work arrays on loan for the length of a try-with-resources block, so that hot loops allocate nothing. Loans nest like
 * a stack, and an array's contents are arbitrary. Each thread has a pool, which the garbage collector may reclaim
 * between loans.
 */
public final class Scratch implements AutoCloseable {
    private static final ThreadLocal<WeakReference<Scratch>> POOL = new ThreadLocal<>();

    private double[][] arrays = new double[0][];
    private int used;
    private int[][] indices = new int[0][];
    private int[] marks = new int[16];
    private int depth;

    private Scratch() {}

    /** Starts a loan. */
    public static Scratch open() {
        WeakReference<Scratch> reference = POOL.get();
        Scratch scratch = reference == null ? null : reference.get();
        if (scratch == null) {
            scratch = new Scratch();
            POOL.set(new WeakReference<>(scratch));
        }
        if (scratch.depth == scratch.marks.length) {
            scratch.marks = Arrays.copyOf(scratch.marks, 2 * scratch.depth);
        }
        scratch.marks[scratch.depth++] = scratch.used;
        return scratch;
    }

    /** An array of at least n values, valid until the innermost open loan ends. */
    public double[] doubles(int n) {
        grow();
        if (arrays[used].length < n) {
            // With its header, the array fills whole cache lines, so that neighbours share their alignment.
            arrays[used] = new double[((n + 9) & ~7) - 2];
        }
        return arrays[used++];
    }

    /** An array of at least n integers, valid as long. */
    public int[] ints(int n) {
        grow();
        if (indices[used].length < n) {
            indices[used] = new int[n];
        }
        return indices[used++];
    }

    private void grow() {
        if (used == arrays.length) {
            arrays = Arrays.copyOf(arrays, 2 * used + 16);
            indices = Arrays.copyOf(indices, arrays.length);
            Arrays.fill(arrays, used, arrays.length, new double[0]);
            Arrays.fill(indices, used, arrays.length, new int[0]);
        }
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
        used = marks[--depth];
    }
}
