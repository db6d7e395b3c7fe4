package org.archimax.numerics;

import java.util.random.RandomGenerator;
import org.apache.commons.rng.core.source64.XoShiRo256PlusPlus;

/**
 * A stream of random numbers from 512 interleaved SFC64 generators (Doty-Humphrey), which advance in one vectorised
 * loop at a fifth of the cost of a scalar generator. It belongs to one thread.
 */
public final class RandomStream implements RandomGenerator {
    static final int LANES = 512;
    private static final long GOLDEN = 0x9e3779b97f4a7c15L;

    /** The latest output of each lane. */
    final long[] bits = lane();

    /** Room for one index for each lane. */
    final int[] indices = new int[LANES];

    private final long[] a = lane();
    private final long[] b = lane();
    private final long[] c = lane();
    private long counter = 1;
    private int position = LANES;

    /** The stream with this index among those of a seed. Different pairs start from different states. */
    public RandomStream(long seed, long index) {
        XoShiRo256PlusPlus seeder = seeder(seed, index);
        for (int i = 0; i < LANES; i++) {
            a[i] = seeder.nextLong();
            b[i] = seeder.nextLong();
            c[i] = seeder.nextLong();
        }
    }

    /** A scalar stream that is quick to start, for callers that need few numbers from each of many streams. */
    public static RandomGenerator light(long seed, long index) {
        return seeder(seed, index)::nextLong;
    }

    private static XoShiRo256PlusPlus seeder(long seed, long index) {
        long x = mix(seed + GOLDEN);
        long y = mix(x + mix(index - GOLDEN));
        long z = mix(x + y + GOLDEN);
        return new XoShiRo256PlusPlus(z, y, mix(z + GOLDEN), mix(z + y - GOLDEN));
    }

    /** Stafford's thirteenth 64-bit mixer, a bijection. */
    private static long mix(long x) {
        long z = (x ^ (x >>> 30)) * 0xbf58476d1ce4e5b9L;
        z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
        return z ^ (z >>> 31);
    }

    /** Padded to whole cache lines, so that the four arrays share their alignment. */
    private static long[] lane() {
        return new long[LANES + 6];
    }

    static void advance(long[] a, long[] b, long[] c, long counter, long[] out, int n) {
        for (int i = 0; i < n; i++) {
            long y = b[i];
            long z = c[i];
            long result = a[i] + y + counter;
            a[i] = y ^ (y >>> 11);
            b[i] = z + (z << 3);
            c[i] = ((z << 24) | (z >>> 40)) + result;
            out[i] = result;
        }
    }

    /** Reserves up to {@code wanted} values of {@link #bits}, from {@link #start()} on, and says how many. */
    int take(int wanted) {
        int count = Math.min(wanted, LANES - position);
        position += count;
        return count;
    }

    /** The index of the next unused value of {@link #bits}. */
    int start() {
        if (position == LANES) {
            advance(a, b, c, counter++, bits, LANES);
            position = 0;
        }
        return position;
    }

    void uniform(double[] out, int n) {
        for (int done = 0; done < n; ) {
            int from = start();
            int count = take(n - done);
            for (int i = 0; i < count; i++) {
                out[done + i] = Draws.uniform(bits[from + i]);
            }
            done += count;
        }
    }

    @Override
    public long nextLong() {
        int index = start();
        position = index + 1;
        return bits[index];
    }

    @Override
    public double nextExponential() {
        return Ziggurat.EXPONENTIAL.next(this);
    }

    @Override
    public double nextGaussian() {
        return Ziggurat.GAUSSIAN.next(this);
    }
}
