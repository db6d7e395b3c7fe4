package org.archimax.stdf;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import org.apache.commons.numbers.gamma.LogGamma;
import org.archimax.api.ConditionalPoints;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.DirectSampler;
import org.archimax.api.Effort;
import org.archimax.api.Parameter;
import org.archimax.api.Range;
import org.archimax.api.SmoothStdf;
import org.archimax.numerics.Columns;
import org.archimax.numerics.DrawBuffer;
import org.archimax.numerics.Draws;
import org.archimax.numerics.LogConcave;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Quadrature;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.Vectors;

/**
 * The negative logistic (Galambos) model. The W_j are independent Weibull variables divided by Γ(1 + 1/θ), and ℓ(x) =
 * Σ_J (−1)^(|J| + 1) (Σ_{j ∈ J} x_j^−θ)^(−1/θ).
 */
public final class NegativeLogistic extends BuiltInFamily {
    /** Creates the provider. */
    public NegativeLogistic() {
        super(
                List.of("negative-logistic", "galambos"),
                "W has independent Weibull entries",
                Parameter.of("theta", Range.above(0), 0.7, "near 0 is independence, large is comonotone"));
    }

    @Override
    public boolean hierarchical() {
        return false;
    }

    @Override
    public DNormGenerator create(DNormTree tree) {
        return new Weibull(tree.dimension(), tree.parameters().get("theta"));
    }

    private record Weibull(int dimension, double theta) implements DirectSampler, ConditionalPoints, SmoothStdf {
        /** Up to here inclusion–exclusion is cheaper than an integral, and loses under two digits. */
        private static final int FEW = 6;

        @Override
        public void draw(RandomGenerator random, double[] w) {
            fill(random, LogGamma.value(1 + 1 / theta), w);
        }

        @Override
        public void drawWeighted(RandomGenerator random, int j, double[] w) {
            fill(random, Math.log(Draws.gamma(random, 1 + 1 / theta)) / theta, w);
            w[j] = 1;
        }

        private void fill(RandomGenerator random, double logDivisor, double[] w) {
            for (int i = 0; i < dimension; i++) {
                w[i] = Math.exp(Math.log(random.nextExponential()) / theta - logDivisor);
            }
        }

        @Override
        public void sample(RandomGenerator random, double[][] e, int n) {
            try (Scratch scratch = Scratch.open()) {
                new Sampler(dimension, theta, random, scratch, n).sample(random, e, n);
            }
        }

        @Override
        public double value(double[] x, Effort effort) {
            // log a_j for a_j = x_j^−θ, rising.
            double[] logA = Arrays.stream(x, 0, dimension)
                    .filter(value -> value > 0)
                    .map(value -> -theta * Math.log(value))
                    .sorted()
                    .toArray();
            return logA.length <= FEW ? alternating(logA, 0, Double.NEGATIVE_INFINITY) : integral(logA);
        }

        private double alternating(double[] logA, int from, double logSum) {
            double total = 0;
            for (int j = from; j < logA.length; j++) {
                double extended = LogScale.add(logSum, logA[j]);
                total += Math.exp(-extended / theta) - alternating(logA, j + 1, extended);
            }
            return total;
        }

        /** ∫ (1 − Π F(y / x_j)) dy, as the largest x plus the mean of a positive function of G ~ Gamma(1/θ). */
        private double integral(double[] logA) {
            double[] excess = new double[logA.length];
            Arrays.setAll(excess, j -> Math.expm1(logA[j] - logA[1]));
            DoubleUnaryOperator logWeight = logG -> {
                double g = Math.exp(logG);
                double common = Math.exp(-g);
                double sum = 1;
                double product = 1 - common;
                for (int j = 2; j < logA.length && g * excess[j] < 50; j++) {
                    double term = Math.exp(-g * excess[j]);
                    sum += product * term;
                    product *= 1 - common * term;
                }
                return logCdf(logG + logA[0] - logA[1]) + Math.log(sum);
            };
            double logMean = logGammaMean(1 / theta, logWeight, 2 + Math.log(logA.length));
            return Math.exp(-logA[0] / theta) + Math.exp(logMean - logA[1] / theta);
        }

        @Override
        public double logPartial(double[] logX, int[] subset, Effort effort) {
            return logIntensity(logX, subset, Vectors.where(dimension, j -> Arrays.binarySearch(subset, j) < 0));
        }

        /**
         * With a = y^−θ, a point has a_j = E_j / g. Given its equal entries g has a gamma law, and each variable that
         * stays above its value weighs that by 1 − exp(−g x^−θ).
         */
        @Override
        public Points points(double[] logX, int[] equal, int[] above) {
            double shape = 1 / theta + equal.length;
            double logTotal = Arrays.stream(equal)
                    .mapToDouble(j -> -theta * logX[j])
                    .reduce(Double.NEGATIVE_INFINITY, LogScale::add);
            double logMean = Math.log(shape) - logTotal;
            DoubleUnaryOperator logDensity = y -> {
                double log = shape * (y - LogScale.expm1(y));
                for (int j : above) {
                    log += logCdf(y + logMean - theta * logX[j]);
                }
                return log;
            };
            Lazy<LogConcave> law =
                    new Lazy<>(() -> new LogConcave(logDensity, -1, Math.log1p(above.length / shape) + 1));
            return new Points() {
                @Override
                public double logIntensity(Effort effort) {
                    return Weibull.this.logIntensity(logX, equal, above);
                }

                @Override
                public void draw(RandomGenerator random, double[] logY) {
                    double logG = logMean + law.get().draw(random);
                    for (int j = 0; j < dimension; j++) {
                        logY[j] = (logG - Math.log(random.nextExponential())) / theta;
                    }
                }
            };
        }

        private double logIntensity(double[] logX, int[] subset, int[] above) {
            double logTotal = Double.NEGATIVE_INFINITY;
            double logFactor = 0;
            for (int k = 0; k < subset.length; k++) {
                logTotal = LogScale.add(logTotal, -theta * logX[subset[k]]);
                logFactor += LogScale.log1p(k * theta) - (1 + theta) * logX[subset[k]];
            }
            double shape = 1 / theta + subset.length;
            logFactor -= shape * logTotal;
            double[] logRatios = new double[above.length];
            for (int k = 0; k < above.length; k++) {
                logRatios[k] = -theta * logX[above[k]] - logTotal;
            }
            if (logRatios.length == 0) {
                return logFactor;
            }
            if (logRatios.length == 1) {
                return logFactor
                        + (logRatios[0] < -600
                                ? logRatios[0] + Math.log(shape)
                                : LogScale.log1mExp(-shape * LogScale.log1pExp(logRatios[0])));
            }
            DoubleUnaryOperator logWeight = logG -> {
                double sum = 0;
                for (double logRatio : logRatios) {
                    sum += logCdf(logG + logRatio);
                }
                return sum;
            };
            return logFactor + logGammaMean(shape, logWeight, logRatios.length);
        }

        /** log(1 − e^−y) from log y. */
        private static double logCdf(double logY) {
            return logY < LogScale.NEGLIGIBLE ? logY : Math.log(-LogScale.expm1(-Math.exp(logY)));
        }

        /**
         * log E w(G) for G ~ Gamma(shape) and a weight, a function of log G, that moves the mode by at most so much.
         */
        private static double logGammaMean(double shape, DoubleUnaryOperator logWeight, double shift) {
            double logShape = Math.log(shape);
            double logNorm = shape > 1e4
                    ? 0.5 * Math.log(shape / (2 * Math.PI)) - 1 / (12 * shape)
                    : shape * (logShape - 1) - LogGamma.value(shape);
            DoubleUnaryOperator logF = y -> shape * (y - LogScale.expm1(y)) + logWeight.applyAsDouble(logShape + y);
            return logNorm + Quadrature.logUnimodal(logF, -1, Math.log1p(shift / shape), Double.POSITIVE_INFINITY);
        }
    }

    /** Levels are θ log Z, on which a weighted draw is log E_i − log G for G ~ Gamma(1 + 1/θ). */
    private static final class Sampler extends ExtremalFunctions {
        private final double theta;
        private final DrawBuffer logExponential;
        private final DrawBuffer logGamma;

        Sampler(int dimension, double theta, RandomGenerator random, Scratch scratch, int n) {
            super(dimension);
            this.theta = theta;
            long expected = (long) n * dimension;
            logExponential = new DrawBuffer(Draws::logExponential, random, 4 * expected, scratch);
            logGamma =
                    new DrawBuffer((r, out, m) -> Draws.logGamma(r, 1 + 1 / theta, out, m), random, expected, scratch);
        }

        @Override
        double lowest() {
            return Double.NEGATIVE_INFINITY;
        }

        @Override
        void toLevels(double[] values, int n) {
            Columns.scale(-theta, values, values, n);
        }

        @Override
        void fromLevels(double[] values, int n) {
            Columns.scale(-1 / theta, values, values, n);
        }

        @Override
        boolean offer(int j, double level, double[] levels, int row) {
            double base = level - logGamma.next();
            for (int i = row; i < row + j; i++) {
                if (base + logExponential.next() >= levels[i]) {
                    return false;
                }
            }
            for (int i = row + j + 1; i < row + dimension; i++) {
                levels[i] = Math.max(levels[i], base + logExponential.next());
            }
            return true;
        }
    }
}
