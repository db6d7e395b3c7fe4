package org.archimax.stdf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.ConditionalPoints;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.DirectSampler;
import org.archimax.api.Effort;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.PartitionSums;
import org.archimax.api.Range;
import org.archimax.api.SmoothStdf;
import org.archimax.numerics.ChainRuleTable;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.LogPolynomial;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.Scratch;

/** Tawn's asymmetric logistic model: ℓ(x) = Σ (1 − w_j) x_j + (Σ (w_j x_j)^(1/α))^α. */
public final class AsymmetricLogistic extends BuiltInFamily {
    /** Creates the provider. */
    public AsymmetricLogistic() {
        super(
                List.of("asymmetric-logistic", "tawn"),
                "l(x) = sum of (1 - w) x + (sum of (w x)^(1/alpha))^alpha",
                Parameter.of("alpha", new Range(0, false, 1, true), 0.5, "of the logistic part; 1 is independence"),
                Parameter.of("weights", new Range(0, true, 1, true), 0.8, "each variable's share in the logistic part")
                        .shaped(Parameter.Shape.VECTOR));
    }

    @Override
    public boolean hierarchical() {
        return false;
    }

    @Override
    public DNormGenerator create(DNormTree tree) {
        double alpha = tree.parameters().get("alpha");
        return new Mixture(
                alpha,
                tree.parameters().vector("weights"),
                (DirectSampler) new Logistic().create(DNormTree.flat(Parameters.of("alpha", alpha), tree.variables())),
                ChainRuleTable.power(alpha));
    }

    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Mixture(double alpha, double[] weights, DirectSampler logistic, ChainRuleTable table)
            implements DirectSampler, ConditionalPoints, SmoothStdf, PartitionSums {
        @Override
        public int dimension() {
            return weights.length;
        }

        /** Half the draws are the logistic part, and the others are one variable's own. */
        @Override
        public void draw(RandomGenerator random, double[] w) {
            if (random.nextBoolean()) {
                logistic.draw(random, w);
                for (int j = 0; j < weights.length; j++) {
                    w[j] *= 2 * weights[j];
                }
            } else {
                int j = random.nextInt(weights.length);
                Arrays.fill(w, 0, weights.length, 0);
                w[j] = 2 * weights.length * (1 - weights[j]);
            }
        }

        @Override
        public void drawWeighted(RandomGenerator random, int j, double[] w) {
            boolean own = random.nextDouble() >= weights[j] || alpha == 1;
            double logG = own ? 0 : Draws.logGamma(random, 1 - alpha);
            for (int i = 0; i < weights.length; i++) {
                w[i] = i == j
                        ? 1
                        : own
                                ? 0
                                : weights[i]
                                        / weights[j]
                                        * Math.exp(alpha * (logG - Math.log(random.nextExponential())));
            }
        }

        /**
         * A point is one variable's own, or belongs to the logistic part. There (w_j y_j)^(1/α) = E_j / g, and given m
         * equal entries g ~ Gamma(m − α) / Σ (w_j x_j)^(1/α) over the known variables.
         */
        @Override
        public Points points(double[] logX, int[] equal, int[] above) {
            double[] known = new double[weights.length];
            Arrays.fill(known, Double.NEGATIVE_INFINITY);
            IntStream.concat(Arrays.stream(equal), Arrays.stream(above)).forEach(j -> known[j] = logX[j]);
            double[] logTotal = new double[1];
            logSum(Arrays.stream(known).mapToObj(log -> new double[] {log}).toArray(double[][]::new), logTotal, 1);
            double logIntensity = logPartial(known, equal);
            double ownShare =
                    equal.length > 1 ? 0 : alpha == 1 ? 1 : Math.exp(Math.log1p(-weights[equal[0]]) - logIntensity);
            return new Points() {
                @Override
                public double logIntensity(Effort effort) {
                    return logIntensity;
                }

                @Override
                public void draw(RandomGenerator random, double[] logY) {
                    double logG = random.nextDouble() < ownShare
                            ? Double.NEGATIVE_INFINITY
                            : Draws.logGamma(random, equal.length - alpha) - logTotal[0];
                    for (int j = 0; j < weights.length; j++) {
                        logY[j] = alpha * (Math.log(random.nextExponential()) - logG) - Math.log(weights[j]);
                    }
                }
            };
        }

        @Override
        public void sample(RandomGenerator random, double[][] e, int n) {
            logistic.sample(random, e, n);
            try (Scratch scratch = Scratch.open()) {
                double[] own = scratch.doubles(n);
                for (int j = 0; j < weights.length; j++) {
                    Draws.exponential(random, own, n);
                    for (int i = 0; i < n; i++) {
                        e[j][i] = weights[j] == 0
                                ? own[i]
                                : weights[j] == 1 ? e[j][i] : Math.min(e[j][i] / weights[j], own[i] / (1 - weights[j]));
                    }
                }
            }
        }

        @Override
        public double value(double[] x, Effort effort) {
            double[] out = new double[1];
            logValues(
                    Arrays.stream(x, 0, weights.length)
                            .mapToObj(value -> new double[] {Math.log(value)})
                            .toArray(double[][]::new),
                    out,
                    1,
                    effort);
            return Math.exp(out[0]);
        }

        @Override
        public void logValues(double[][] logX, double[] out, int n, Effort effort) {
            try (Scratch scratch = Scratch.open()) {
                double[][] terms = scratch.columns(weights.length + 1, n);
                logSum(logX, terms[weights.length], n);
                Columns.scale(alpha, terms[weights.length], terms[weights.length], n);
                for (int j = 0; j < weights.length; j++) {
                    Columns.affine(1, logX[j], Math.log1p(-weights[j]), terms[j], n);
                }
                LogSum.of(terms, out, n);
            }
        }

        /** log Σ (w_j x_j)^(1/α). */
        private void logSum(double[][] logX, double[] out, int n) {
            try (Scratch scratch = Scratch.open()) {
                double[][] terms = scratch.columns(weights.length, n);
                for (int j = 0; j < weights.length; j++) {
                    Columns.affine(1 / alpha, logX[j], Math.log(weights[j]) / alpha, terms[j], n);
                }
                LogSum.of(terms, out, n);
            }
        }

        /** The log of the derivative of (w_j x_j)^(1/α), but for its factor x_j^(1/α − 1). */
        private double logSlope(int j) {
            return Math.log(weights[j]) / alpha - Math.log(alpha);
        }

        @Override
        public double logPartial(double[] logX, int[] subset, Effort effort) {
            return logPartial(logX, subset);
        }

        private double logPartial(double[] logX, int[] subset) {
            double log = table.row(subset.length)[0]
                    + Arrays.stream(subset)
                            .mapToDouble(j -> logSlope(j) + (1 / alpha - 1) * logX[j])
                            .sum();
            if (log > Double.NEGATIVE_INFINITY) {
                double[] terms = new double[weights.length];
                Arrays.setAll(terms, j -> (logX[j] + Math.log(weights[j])) / alpha);
                log += (alpha - subset.length) * LogSum.ofValues(terms, terms.length);
            }
            return subset.length == 1 ? LogScale.add(log, Math.log1p(-weights[subset[0]])) : log;
        }

        /**
         * Each variable is a block of its own, or joins the logistic part. With m in that part, its chain rule splits
         * them into k blocks.
         */
        @Override
        public void logPartitionSums(double[][] logX, double[] logValue, double[][] out, int n, Effort effort) {
            int d = weights.length;
            logValues(logX, logValue, n, effort);
            try (Scratch scratch = Scratch.open()) {
                double[] logSum = scratch.doubles(n);
                logSum(logX, logSum, n);
                // Without any weight the logistic part is empty, and its terms all vanish.
                Columns.atLeast(logSum, -1e200, logSum, n);
                List<LogPolynomial> choices = new ArrayList<>();
                for (int j = 0; j < d; j++) {
                    double[] joins = scratch.doubles(n);
                    Columns.combine(1 / alpha - 1, logX[j], -1, logSum, logSlope(j), joins, n);
                    choices.add(new LogPolynomial(
                            0, new double[][] {scratch.filled(Math.log1p(-weights[j]), n), joins}, n));
                }
                double[][] byCount = LogPolynomial.product(choices, d, scratch).terms();
                double[][] terms = scratch.columns(d + 1, n);
                for (int blocks = 1; blocks <= d; blocks++) {
                    int count = 0;
                    for (int m = d - blocks + 1; m <= d; m++) {
                        int k = blocks - (d - m);
                        Columns.combine(1, byCount[m], alpha * k, logSum, table.row(m)[k - 1], terms[count++], n);
                    }
                    double[][] used = Arrays.copyOf(terms, blocks == d ? count + 1 : count);
                    if (blocks == d) {
                        used[count] = byCount[0];
                    }
                    LogSum.of(used, out[blocks - 1], n);
                }
            }
        }
    }
}
