package org.archimax.stdf;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.DirectSampler;
import org.archimax.api.Effort;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.api.Stdf;
import org.archimax.api.WeightedDraws;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Scratch;

/**
 * The max-linear model, in which each variable is the largest of its shares in some independent shocks: ℓ(x) = Σ_k
 * max_j a_jk x_j.
 */
public final class MaxLinear extends BuiltInFamily {
    /** Creates the provider. */
    public MaxLinear() {
        super(
                List.of("max-linear"),
                "l(x) = sum over shocks of the largest loading times x; no density",
                Parameter.of("loadings", new Range(0, true, 1, true), 0.5, "each variable's share in each shock")
                        .shaped(Parameter.Shape.SHARES));
    }

    @Override
    public boolean hierarchical() {
        return false;
    }

    @Override
    public boolean independent(Parameters node) {
        double[][] rows = node.matrix("loadings");
        return rows.length > 0
                && IntStream.range(0, rows[0].length)
                        .allMatch(k ->
                                Arrays.stream(rows).filter(row -> row[k] > 0).count() <= 1);
    }

    @Override
    public DNormGenerator create(DNormTree tree) {
        double[][] loadings = tree.parameters().matrix("loadings");
        return new Shocks(loadings, loadings.length == 0 ? 0 : loadings[0].length);
    }

    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Shocks(double[][] loadings, int shocks) implements DirectSampler, WeightedDraws, Stdf {
        @Override
        public int dimension() {
            return loadings.length;
        }

        @Override
        public void draw(RandomGenerator random, double[] w) {
            int k = random.nextInt(shocks);
            for (int j = 0; j < loadings.length; j++) {
                w[j] = shocks * loadings[j][k];
            }
        }

        @Override
        public void drawWeighted(RandomGenerator random, int j, double[] w) {
            int k = Draws.choose(
                    random, Arrays.stream(loadings[j]).map(Math::log).toArray(), shocks);
            for (int i = 0; i < loadings.length; i++) {
                w[i] = loadings[i][k] / loadings[j][k];
            }
        }

        @Override
        public void sample(RandomGenerator random, double[][] e, int n) {
            for (int j = 0; j < loadings.length; j++) {
                Arrays.fill(e[j], 0, n, Double.POSITIVE_INFINITY);
            }
            try (Scratch scratch = Scratch.open()) {
                double[] arrival = scratch.doubles(n);
                for (int k = 0; k < shocks; k++) {
                    Draws.exponential(random, arrival, n);
                    for (int j = 0; j < loadings.length; j++) {
                        double[] column = e[j];
                        double inverse = 1 / loadings[j][k];
                        for (int i = 0; i < n && loadings[j][k] > 0; i++) {
                            column[i] = Math.min(column[i], arrival[i] * inverse);
                        }
                    }
                }
            }
        }

        @Override
        public double value(double[] x, Effort effort) {
            double sum = 0;
            for (int k = 0; k < shocks; k++) {
                double largest = 0;
                for (int j = 0; j < loadings.length; j++) {
                    largest = Math.max(largest, loadings[j][k] * x[j]);
                }
                sum += largest;
            }
            return sum;
        }

        @Override
        public boolean singular() {
            return true;
        }

        /** Each shock puts a kink in ℓ, and adds its two loadings' product over ℓ there. */
        @Override
        public OptionalDouble kendallTau() {
            double[] a = loadings[0];
            double[] b = loadings[loadings.length - 1];
            return loadings.length != 2
                    ? OptionalDouble.empty()
                    : OptionalDouble.of(IntStream.range(0, shocks)
                            .filter(k -> a[k] * b[k] > 0)
                            .mapToDouble(k -> a[k]
                                    * b[k]
                                    / IntStream.range(0, shocks)
                                            .mapToDouble(m -> Math.max(a[m] * b[k], b[m] * a[k]))
                                            .sum())
                            .sum());
        }
    }
}
