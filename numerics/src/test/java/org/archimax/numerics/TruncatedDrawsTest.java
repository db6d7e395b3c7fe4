package org.archimax.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The samplers of truncated vectors and of log-concave laws, against their probabilities. */
class TruncatedDrawsTest {
    private static final int DRAWS = 20_000;

    @ParameterizedTest
    @CsvSource({
        "Infinity, 0.6, 1, 0.5",
        "Infinity, -0.7, -6, -9",
        "2, 0.6, 3, -0.5",
        "3.5, -0.5, -300, 40",
        "1e6, 0.9, -8, -7"
    })
    void aTruncatedPairHasItsCdf(double nu, double rho, double h, double k) {
        double[] second = {rho, Math.sqrt(1 - rho * rho)};
        TruncatedStudent law = new TruncatedStudent(nu, new double[][] {{1}, second}, new double[] {h, k});
        RandomGenerator random = new SplittableRandom(1);
        double[][] x = new double[2][DRAWS];
        double[] z = new double[3];
        for (int i = 0; i < DRAWS; i++) {
            double scale = law.draw(random, z);
            x[0][i] = scale * z[0];
            x[1][i] = scale * Cholesky.dot(second, z, 2);
        }
        double a = Arrays.stream(x[0]).sorted().toArray()[2 * DRAWS / 3];
        double b = Arrays.stream(x[1]).sorted().toArray()[2 * DRAWS / 3];
        double share = (double) IntStream.range(0, DRAWS)
                        .filter(i -> x[0][i] <= a && x[1][i] <= b)
                        .count()
                / DRAWS;
        assertThat(share)
                .isCloseTo(Math.exp(Plackett.logCdf(nu, a, b, rho) - Plackett.logCdf(nu, h, k, rho)), within(0.015));
    }

    @Test
    void theLogOfAnExponentialVariable() {
        LogConcave law = new LogConcave(y -> y - Math.exp(y), -3, 2);
        RandomGenerator random = new SplittableRandom(1);
        double[] draws = DoubleStream.generate(() -> law.draw(random))
                .limit(DRAWS)
                .sorted()
                .toArray();
        for (double p : new double[] {0.02, 0.3, 0.7, 0.98}) {
            assertThat(-Math.expm1(-Math.exp(draws[(int) (p * DRAWS)])))
                    .isCloseTo(p, within(4 * Math.sqrt(p * (1 - p) / DRAWS)));
        }
    }
}
