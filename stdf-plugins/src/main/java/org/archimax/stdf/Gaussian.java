package org.archimax.stdf;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.Effort;
import org.archimax.api.Parameters;
import org.archimax.api.Stdf;

/**
 * The Gaussian copula as a block. Its extreme-value limit is independence, except among variables with a correlation of
 * 1.
 */
public final class Gaussian extends EllipticalFamily {
    /** Creates the provider. */
    public Gaussian() {
        super(List.of("gaussian", "normal"), "E has a Gaussian copula; no tail dependence of its own", CORRELATION);
    }

    @Override
    double nu(Parameters top) {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    public DNormGenerator create(DNormTree tree) {
        GaussianVector vector = GaussianTrees.vector(tree, GaussianTrees.CORRELATION);
        int[] groups = new int[vector.dimension()];
        boolean distinct = vector.effects().isPresent();
        Arrays.setAll(
                groups,
                j -> distinct
                        ? j
                        : IntStream.range(0, j)
                                .filter(i -> vector.covariance(i, j) >= 1 - 1e-15)
                                .findFirst()
                                .orElse(j));
        return new Limit(groups);
    }

    /** Independent groups of equal variables. Each variable's group is named by its first member. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Limit(int[] groups) implements Stdf {
        @Override
        public int dimension() {
            return groups.length;
        }

        @Override
        public void draw(RandomGenerator random, double[] w) {
            int chosen = groups[random.nextInt(groups.length)];
            double size = (double)
                    Arrays.stream(groups).filter(group -> group == chosen).count();
            Arrays.setAll(w, j -> j < groups.length && groups[j] == chosen ? groups.length / size : 0);
        }

        @Override
        public double value(double[] x, Effort effort) {
            double[] largest = new double[groups.length];
            for (int j = 0; j < groups.length; j++) {
                largest[groups[j]] = Math.max(largest[groups[j]], x[j]);
            }
            return Arrays.stream(largest).sum();
        }
    }

    @Override
    public Optional<String> yardstick() {
        return Optional.of("Gaussian copula");
    }

    /** Spearman's rho of a normal pair is (6 / π) arcsin(ρ / 2). */
    @Override
    public Map<String, DoubleUnaryOperator> rankCorrelations() {
        return Map.of(
                "tau",
                EllipticalFamily::fromTau,
                "spearman",
                rho -> Math.abs(rho) == 1 ? rho : 2 * Math.sin(Math.PI / 6 * rho));
    }
}
