package org.archimax.internal.fit.pairs;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Vectors;

/**
 * A few hundred weighted points that stand for the joint law of two log frailties. Draws are cut into strata by the sum
 * of the two, and each stratum by their difference. A point is the mean of the draws in one such part.
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record FrailtyPoints(double[] first, double[] second, double[] weights) {
    /**
     * The number of parts by the sum and by the difference. They cost a pair of 2,000 rows about 0.5 in log-likelihood.
     */
    private static final int STRATA = 24;

    private static final int PARTS = 10;

    /**
     * The k-th of n cuts lies at the odds (k / (n − k)) to this power, so the parts are small where the tails arise.
     */
    private static final double TAIL_POWER = 2.3;

    /**
     * The cuts of successive strata are offset by multiples of the golden ratio, so that their points do not line up.
     */
    private static final double OFFSET = (Math.sqrt(5) - 1) / 2;

    static FrailtyPoints of(double[] first, double[] second) {
        double[] differences = Vectors.combined(1, first, -1, second);
        List<int[]> strata = cut(Vectors.indices(first.length), Vectors.combined(1, first, 1, second), STRATA, 0);
        List<int[]> parts = new ArrayList<>();
        for (int k = 0; k < strata.size(); k++) {
            parts.addAll(cut(strata.get(k), differences, PARTS, k * OFFSET % 1));
        }
        return new FrailtyPoints(
                means(first, parts),
                means(second, parts),
                Vectors.of(parts.size(), k -> parts.get(k).length / (double) first.length));
    }

    /** Sorts some draws by their keys, and cuts them into parts. */
    private static List<int[]> cut(int[] draws, double[] keys, int count, double offset) {
        // Each long holds a key above its draw, because Java sorts only primitive numbers quickly.
        long[] sorted = new long[draws.length];
        for (int k = 0; k < sorted.length; k++) {
            int bits = Float.floatToIntBits((float) keys[draws[k]]);
            sorted[k] = (long) (bits < 0 ? bits ^ Integer.MAX_VALUE : bits) << Integer.SIZE | draws[k];
        }
        Arrays.sort(sorted);
        List<int[]> parts = new ArrayList<>();
        for (int k = 1, from = 0; from < sorted.length; k++) {
            double odds = Math.pow((k - offset) / Math.max(0, count - k + offset), TAIL_POWER);
            int[] part = new int[(int) Math.round(sorted.length / (1 + 1 / odds)) - from];
            for (int i = 0; i < part.length; i++) {
                part[i] = (int) sorted[from++];
            }
            parts.add(part);
        }
        parts.removeIf(part -> part.length == 0);
        return parts;
    }

    private static double[] means(double[] values, List<int[]> parts) {
        return Vectors.of(parts.size(), k -> StatUtils.sum(ArrayPicks.of(values, parts.get(k))) / parts.get(k).length);
    }
}
