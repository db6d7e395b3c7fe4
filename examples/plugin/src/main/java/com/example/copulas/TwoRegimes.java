package com.example.copulas;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.random.RandomGenerator;
import org.archimax.api.BlockCopula;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.BlockEstimator;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.toolkit.NamedFamily;

/**
 * A block that is not max-stable. A regime S is 1 or −1 with equal probability, and given S the levels U = exp(−E) are
 * independent with the density 1 + a S (2u − 1). Each pair has the Farlie–Gumbel–Morgenstern copula with θ = a².
 */
public final class TwoRegimes extends NamedFamily implements BlockCopulaFamily, BlockEstimator {
    private static final double LARGEST_ESTIMATE = 0.999;

    public TwoRegimes() {
        super(
                "two-regimes",
                "all variables lean high, or all lean low",
                Parameter.of("lean", new Range(0, true, 1, false), 0.7, "a; 0 is independence"));
    }

    @Override
    public BlockCopula copula(DNormTree tree) {
        return new Regimes(tree.dimension(), tree.parameters().get("lean"));
    }

    /** The extreme-value limit is independence. */
    @Override
    public DNormGenerator create(DNormTree tree) {
        return new Independent(tree.dimension());
    }

    /**
     * The method of moments. With g the middle of a cell's levels, scaled to (−1, 1), E g_j g_k = a² E g_j² E g_k².
     * That holds for values, intervals and missing cells alike.
     */
    @Override
    public Result estimate(Parameters given, Sample sample, long seed) {
        double total = Arrays.stream(sample.weights()).sum();
        double[] squares = new double[sample.lower().length];
        double products = 0;
        for (int i = 0; i < sample.weights().length; i++) {
            double earlier = 0;
            for (int j = 0; j < squares.length; j++) {
                double g = sample.lower()[j][i] + sample.upper()[j][i] - 1;
                products += sample.weights()[i] / total * g * earlier;
                squares[j] += sample.weights()[i] / total * g * g;
                earlier += g;
            }
        }
        double sum = Arrays.stream(squares).sum();
        double pairs = (sum * sum - Arrays.stream(squares).map(v -> v * v).sum()) / 2;
        double lean = Math.min(LARGEST_ESTIMATE, Math.sqrt(Math.max(0, products / pairs)));
        return new Result(Parameters.of("lean", lean), 1, this);
    }

    private record Regimes(int dimension, double a) implements BlockCopula {
        /** A uniform level is mirrored with the probability that gives it the density of its regime. */
        @Override
        public void sample(RandomGenerator random, double[][] e, int n) {
            for (int i = 0; i < n; i++) {
                double lean = random.nextBoolean() ? a : -a;
                for (int j = 0; j < dimension; j++) {
                    double u = random.nextDouble(Double.MIN_NORMAL, 1);
                    e[j][i] = random.nextDouble() < -lean * (2 * u - 1) ? -Math.log1p(-u) : -Math.log(u);
                }
            }
        }

        /** The rows hold log E, so the lower end of an interval is its higher level. The density is by E, not by U. */
        @Override
        public Likelihood likelihood(int[] values, int[] intervals) {
            return (rows, tolerance, effort, out, errors) -> {
                for (int i = 0; i < rows.count(); i++) {
                    double logIndependent = 0;
                    double high = 1;
                    double low = 1;
                    for (int j : values) {
                        double e = Math.exp(rows.logLow()[j][i]);
                        logIndependent -= e;
                        high *= 1 + a * (2 * Math.exp(-e) - 1);
                        low *= 1 - a * (2 * Math.exp(-e) - 1);
                    }
                    for (int j : intervals) {
                        double from = Math.exp(rows.logLow()[j][i]);
                        double to = Math.exp(rows.logHigh()[j][i]);
                        logIndependent +=
                                from < to ? -from + Math.log(-Math.expm1(from - to)) : Double.NEGATIVE_INFINITY;
                        high *= 1 + a * (Math.exp(-from) + Math.exp(-to) - 1);
                        low *= 1 - a * (Math.exp(-from) + Math.exp(-to) - 1);
                    }
                    out[i] = logIndependent + Math.log((high + low) / 2);
                }
            };
        }

        @Override
        public OptionalDouble kendallTau() {
            return OptionalDouble.of(2 * a * a / 9);
        }

        @Override
        public OptionalDouble tailCoefficient(boolean firstHigh, boolean secondHigh) {
            return OptionalDouble.of(0);
        }
    }

    /** W is d at one variable, chosen at random, and 0 at the others. */
    private record Independent(int dimension) implements DNormGenerator {
        @Override
        public void draw(RandomGenerator random, double[] w) {
            Arrays.fill(w, 0, dimension, 0);
            w[random.nextInt(dimension)] = dimension;
        }

        @Override
        public OptionalDouble bound() {
            return OptionalDouble.of(dimension);
        }
    }
}
