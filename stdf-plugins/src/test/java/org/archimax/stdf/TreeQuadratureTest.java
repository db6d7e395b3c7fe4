package org.archimax.stdf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.Parameters;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The quadrature of a tree against the closed forms of three variables, and against identities in many. */
class TreeQuadratureTest {
    private static TreeGenerator generator(double nu, double top, double child, int own, int below) {
        String key = nu > 0 ? "correlation" : "variogram";
        DNormTree tree = new DNormTree(
                Parameters.of(key, top).with("nu", nu), own, List.of(DNormTree.flat(Parameters.of(key, child), below)));
        return (TreeGenerator) (nu > 0 ? new ExtremalT() : new HuslerReiss()).create(tree);
    }

    /** A ν of 0 stands for Hüsler–Reiss. */
    @ParameterizedTest
    @CsvSource({
        "0, 2, 0.5",
        "0, 150, 1",
        "0, 0.01, 0.001",
        "0, 1, 0.9999999",
        "3.5, 0.2, 0.7",
        "1, 0, 0.5",
        "0.05, 0.4, 0.6",
        "1000, 0.9, 0.99",
        "8, 0.5, 0.5000001",
        "2, 0.98, 0.999",
        "30, 0, 0"
    })
    void derivativesKeepTenDigitsHoweverSmall(double nu, double top, double child) {
        TreeGenerator generator = generator(nu, top, child, 1, 2);
        RandomGenerator random = new SplittableRandom(1);
        for (double spread : new double[] {0.1, 1, 3, 10}) {
            double[] logX = random.doubles(3, -spread, spread).toArray();
            double[] logs = generator
                    .quadrature()
                    .integrate(TreeProbabilities.Marks.DENSITIES, new int[] {0, 1, 2}, logX, new double[3])
                    .orElseThrow();
            double[] closed = generator.logPartials(logX, new int[] {0, 1, 2});
            for (int set = 1; set < 8; set++) {
                double expected = closed[set]
                        + BitSet.valueOf(new long[] {set}).stream()
                                .mapToDouble(j -> logX[j])
                                .sum();
                assertThat(logs[set])
                        .as("subset %d at %s", set, Arrays.toString(logX))
                        .isCloseTo(expected, within(1e-10 * Math.max(1, Math.abs(expected))));
            }
        }
    }

    /** The masses of the points that reach either of two variables, or both, add up to the change in ℓ. */
    @ParameterizedTest
    @CsvSource({"0, 2, 0.5, 3", "0, 1, 0.2, 300", "3.5, 0.2, 0.7, 3", "0.3, 0.5, 0.9, 40", "200, 0.9, 0.95, 10"})
    void massesAddUpToTheChangeInTheStdf(double nu, double top, double child, int size) {
        TreeGenerator generator = generator(nu, top, child, size, size);
        double[] near = new SplittableRandom(2).doubles(2L * size, 0.3, 0.5).toArray();
        near[0] = 0;
        double[] far = near.clone();
        double[] logLength = new double[2 * size];
        Arrays.fill(logLength, Double.NEGATIVE_INFINITY);
        int[] variables = {0, size};
        for (int j : variables) {
            far[j] = 1;
            logLength[j] = Math.log(1 - near[j]);
        }
        double[] masses = generator
                .logMasses(Arrays.stream(near).map(Math::log).toArray(), logLength, variables)
                .orElseThrow();
        double value = generator.value(far, null);
        assertThat(generator.value(near, null)
                        + Arrays.stream(masses, 1, 4).map(Math::exp).sum())
                .isCloseTo(value, within(1e-12 * value));
    }
}
