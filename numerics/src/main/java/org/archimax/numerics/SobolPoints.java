package org.archimax.numerics;

import java.util.random.RandomGenerator;
import org.apache.commons.math3.random.SobolSequenceGenerator;

/**
 * Sobol's points with Owen's scrambling, by the hash of Burley (2020). Commons Math supplies the direction numbers of
 * Joe and Kuo. Any stretch of rows can be made on its own, so threads need no shared state. Immutable.
 */
public final class SobolPoints {
    /** The number of coordinates for which the library has direction numbers. */
    public static final int MAX_COORDINATES = 1000;

    /** The library reaches the points below 2^BITS. */
    public static final int BITS = 31;

    /** For each coordinate, the point that each bit of a row's index adds, as 32 binary digits. */
    private final int[][] directions;

    /** The points in the given number of coordinates. */
    public SobolPoints(int coordinates) {
        directions = new int[coordinates][BITS];
        SobolSequenceGenerator generator = new SobolSequenceGenerator(coordinates);
        for (int bit = 0; bit < BITS; bit++) {
            // The library counts in Gray code, in which this index has only the one bit.
            double[] point = generator.skipTo((int) ((2L << bit) - 1));
            for (int c = 0; c < coordinates; c++) {
                directions[c][bit] = (int) (long) (point[c] * 0x1p32);
            }
        }
    }

    /** The number of coordinates. */
    public int coordinates() {
        return directions.length;
    }

    /**
     * Writes one coordinate of n consecutive points. The seed chooses the scrambling, and the random stream fills in
     * the digits past the 32nd.
     */
    public void fill(int coordinate, long seed, long firstRow, RandomGenerator random, double[] out, int n) {
        long key = RandomStream.light(seed, ~coordinate).nextLong();
        Draws.uniform(random, out, n);
        for (int i = 0; i < n; i++) {
            int point = 0;
            for (long bits = firstRow + i; bits != 0; bits &= bits - 1) {
                point ^= directions[coordinate][Long.numberOfTrailingZeros(bits)];
            }
            out[i] = Math.min(1 - 0x1p-53, ((double) Integer.toUnsignedLong(scrambled(point, key)) + out[i]) * 0x1p-32);
        }
    }

    /**
     * Flips each digit by a hash of the digits before it. In the reversed word, sums and products carry only in that
     * direction.
     */
    private static int scrambled(int point, long key) {
        int x = Integer.reverse(point) + (int) key;
        x ^= x * 0x6c50b47c;
        x *= (int) (key >>> 32) | 1;
        x ^= x * 0xb82f1e52;
        x ^= x * 0xc7afe638;
        x ^= x * 0x8d22f6e6;
        return Integer.reverse(x);
    }
}
