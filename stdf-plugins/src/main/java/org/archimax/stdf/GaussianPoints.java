package org.archimax.stdf;

import java.util.Arrays;
import java.util.Comparator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.ConditionalPoints;
import org.archimax.api.Effort;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.TruncatedStudent;

/**
 * The Poisson points of a Gaussian family with some known entries. Weighted by one of them, a point is a t or normal
 * vector. Its equal entries are fixed, those that stay above their values are a truncated vector, and the rest come
 * from a free draw by kriging.
 */
final class GaussianPoints implements ConditionalPoints.Points {
    private final GaussianGenerator generator;
    private final double[] logX;

    /** The weighting variable, the other equal ones, and then those that stay above. */
    private final int[] known;

    private final int equal;

    private final Lazy<Sampler> sampler = new Lazy<>(Sampler::new);

    GaussianPoints(GaussianGenerator generator, double[] logX, int[] known, int equal) {
        this.generator = generator;
        this.logX = logX;
        this.known = known;
        this.equal = equal;
    }

    @Override
    public double logIntensity(Effort effort) {
        return generator.logIntensity(logX, known, equal, effort);
    }

    @Override
    public void draw(RandomGenerator random, double[] logY) {
        sampler.get().draw(random, logY);
    }

    private final class Sampler {
        private final int j = known[0];
        private final int fixed = equal - 1;
        private final int count = known.length - 1;

        /** The known variables after the first, with the tightest limits first, and then the free ones. */
        private final int[] order;

        /**
         * For each of them, its row of the Cholesky factor of the dispersion, as far as the columns of the known
         * variables.
         */
        private final double[][] factor;

        /** The fixed entries after whitening, and the scale and the degrees of freedom of the law that they leave. */
        private final double[] whitened = new double[count];

        private final double scale;
        private final double nu = generator.law.nu() + fixed;
        private final TruncatedStudent truncated;

        Sampler() {
            order = Stream.of(
                            Arrays.stream(known, 1, equal),
                            Arrays.stream(known, equal, known.length)
                                    .boxed()
                                    .sorted(Comparator.comparingDouble(
                                            i -> limit(i) / Math.sqrt(generator.dispersion(j, i, i))))
                                    .mapToInt(i -> i),
                            IntStream.range(0, logX.length)
                                    .filter(i -> Arrays.stream(known).noneMatch(k -> k == i)))
                    .flatMapToInt(part -> part)
                    .toArray();
            factor = new double[order.length][count];
            for (int a = 0; a < order.length; a++) {
                for (int b = 0; b <= Math.min(a, count - 1); b++) {
                    double rest = generator.dispersion(j, order[a], order[b]) - Cholesky.dot(factor[a], factor[b], b);
                    factor[a][b] = a == b ? Math.sqrt(rest) : rest / factor[b][b];
                }
            }
            for (int a = 0; a < fixed; a++) {
                whitened[a] = (limit(order[a]) - Cholesky.dot(factor[a], whitened, a)) / factor[a][a];
            }
            scale = generator.law.isNormal()
                    ? 1
                    : Math.sqrt((generator.law.nu() + Cholesky.dot(whitened, whitened, fixed)) / nu);
            truncated = new TruncatedStudent(
                    nu,
                    IntStream.range(fixed, count)
                            .mapToObj(a -> Arrays.copyOfRange(factor[a], fixed, count))
                            .toArray(double[][]::new),
                    IntStream.range(fixed, count)
                            .mapToDouble(a -> (limit(order[a]) - Cholesky.dot(factor[a], whitened, fixed)) / scale)
                            .toArray());
        }

        private double limit(int i) {
            return generator.limit(j, i, logX[j] - logX[i]);
        }

        void draw(RandomGenerator random, double[] logY) {
            double[] z = new double[count - fixed + 1];
            double spread = scale * truncated.draw(random, z);
            // The free draw is whitened in the known variables, and what they should be instead is carried to the
            // others.
            double[] free = new double[count];
            double[] change = new double[count];
            try (Scratch scratch = Scratch.open()) {
                GaussianVector.Walk walk = generator.walk(random, 1, scratch);
                double atWeighting = walk.start(j);
                for (int a = 0; a < order.length; a++) {
                    double entry = generator.centred(walk.entry(order[a]), atWeighting, walk.covariance);
                    if (a < count) {
                        free[a] = (entry - Cholesky.dot(factor[a], free, a)) / factor[a][a];
                        change[a] = (a < fixed ? whitened[a] : spread * z[a - fixed]) - spread * free[a];
                    } else {
                        logY[order[a]] = logX[j]
                                - generator.logRatio(
                                        j, order[a], spread * entry + Cholesky.dot(factor[a], change, count));
                    }
                }
            }
        }
    }
}
