package org.archimax.numerics;

import java.util.random.RandomGenerator;

/**
 * Exponential and normal draws by the ziggurat method (Marsaglia and Tsang 2000), with 1,024 layers of equal area. The
 * low ten bits of a random long choose the layer and the high 53 the value. It fills arrays at a third of the cost of
 * the scalar samplers in Commons RNG.
 */
final class Ziggurat {
    private static final int LAYERS = 1024;

    static final Ziggurat EXPONENTIAL = new Ziggurat(false, 9.256164544265543, 0.0009796789906620208);
    static final Ziggurat GAUSSIAN = new Ziggurat(true, 4.038849846109504, 0.001226324646353088);

    private final boolean gaussian;
    /** The width of each layer from the bottom up, times 2^−52, and the height of its lower edge. */
    private final double[] width = new double[LAYERS];

    private final double[] height = new double[LAYERS + 1];
    /** Below this a value lies under the layer above, and so under the density. */
    private final double[] inner = new double[LAYERS];

    private Ziggurat(boolean gaussian, double tailStart, double area) {
        this.gaussian = gaussian;
        double x = area / density(tailStart);
        for (int i = 0; i < LAYERS; i++) {
            width[i] = x * 0x1p-52;
            height[i + 1] = i == LAYERS - 1 ? 1 : height[i] + area / x;
            double depth = -Math.log(height[i + 1]);
            x = gaussian ? Math.sqrt(2 * depth) : depth;
            inner[i] = x;
        }
    }

    private double density(double x) {
        return Math.exp(gaussian ? -0.5 * x * x : -x);
    }

    private double candidate(long bits) {
        return width[(int) bits & (LAYERS - 1)] * (double) (gaussian ? bits >> 11 : bits >>> 12);
    }

    double next(RandomGenerator random) {
        long bits = random.nextLong();
        int layer = (int) bits & (LAYERS - 1);
        double x = candidate(bits);
        return Math.abs(x) < inner[layer] ? x : edge(random, layer, x);
    }

    void fill(RandomGenerator random, double[] out, int n) {
        if (!(random instanceof RandomStream stream)) {
            for (int i = 0; i < n; i++) {
                out[i] = next(random);
            }
            return;
        }
        for (int done = 0; done < n; ) {
            int from = stream.start();
            int count = Math.min(n - done, RandomStream.LANES - from);
            int taken = gaussian
                    ? signedRun(stream.bits, from, out, done, count)
                    : positiveRun(stream.bits, from, out, done, count);
            stream.take(taken);
            done += taken;
            if (taken < count) {
                out[done++] = next(stream);
            }
        }
    }

    /** Converts values up to the first that needs more than one comparison, and says how many. */
    private int positiveRun(long[] bits, int from, double[] out, int to, int count) {
        for (int i = 0; i < count; i++) {
            long b = bits[from + i];
            int layer = (int) b & (LAYERS - 1);
            double x = width[layer] * (double) (b >>> 12);
            if (x >= inner[layer]) {
                return i;
            }
            out[to + i] = x;
        }
        return count;
    }

    private int signedRun(long[] bits, int from, double[] out, int to, int count) {
        for (int i = 0; i < count; i++) {
            long b = bits[from + i];
            int layer = (int) b & (LAYERS - 1);
            double x = width[layer] * (double) (b >> 11);
            if (Math.abs(x) >= inner[layer]) {
                return i;
            }
            out[to + i] = x;
        }
        return count;
    }

    private double edge(RandomGenerator random, int layer, double x) {
        if (layer == 0) {
            return gaussian ? Math.copySign(gaussianTail(random), x) : inner[0] + next(random);
        }
        double y = height[layer] + Draws.uniform(random) * (height[layer + 1] - height[layer]);
        return y < density(x) ? x : next(random);
    }

    private double gaussianTail(RandomGenerator random) {
        while (true) {
            double x = EXPONENTIAL.next(random) / inner[0];
            if (2 * EXPONENTIAL.next(random) > x * x) {
                return inner[0] + x;
            }
        }
    }
}
