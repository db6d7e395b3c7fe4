package org.archimax.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProbabilitiesTest {
    @ParameterizedTest
    @ValueSource(doubles = {1.2, 4.5, 60, Double.POSITIVE_INFINITY})
    void bivariateProbabilitiesMatchConditioningAlsoInTheTails(double nu) {
        Student law = new Student(nu);
        Student next = new Student(nu + 1);
        for (double[] at : new double[][] {
            {0, 0, 0.3}, {1, -0.5, -0.8}, {-2, -2, 0.99}, {-6, -7, -0.5}, {3, 3.1, 0.2}, {-9, 4, 0.6}, {0.7, -0.7, 0.1}
        }) {
            double rho = at[2];
            DoubleUnaryOperator conditional = z -> law.logDensity(z)
                    + next.logCdf((at[1] - rho * z)
                            / Math.sqrt((1 - rho * rho) * (law.isNormal() ? 1 : (nu + z * z) / (nu + 1))));
            double top = conditional.applyAsDouble(at[0]);
            // Simpson's rule in s for z = h − sinh(s).
            double sum = IntStream.rangeClosed(0, 30_000)
                    .mapToDouble(i -> (i == 0 ? 1 : 2 + 2 * (i % 2))
                            * Math.cosh(i * 1e-3)
                            * Math.exp(conditional.applyAsDouble(at[0] - Math.sinh(i * 1e-3)) - top))
                    .sum();
            assertThat(Plackett.logCdf(nu, at[0], at[1], rho))
                    .as(Arrays.toString(at))
                    .isCloseTo(top + Math.log(sum * 1e-3 / 3), within(1e-8));
        }
    }

    @Test
    void logCdfContinuesPastUnderflow() {
        assertThat(Student.NORMAL.logCdf(-40)).isCloseTo(-804.6084420137538, within(1e-10));
        assertThat(new Student(1).logCdf(-1e300)).isCloseTo(-Math.log(Math.PI * 1e300), within(1e-10));
    }

    @Test
    void theGeneralChainRuleAgreesWithThatOfAPower() {
        int degree = 120;
        double[] logT = {0.3};
        try (Scratch scratch = Scratch.open()) {
            LogPolynomial weights = new LogPolynomial(degree - 1, new double[][] {{0.5}, {-1}}, 1);
            double[][] derivatives = new double[degree][1];
            double logFalling = 0;
            for (int j = 1; j <= degree; j++) {
                logFalling += Math.log(Math.abs(0.4 - (j - 1)));
                derivatives[j - 1][0] = logFalling + (0.4 - j) * logT[0];
            }
            double[][] general = weights.through(derivatives, scratch).terms();
            double[][] special = weights.throughPower(0.4, ChainRuleTable.power(0.4), logT, scratch)
                    .terms();
            IntStream.range(0, degree).forEach(k -> assertThat(general[k][0]).isCloseTo(special[k][0], within(1e-10)));
        }
    }
}
