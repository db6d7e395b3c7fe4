package org.archimax.numerics;

/** Picks entries of an array by their indices. */
public final class ArrayPicks {
    private ArrayPicks() {}

    /** The entries at some indices, in that order. */
    public static double[] of(double[] all, int[] indices) {
        double[] picked = new double[indices.length];
        for (int k = 0; k < indices.length; k++) {
            picked[k] = all[indices[k]];
        }
        return picked;
    }
}
