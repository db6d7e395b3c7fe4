package org.archimax.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BoxProbabilityTest {
    private static final double FAR = Double.POSITIVE_INFINITY;

    private static double[][] equal(int size, double rho) {
        return Matrices.of(size, (a, b) -> a == b ? 1 : rho);
    }

    /** The log of one box's probability, and its relative error. */
    private static double[] exact(double nu, double[] low, double[] high, double[][] correlations, double tolerance) {
        double[] log = new double[1];
        double[] error = new double[1];
        BoxProbability.logExact(
                nu,
                Vectors.columns(low.length, j -> new double[] {low[j]}),
                Vectors.columns(low.length, j -> new double[] {high[j]}),
                correlations,
                tolerance,
                log,
                error,
                1);
        return new double[] {log[0], error[0]};
    }

    /** The limits have tail probabilities down to 1e-87, and a third of the correlations are very near ±1. */
    @ParameterizedTest
    @ValueSource(doubles = {0.3, 1.2, 4.5, 60, Double.POSITIVE_INFINITY})
    void randomOrthantsOfTwoVariablesAgreeWithPlackettsIdentity(double nu) {
        SplittableRandom random = new SplittableRandom(1);
        int compared = 0;
        for (int i = 0; i < 1000; i++) {
            double rho = Math.tanh(random.nextDouble(-1, 1) * (i % 3 == 0 ? 9 : 2));
            double[] x = random.doubles(2, -12, Math.log(Math.min(200, 60 * nu)))
                    .map(log -> -Math.exp(log))
                    .toArray();
            StudentTables.of(nu).quantiles(x, x, 2);
            double truth = Plackett.logCdf(nu, x[0], x[1], rho);
            if (truth > -700) {
                double[] found = exact(nu, new double[] {-FAR, -FAR}, x, equal(2, rho), 1e-9);
                assertThat(found[1]).isLessThan(1e-6);
                assertThat(found[0])
                        .as("%s with the correlation %s", Arrays.toString(x), rho)
                        .isCloseTo(truth, within(5e-9 + found[1]));
                compared++;
            }
        }
        assertThat(compared).isGreaterThan(800);
    }

    /** Each box is the orthant below (h, k), with neither, one or both variables mirrored. */
    @ParameterizedTest
    @ValueSource(doubles = {1.2, 4.5, 60, Double.POSITIVE_INFINITY})
    void aLooseToleranceKeepsThreeDigitsAlsoInTheTails(double nu) {
        for (double[] at : new double[][] {
            {0, 0, 0.3}, {1, -0.5, -0.8}, {-2, -2, 0.99}, {-6, -7, -0.5}, {3, 3.1, 0.2}, {-9, 4, 0.6}, {0.7, -0.7, 0.1}
        }) {
            double[] truth = {Plackett.logCdf(nu, at[0], at[1], at[2]), 0};
            assertThat(exact(nu, new double[] {-FAR, -FAR}, new double[] {at[0], at[1]}, equal(2, at[2]), 2e-4))
                    .containsExactly(truth, within(1e-3));
            assertThat(exact(nu, new double[] {-at[0], -FAR}, new double[] {FAR, at[1]}, equal(2, -at[2]), 2e-4))
                    .containsExactly(truth, within(1e-3));
            assertThat(exact(nu, new double[] {-at[0], -at[1]}, new double[] {FAR, FAR}, equal(2, at[2]), 2e-4))
                    .containsExactly(truth, within(1e-3));
        }
    }

    /** The orthant of three variables has the probability 1/8 + Σ asin ρ / 4π, for t as for the normal law. */
    @ParameterizedTest
    @CsvSource({"3, 0.3, -0.5, 0.2", "Infinity, 0.999, 0.99, 0.992", "0.5, -0.95, 0.6, -0.5", "Infinity, 1, 0.4, 0.4"})
    void threeVariablesGiveTheKnownOrthant(double nu, double a, double b, double c) {
        double[] found = exact(
                nu,
                new double[] {-FAR, -FAR, -FAR},
                new double[3],
                new double[][] {{1, a, b}, {a, 1, c}, {b, c, 1}},
                1e-9);
        assertThat(found)
                .containsExactly(
                        new double[] {Math.log(0.125 + (Math.asin(a) + Math.asin(b) + Math.asin(c)) / (4 * Math.PI)), 0
                        },
                        within(2e-9));
    }

    /** With all correlations one half, the orthant has the probability 1 / (d + 1). */
    @ParameterizedTest
    @ValueSource(doubles = {1.1, 4.5, 1e7, Double.POSITIVE_INFINITY})
    void manyVariablesGiveTheKnownOrthant(double nu) {
        int d = 7;
        double log = BoxProbability.logEstimate(
                nu, Vectors.of(d, j -> -FAR), new double[d], equal(d, 0.5), 1 << 16, new SplittableRandom(1));
        assertThat(Math.exp(log)).isCloseTo(1.0 / (d + 1), within(1e-4));
    }

    @ParameterizedTest
    @ValueSource(doubles = {2, Double.POSITIVE_INFINITY})
    void theTwoMethodsAgreeOnABoxFarInTheTail(double nu) {
        double[] low = {8, 7, 9};
        double[] high = {FAR, 10, 9.5};
        double estimate = BoxProbability.logEstimate(nu, low, high, equal(3, 0.4), 1 << 14, new SplittableRandom(1));
        assertThat(estimate).isCloseTo(exact(nu, low, high, equal(3, 0.4), 1e-9)[0], within(2e-3));
    }
}
