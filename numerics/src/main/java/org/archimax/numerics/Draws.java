package org.archimax.numerics;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.PoissonSampler;

/** Arrays of independent draws from the elementary laws. */
public final class Draws {
    private Draws() {}

    /** A uniform number strictly inside (0, 1). */
    public static double uniform(RandomGenerator random) {
        return uniform(random.nextLong());
    }

    static double uniform(long bits) {
        return (double) ((bits >>> 11) | 1) * 0x1p-53;
    }

    /** Uniform numbers strictly inside (0, 1). */
    public static void uniform(RandomGenerator random, double[] out, int n) {
        if (random instanceof RandomStream stream) {
            stream.uniform(out, n);
        } else {
            for (int i = 0; i < n; i++) {
                out[i] = uniform(random);
            }
        }
    }

    /** Exp(1) draws. */
    public static void exponential(RandomGenerator random, double[] out, int n) {
        Ziggurat.EXPONENTIAL.fill(random, out, n);
    }

    /** Logarithms of Exp(1) draws, all finite. */
    public static void logExponential(RandomGenerator random, double[] out, int n) {
        exponential(random, out, n);
        Columns.affine(1, out, Double.MIN_NORMAL, out, n);
        Log.log(out, out, n);
    }

    /** Standard normal draws. */
    public static void gaussian(RandomGenerator random, double[] out, int n) {
        Ziggurat.GAUSSIAN.fill(random, out, n);
    }

    /** A Poisson draw. Above a mean of 10⁹ it is a rounded normal one, whose Laplace transform is off by under 10⁻⁹. */
    public static double poisson(RandomGenerator random, double mean) {
        if (mean > 1e9) {
            return Math.rint(mean + Math.sqrt(mean) * random.nextGaussian());
        }
        return mean > 0 ? PoissonSampler.of(random::nextLong, mean).sample() : 0;
    }

    /**
     * A Gamma(shape, 1) draw for shape ≥ 1 (Marsaglia and Tsang 2000). The sampler of Commons RNG is bound to one shape
     * and one stream, and so would be allocated for every draw.
     */
    public static double gamma(RandomGenerator random, double shape) {
        double d = shape - 1.0 / 3;
        return gamma(random, d, 1 / Math.sqrt(9 * d));
    }

    /** Gamma(shape, 1) draws for shape ≥ 1. */
    public static void gamma(RandomGenerator random, double shape, double[] out, int n) {
        double d = shape - 1.0 / 3;
        double c = 1 / Math.sqrt(9 * d);
        try (Scratch scratch = Scratch.open()) {
            double[] u = scratch.doubles(n);
            gaussian(random, out, n);
            uniform(random, u, n);
            for (int i = 0; i < n; i++) {
                double y = c * out[i];
                out[i] = accepts(d, y, u[i]) ? d * (1 + y) * (1 + y) * (1 + y) : gamma(random, d, c);
            }
        }
    }

    private static boolean accepts(double d, double y, double u) {
        // A squeeze comes first: the remainder is at least −y⁴ / (4 min(1, 1 + y)), and exp(x) ≥ 1 + x.
        double shrink = 1 + 0.5 * (y - Math.abs(y));
        return (1 - u) * shrink > 0.75 * d * (y * y) * (y * y) || (y > -1 && Math.log(u) < 3 * d * logRemainder(y));
    }

    private static double gamma(RandomGenerator random, double d, double c) {
        while (true) {
            double y = c * random.nextGaussian();
            if (accepts(d, y, uniform(random))) {
                return d * (1 + y) * (1 + y) * (1 + y);
            }
        }
    }

    /** log(1 + y) less the first three terms of its series, which would cancel for a large shape. */
    static double logRemainder(double y) {
        double square = y * y;
        return Math.abs(y) < 1e-3
                ? -square * square * (0.25 - y / 5 + square / 6)
                : LogScale.log1p(y) - y + square / 2 - square * y / 3;
    }

    /** Logarithms of Gamma(shape, 1) draws for any shape, finite even where the draw would underflow. */
    public static void logGamma(RandomGenerator random, double shape, double[] out, int n) {
        gamma(random, shape < 1 ? shape + 1 : shape, out, n);
        Log.log(out, out, n);
        for (int i = 0; shape < 1 && i < n; i++) {
            out[i] -= random.nextExponential() / shape;
        }
    }

    /** The numbers from 0 to n − 1 in random order. */
    public static int[] permutation(RandomGenerator random, int n) {
        int[] order = IntStream.range(0, n).toArray();
        for (int i = n - 1; i > 0; i--) {
            int other = random.nextInt(i + 1);
            int moved = order[other];
            order[other] = order[i];
            order[i] = moved;
        }
        return order;
    }

    /** The logarithm of one Gamma(shape, 1) draw, for any shape. It is −∞ for the shape 0. */
    public static double logGamma(RandomGenerator random, double shape) {
        if (shape <= 0) {
            return Double.NEGATIVE_INFINITY;
        }
        return shape < 1
                ? Math.log(gamma(random, shape + 1)) - random.nextExponential() / shape
                : Math.log(gamma(random, shape));
    }

    /**
     * An index below a count, with probabilities proportional to the exponentials of some logarithms. It overwrites
     * them.
     */
    public static int choose(RandomGenerator random, double[] logWeights, int count) {
        double top = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < count; k++) {
            top = Math.max(top, logWeights[k]);
        }
        double total = 0;
        for (int k = 0; count > 1 && k < count; k++) {
            total += Math.exp(logWeights[k] - top);
            logWeights[k] = total;
        }
        return count == 1 ? 0 : chooseByRunningSums(random, logWeights, count);
    }

    /** An index below a count, given the running sums of the weights. */
    public static int chooseByRunningSums(RandomGenerator random, double[] sums, int count) {
        int found = Arrays.binarySearch(sums, 0, count, uniform(random) * sums[count - 1]);
        return found >= 0 ? found : Math.min(count - 1, -found - 1);
    }
}
