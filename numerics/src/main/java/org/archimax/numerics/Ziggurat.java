package org.archimax.numerics;

import java.util.random.RandomGenerator;

/**
 * Exponential and normal draws by McFarland's (2016) ziggurat, whose layers lie wholly under the density and each hold
 * 1/1024 of its mass. The low ten bits of a random long choose a layer and the high bits a point in it; the few indices
 * with no layer stand for what the layers leave over. It fills arrays faster than the scalar samplers of Commons RNG.
 */
final class Ziggurat {
    private static final int CELLS = 1024;

    static final Ziggurat EXPONENTIAL = new Ziggurat(false, 1);
    static final Ziggurat GAUSSIAN = new Ziggurat(true, Math.sqrt(Math.PI / 2));

    private final boolean gaussian;
    private final int layers;
    /**
     * The right edge of each layer from the bottom up, and 0 after the last; the density there; the edge times 2^−52.
     */
    private final double[] edge = new double[CELLS];

    private final double[] height = new double[CELLS];
    private final double[] width = new double[CELLS];
    /** The running area of an envelope of the leftovers: the tail, and then a box beside each layer but the lowest. */
    private final double[] envelope;
    /** The first box that each stretch of that area can fall in. */
    private final short[] guide = new short[4 * CELLS];

    private Ziggurat(boolean gaussian, double mass) {
        this.gaussian = gaussian;
        int count = 0;
        for (double x = nextEdge(gaussian ? 4 : 9, 0, mass / CELLS); x > 0; x = nextEdge(x, density(x), mass / CELLS)) {
            edge[count] = x;
            height[count] = density(x);
            width[count++] = x * 0x1p-52;
        }
        layers = count;
        height[layers] = 1;
        envelope = new double[layers + 1];
        envelope[0] = height[0] / decay(edge[0]);
        for (int i = 1; i <= layers; i++) {
            envelope[i] = envelope[i - 1] + (edge[i - 1] - edge[i]) * (height[i] - height[i - 1]);
        }
        short box = 0;
        for (int cell = 0; cell < guide.length; cell++) {
            while (envelope[box] < envelope[layers] * cell / guide.length) {
                box++;
            }
            guide[cell] = box;
        }
    }

    private double density(double x) {
        return Math.exp(gaussian ? -0.5 * x * x : -x);
    }

    /** −f′ / f. */
    private double decay(double x) {
        return gaussian ? x : 1;
    }

    /** The larger root of x (f(x) − floor) = area, by Newton's method; 0 if no such layer fits. */
    private double nextEdge(double start, double floor, double area) {
        double x = start;
        for (int step = 0; step < 50; step++) {
            double f = density(x);
            double slope = f - floor - x * f * decay(x);
            double change = (x * (f - floor) - area) / slope;
            x -= change;
            if (!(slope < 0 && x > 0)) {
                return 0;
            }
            if (Math.abs(change) < 1e-9) {
                return x;
            }
        }
        return 0;
    }

    double next(RandomGenerator random) {
        long bits = random.nextLong();
        int layer = (int) bits & (CELLS - 1);
        if (layer < layers) {
            return width[layer] * (double) (gaussian ? bits >> 11 : bits >>> 12);
        }
        return gaussian && bits < 0 ? -leftover(random) : leftover(random);
    }

    void fill(RandomGenerator random, double[] out, int n) {
        if (!(random instanceof RandomStream stream)) {
            for (int i = 0; i < n; i++) {
                out[i] = next(random);
            }
            return;
        }
        int[] misses = stream.indices;
        for (int done = 0; done < n; ) {
            int from = stream.start();
            int count = stream.take(n - done);
            int missed = gaussian
                    ? signedRun(stream.bits, from, out, done, count, misses)
                    : positiveRun(stream.bits, from, out, done, count, misses);
            // An index without a layer has left a zero there, whose sign is the draw's.
            for (int k = 0; k < missed; k++) {
                out[misses[k]] = Math.copySign(leftover(stream), out[misses[k]]);
            }
            done += count;
        }
    }

    /** Converts a run of bits, lists the places whose index has no layer, and says how many there are. */
    private int positiveRun(long[] bits, int from, double[] out, int to, int count, int[] misses) {
        double[] widths = width;
        int limit = layers;
        int missed = 0;
        for (int i = 0; i < count; i++) {
            long b = bits[from + i];
            int layer = (int) b & (widths.length - 1);
            out[to + i] = widths[layer] * (double) (b >>> 12);
            if (layer >= limit) {
                misses[missed++] = to + i;
            }
        }
        return missed;
    }

    private int signedRun(long[] bits, int from, double[] out, int to, int count, int[] misses) {
        double[] widths = width;
        int limit = layers;
        int missed = 0;
        for (int i = 0; i < count; i++) {
            long b = bits[from + i];
            int layer = (int) b & (widths.length - 1);
            out[to + i] = widths[layer] * (double) (b >> 11);
            if (layer >= limit) {
                misses[missed++] = to + i;
            }
        }
        return missed;
    }

    /** A draw from the mass outside the layers, by rejection from its envelope. */
    private double leftover(RandomGenerator random) {
        while (true) {
            double u = Draws.uniform(random);
            int box = guide[(int) (u * guide.length)];
            while (envelope[box] < u * envelope[layers]) {
                box++;
            }
            if (box == 0) {
                double excess = EXPONENTIAL.next(random) / decay(edge[0]);
                if (!gaussian || 2 * EXPONENTIAL.next(random) > excess * excess) {
                    return edge[0] + excess;
                }
            } else {
                double x = edge[box] + Draws.uniform(random) * (edge[box - 1] - edge[box]);
                if (height[box - 1] + Draws.uniform(random) * (height[box] - height[box - 1]) < density(x)) {
                    return x;
                }
            }
        }
    }
}
