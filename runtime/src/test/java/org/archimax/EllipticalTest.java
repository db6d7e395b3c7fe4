package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.fit.Observations;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Quadrature;
import org.archimax.numerics.Student;
import org.archimax.result.Estimate;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Gaussian and t blocks, alone and under frailties, against identities and against their own samples. */
class EllipticalTest {
    private static final String T_BLOCK =
            "stdf: {family: t, nu: 3.5, correlation: [[1, -0.3, 0.5, 0.1], [-0.3, 1, 0.2, 0.3], [0.5, 0.2, 1, 0.4], [0.1, 0.3, 0.4, 1]]}";

    private static void assertSameLog(Estimate found, Estimate truth, Object what) {
        assertThat(found.value())
                .as("%s: %s", what, found)
                .isCloseTo(
                        truth.value(), within(5 * found.standardError() + 2e-8 * Math.max(1, Math.abs(truth.value()))));
    }

    /** With no correlation the model is Archimedean, whose closed form shares no code with the quadrature. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "clayton, theta: 1e-5",
                "clayton, theta: 0.3",
                "clayton, theta: 300",
                "gumbel, theta: 1.0001",
                "gumbel, theta: 1.02",
                "gumbel, theta: 1.6",
                "gumbel, theta: 40",
                "frank, theta: 0.01",
                "frank, theta: 4",
                "frank, theta: 60",
                "joe, theta: 1.01",
                "joe, theta: 3",
                "amh, theta: 0.97",
                "clayton, theta: 0.5, power: 1.5",
                "frank, theta: 3, power: 1.1",
                "bb1, theta: 0.5, delta: 1.3",
                "bb6, theta: 1.5, delta: 1.5",
                "bb7, theta: 1.5, delta: 0.8",
                "bb8, theta: 3, delta: 0.8",
                "bb9, theta: 2, delta: 3"
            })
    void anUncorrelatedBlockLeavesTheArchimedeanCopula(String generator) {
        for (int d : new int[] {3, 40}) {
            String frailty = "variables: " + d + ", frailty: {family: " + generator + "}";
            Copula plain = Fixtures.copula(frailty);
            Copula block = Fixtures.copula(frailty + ", stdf: {family: gaussian, correlation: 0}");
            assertThat(block.method(Operation.DENSITY).kind()).isEqualTo(Method.Kind.EXACT);
            List<double[]> points = new ArrayList<>(List.of(plain.sample(4, 1)));
            DoubleStream.of(1e-12, 0.02, 0.99, 1 - 1e-9).forEach(u -> points.add(Fixtures.filled(d, u)));
            for (double[] point : points) {
                Estimate found = block.logDensity(point);
                assertThat(found.standardError()).isLessThan(1e-6);
                assertSameLog(found, plain.logDensity(point), Arrays.toString(point));
                for (DoubleFunction<Cell> kind : List.<DoubleFunction<Cell>>of(Cell::atMost, Cell::above)) {
                    Cell[] row = IntStream.range(0, d)
                            .mapToObj(j -> j < 2 ? kind.apply(point[j]) : j == 2 ? Cell.of(point[j]) : Cell.missing())
                            .toArray(Cell[]::new);
                    assertSameLog(block.logLikelihood(row), plain.logLikelihood(row), Arrays.toString(row));
                }
            }
        }
    }

    /**
     * On the diagonal of a wide t block the integrand has up to three peaks, far apart. The truth is a fine sum over a
     * unit exponential frailty, with the explicit quantile of ν = 2.
     */
    @ParameterizedTest
    @CsvSource({"30, 0", "80, 0", "200, 0", "80, 0.3"})
    void everyPeakOfTheFrailtyCountsOnTheDiagonal(int d, double rho) {
        Copula copula = Fixtures.copula("variables: " + d
                + ", frailty: {family: clayton, theta: 1}, stdf: {family: t, nu: 2, correlation: " + rho + "}");
        double spread = 1 + (d - 1) * rho;
        double logConstant = Gamma.logGamma(1 + d / 2.0)
                - d / 2.0 * Math.log(2 * Math.PI)
                - (Math.log(spread) + (d - 1) * Math.log1p(-rho)) / 2;
        double step = 1e-3;
        for (double u : new double[] {1e-9, 1e-4, 0.002, 0.01, 0.1, 0.5, 0.9, 0.999, 1 - 1e-6}) {
            double truth = Double.NEGATIVE_INFINITY;
            for (double logE = -50; logE < 6.4; logE += step) {
                double e = Math.exp(logE);
                double v = e * u / (1 - u);
                double square = Math.pow(2 * Math.exp(-e) - 1, 2) / (-2 * Math.exp(-e) * Math.expm1(-e));
                double logBlock = logConstant - (1 + d / 2.0) * Math.log1p(d * square / spread / 2);
                double logJacobian = Math.log(v) - e + 1.5 * Math.log(2 + square) - 2 * Math.log(u);
                truth = LogScale.add(truth, Math.log(v * step) - v + logBlock + d * logJacobian);
            }
            assertThat(copula.logDensity(Fixtures.filled(d, u)).value())
                    .as("u = %s", u)
                    .isCloseTo(truth, within(1e-6));
        }
    }

    /**
     * The orthant of three normal or t variables has the probability 1/8 + Σ asin(ρ) / (4π), and that of d with ρ = 1/2
     * has 1 / (d + 1).
     */
    @ParameterizedTest
    @ValueSource(strings = {"gaussian", "t, nu: 0.3", "t, nu: 6", "t, nu: 1e7"})
    void orthantsHaveTheirKnownProbabilities(String family) {
        Estimate three = Fixtures.copula("variables: 3, stdf: {family: " + family
                        + ", correlation: [[1, 0.995, -0.4], [0.995, 1, -0.35], [-0.4, -0.35, 1]]}")
                .cdf(0.5, 0.5, 0.5);
        assertThat(three.isExact()).isTrue();
        assertThat(three.value())
                .isCloseTo(
                        0.125 + (Math.asin(0.995) + Math.asin(-0.4) + Math.asin(-0.35)) / (4 * Math.PI), within(1e-10));
        Estimate many = Fixtures.copula("variables: 15, stdf: {family: " + family + ", correlation: 0.5}")
                .withAccuracy(6e-3)
                .survival(Fixtures.filled(15, 0.5));
        assertThat(many.standardError()).isBetween(1e-12, 4e-4);
        Fixtures.assertWithinError(many, 1 / 16.0, 0);
    }

    /** Given their common factor, equally correlated normal variables are independent, so the truth is one integral. */
    @ParameterizedTest
    @CsvSource({"2, 1e-200", "3, 1e-30", "5, 1e-12", "30, 1e-6"})
    void smallTailsKeepTheirRelativeAccuracy(int d, double u) {
        double x = Student.normalQuantile(u);
        double truth = Math.exp(Quadrature.logUnimodal(
                z -> Student.NORMAL.logDensity(z)
                        + d * Student.NORMAL.logCdf((x - Math.sqrt(0.4) * z) / Math.sqrt(0.6)),
                -60,
                0,
                Double.POSITIVE_INFINITY));
        Estimate found = Fixtures.copula("variables: " + d + ", stdf: {family: gaussian, correlation: 0.4}")
                .cdf(Fixtures.filled(d, u));
        assertThat(found.standardError()).isLessThan(2e-3 * truth);
        Fixtures.assertWithinError(found, truth, 1e-8 * truth);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.1, 0.7, 4})
    void theFarTailOfATCopulaIsItsTailCoefficient(double nu) {
        Copula copula = Fixtures.copula("variables: 2, stdf: {family: t, nu: " + nu + ", correlation: 0.3}");
        double lambda = copula.dependence("u1", "u2").lowerTail().value();
        assertThat(copula.cdf(1e-250, 1e-250).value() / 1e-250).isCloseTo(lambda, within(1e-7));
        assertThat(2 - copula.stdf(1, 1).value()).isCloseTo(lambda, within(1e-10));
        assertThat(copula.logDensity(1e-250, 2e-250).value()
                        - copula.logDensity(1e-40, 2e-40).value())
                .isCloseTo(210 * Math.log(10), within(1e-7));
        assertThat(copula.method(Operation.STDF).description()).contains("extreme-value limit");
        assertThat(copula.isArchimax()).isFalse();
    }

    @Test
    void aTreeAgreesWithItsMatrix() {
        Copula tree = Fixtures.copula(
                "variables: 4, stdf: {family: t, nu: 5, correlation: 0.2, children: [{correlation: 0.7, variables: [u2, u4]}]}");
        Copula matrix = Fixtures.copula(
                "variables: 4, stdf: {family: t, nu: 5, correlation: [[1, 0.2, 0.2, 0.2], [0.2, 1, 0.2, 0.7], [0.2, 0.2, 1, 0.2], [0.2, 0.7, 0.2, 1]]}");
        for (double[] point : tree.sample(5, 1)) {
            assertSameLog(tree.logDensity(point), matrix.logDensity(point), Arrays.toString(point));
        }
        assertThat(Fixtures.copula(
                                "variables: 5000, frailty: {family: gumbel, theta: 1.5}, stdf: {family: t, nu: 5, correlation: 0.3}")
                        .logDensity(Fixtures.filled(5000, 0.3))
                        .isExact())
                .isTrue();
    }

    /** Each model takes another route: one frailty, a crossed tree, independent parts, and max-stable neighbours. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "frailty: {family: joe, theta: 1.6}, flip: [u2], " + T_BLOCK,
                "frailty: {family: clayton, theta: 0.5, children: [{theta: 2, variables: [u1, u2]}]}, " + T_BLOCK,
                "frailty: {family: frank, theta: 1, children: [{theta: 4, variables: [u1, u2]}, {theta: 3, variables: [u3, u4]}]}, stdf: {family: independence, children: [{family: gaussian, correlation: -0.6, variables: [u2, u1]}]}",
                "frailty: {family: independence, children: [{family: gumbel, theta: 1.5, variables: [u1, u3]}, {family: clayton, theta: 1, variables: [u2, u4]}]}, stdf: {family: independence, children: [{family: t, nu: 2, correlation: 0.4, variables: [u3, u1]}]}",
                "frailty: {family: clayton, theta: 1}, stdf: {family: independence, children: [{family: gaussian, correlation: -0.5, variables: [u1, u4]}, {family: logistic, alpha: 0.5, variables: [u2, u3]}]}",
                "stdf: {family: independence, children: [{family: t, nu: 3, correlation: 0.5, variables: [u1, u4]}, {family: husler-reiss, variogram: 1, variables: [u2, u3]}]}"
            })
    @Tag("long-fits")
    void samplesFollowTheProbabilitiesWithAndWithoutConditions(String model) {
        Copula copula = Fixtures.copula("variables: 4, " + model).withAccuracy(6e-3);
        double[] point = {0.6, 0.45, 0.7, 0.55};
        double[][] columns = Fixtures.columns(copula, 100_000, 1);
        Arrays.stream(columns).forEach(Fixtures::assertUniform);
        Fixtures.assertShare(columns, point, false, copula.cdf(point));
        Fixtures.assertShare(columns, point, true, copula.survival(point));
        for (String[] conditions :
                new String[][] {{"u1=0.9", "u2=0.7"}, {"u1=0.2", "u4>0.95"}, {"u1>0.8", "u4=0.3..0.6"}}) {
            Scenarios given = copula.given(conditions);
            assertThat(given.method().kind()).isEqualTo(Method.Kind.EXACT);
            double[][] rows = new double[4][20_000];
            given.sampleInto(rows, 0, 1);
            double[] at = {0.95, 0.75, 0.5, 0.98};
            Fixtures.assertShare(rows, at, false, given.cdf(new double[][] {at}).get(0));
        }
    }

    @Test
    void aNarrowIntervalIsItsDensityTimesItsWidth() {
        Copula copula = Fixtures.copula("variables: 4, frailty: {family: gumbel, theta: 1.4}, " + T_BLOCK);
        for (double half : new double[] {1e-5, 0x1p-40}) {
            assertThat(copula.logLikelihood(
                                    Cell.of(0.2), Cell.between(0.5 - half, 0.5 + half), Cell.of(0.7), Cell.of(0.9))
                            .value())
                    .isCloseTo(copula.logDensity(0.2, 0.5, 0.7, 0.9).value() + Math.log(2 * half), within(1e-8));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "clayton, theta: 0.7 | gaussian, correlation: -0.4",
                "gumbel, theta: 1.8 | t, nu: 3, correlation: 0.3",
                "frank, theta: 3 | t, nu: 3, correlation: 0.3"
            })
    void tailCoefficientsAreTheLimitsOfTheTails(String generator, String block) {
        String model = "variables: 2, frailty: {family: " + generator + "}, stdf: {family: " + block + "}";
        for (String flips : List.of("", ", flip: [u1, u2]", ", flip: [u1]")) {
            Copula copula = Fixtures.copula(model + flips);
            Fixtures.assertWithinError(
                    copula.dependence("u1", "u2").lowerTail(),
                    copula.cdf(1e-100, 1e-100).value() / 1e-100,
                    1e-5);
        }
    }

    @Test
    void predictionsAndTheRosenblattTransformAgree() {
        Copula copula = Fixtures.copula("variables: 4, frailty: {family: clayton, theta: 0.8}, " + T_BLOCK);
        double quantile = copula.predict(
                        Observations.ofRows(copula.variables(), new double[][] {{0.2, 0.9, 0.4, Double.NaN}}), 0.8)
                .get(0)
                .quantiles()
                .get(0);
        assertThat(copula.rosenblatt(new double[][] {{0.2, 0.9, 0.4, quantile}}, 1)
                        .rows()[0][3])
                .isCloseTo(0.8, within(1e-8));
    }

    @Test
    void aSingularBlockHasACdfAndSamplesButNoDensity() {
        Copula copula = Fixtures.copula(
                "variables: 3, stdf: {family: t, nu: 4, correlation: [[1, 1, 0.3], [1, 1, 0.3], [0.3, 0.3, 1]]}");
        assertThat(copula.cdf(0.4, 0.7, 0.5).value())
                .isCloseTo(copula.marginal(List.of("u1", "u3")).cdf(0.4, 0.5).value(), within(1e-10));
        assertThat(copula.given("u1=0.3").sample(1, 1)[0][1]).isCloseTo(0.3, within(1e-9));
        assertThatThrownBy(() -> copula.density(0.4, 0.4, 0.5))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("no density")
                .hasMessageContaining("singular");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "gaussian, correlation: [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]] | positive semi-definite",
                "gaussian, correlation: -0.7 | positive semi-definite",
                "t, nu: 0, correlation: 0.5 | 'nu' is 0",
                "t, correlation: 0.5 | has no 'nu'"
            })
    void badInputGetsItsCause(String block, String message) {
        assertThatThrownBy(() -> Fixtures.copula("variables: 3, stdf: {family: " + block + "}"))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }
}
