package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.result.Dependence;
import org.archimax.result.Estimate;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EvaluationTest {
    private static final MathContext DIGITS = new MathContext(400);

    /** Clayton with θ = 1 is rational, so inclusion–exclusion can be done in 400 digits. */
    private static double claytonSurvival(int d, double u) {
        BigDecimal t = BigDecimal.ONE.divide(new BigDecimal(u), DIGITS).subtract(BigDecimal.ONE);
        BigDecimal sum = BigDecimal.ZERO;
        BigDecimal choose = BigDecimal.ONE;
        for (int k = 0; k <= d; k++) {
            sum = sum.add(choose.divide(BigDecimal.ONE.add(t.multiply(BigDecimal.valueOf(k))), DIGITS));
            choose = choose.multiply(BigDecimal.valueOf(k - d)).divide(BigDecimal.valueOf(k + 1), DIGITS);
        }
        return sum.doubleValue();
    }

    @ParameterizedTest
    @CsvSource({"2, 0.999999999", "5, 0.999999", "12, 0.99", "12, 0.6", "40, 0.9999", "40, 0.9"})
    void survivalKeepsItsDigitsWhereTheTailsAreIndependent(int d, double u) {
        Estimate survival = Fixtures.copula("variables: " + d + ", frailty: {family: clayton, theta: 1}")
                .survival(Fixtures.filled(d, u));
        assertThat(survival.value()).isCloseTo(claytonSurvival(d, u), withinPercentage(1e-7));
        assertThat(survival.isExact()).isTrue();
    }

    @Test
    void survivalKeepsItsDigitsWhereTheTailsAreDependent() {
        Copula flipped = Fixtures.copula("variables: 3, frailty: {family: gumbel, theta: 2}, flip: [u1, u2, u3]");
        assertThat(flipped.cdf(1e-100, 1e-100, 1e-100).value())
                .isCloseTo(1e-100 * (3 - 3 * Math.sqrt(2) + Math.sqrt(3)), withinPercentage(1e-8));
    }

    @ParameterizedTest
    @CsvSource({
        "clayton, 2, 1e-9",
        "clayton, 2, 0.999999999",
        "gumbel, 2, 0.999999999",
        "joe, 2, 0.999999999",
        "gumbel, 2, 1e-4",
        "frank, 3, 1e-9"
    })
    void integrationOverTheFrailtiesReachesTheFarTails(String family, double theta, double u) {
        String common =
                "variables: 3, stdf: {family: logistic, alpha: 0.6}, frailty: {family: " + family + ", theta: " + theta;
        Function<Copula, Estimate> tail = copula -> u < 0.5 ? copula.cdf(u, u, u) : copula.survival(u, u, u);
        double truth = tail.apply(Fixtures.copula(common + "}")).value();
        Estimate estimate = tail.apply(
                Fixtures.copula(common + ", children: [{theta: " + (theta + 1e-10) + ", variables: [u1, u2]}]}"));
        Fixtures.assertWithinError(estimate, truth, 1e-6 * truth);
        assertThat(estimate.standardError()).isLessThan(0.02 * truth);
    }

    /** Given U₁ at the very top, a tail-dependent U₂ is almost surely above one half. */
    @ParameterizedTest
    @ValueSource(strings = {"gumbel, theta: 2", "joe, theta: 3", "frank, theta: 1, power: 4"})
    void survivalKeepsItsDigitsWhenTheLevelsDiffer(String family) {
        Estimate survival = Fixtures.copula("variables: 3, frailty: {family: " + family + "}")
                .survival(1 - 0x1p-50, 0.5, 0.1);
        assertThat(survival.value()).isCloseTo(0x1p-50, withinPercentage(1e-7));
        assertThat(survival.isExact()).isTrue();
    }

    /** Here the rare event is a large child frailty under an ordinary root, which steering the root does not reach. */
    @Test
    @Tag("long-fits")
    void aMissedRareEventShowsInTheError() {
        String model =
                "variables: 3, frailty: {family: gumbel, theta: 1.001, children: [{theta: 3, variables: [u1, u2]}]}";
        double[] u = {1 - 1e-12, 1 - 1e-12, 0.5};
        Estimate crossed = Fixtures.copula(model + ", stdf: {family: logistic, alpha: 0.999999999}")
                .survival(u);
        Estimate closed = Fixtures.copula(model).survival(u);
        Fixtures.assertWithinError(crossed, closed.value(), 5 * closed.standardError());
    }

    @Test
    void theNestedFormulaIsNotUsedWhereItFails() {
        Estimate cdf = Fixtures.ARCHIMAX
                .copula(Model.read(Fixtures.ROOT.resolve("examples/models/nested-clayton-logistic.yaml")))
                .cdf(.3, .5, .7, .4, .6);
        assertThat(cdf.value()).isCloseTo(0.185, within(0.002));
        assertThat(cdf.standardError()).isPositive();
    }

    /** With a child a hair above its parent, the tree's long sums must give the flat model's value. */
    @ParameterizedTest
    @CsvSource({"clayton, 2", "gumbel, 2", "frank, 4", "joe, 2", "amh, 0.7"})
    void nestedDensitiesHoldAtAThousandVariables(String family, double theta) {
        Model flat = Model.builder()
                .variables(1000)
                .frailty(Node.of(family).with("theta", theta))
                .build();
        Node root = flat.frailty().orElseThrow();
        Node inner = Node.child()
                .with("theta", theta + 2e-15)
                .withVariables(flat.variables().subList(0, 300));
        Node outer = Node.child()
                .with("theta", theta + 1e-15)
                .withVariables(flat.variables().subList(300, 500))
                .withChildren(inner);
        Copula copula = Fixtures.ARCHIMAX.copula(flat);
        double[] u = copula.sample(1, 3)[0];
        double nested = Fixtures.ARCHIMAX
                .copula(flat.toBuilder().frailty(root.withChildren(outer)).build())
                .logDensity(u)
                .value();
        assertThat(nested).isCloseTo(copula.logDensity(u).value(), within(1e-7));
    }

    @Test
    void aPointHasTheSameResultAloneAndInABatch() throws IOException {
        for (Path file : Fixtures.paperModels()) {
            Copula copula = Fixtures.ARCHIMAX.copula(Model.read(file)).withAccuracy(0.2);
            double[][] points = copula.sample(copula.method(Operation.DENSITY).kind() == Method.Kind.EXACT ? 50 : 2, 1);
            assertThat(copula.cdf(points).get(1)).isEqualTo(copula.cdf(points[1]));
            assertThat(copula.logDensity(points).get(1)).isEqualTo(copula.logDensity(points[1]));
        }
    }

    @Test
    void saysWhenThereIsNoDensity() {
        Map.of(
                        "variables: 3, stdf: {family: comonotone}", "no density",
                        "variables: 3, stdf: {family: schlather, correlation: 1}", "no density",
                        "variables: 3, stdf: {family: husler-reiss, variogram: [[0, 1, 4], [1, 0, 1], [4, 1, 0]]}",
                                "no density",
                        "variables: 13, stdf: {family: husler-reiss, variogram: 1}", "limit of 12")
                .forEach((model, message) -> {
                    Copula copula = Fixtures.copula(model);
                    assertThat(copula.method(Operation.DENSITY).kind()).isEqualTo(Method.Kind.UNAVAILABLE);
                    assertThatThrownBy(() -> copula.logDensity(
                                    Fixtures.filled(copula.variables().size(), 0.5)))
                            .isInstanceOf(InputException.class)
                            .hasMessageContaining(message);
                });
    }

    /**
     * For a large ν, extremal t tends to Hüsler–Reiss with Γ = 2ν(1 − ρ); the two share no formula for their limits.
     */
    @Test
    void theSubsetRecursionReachesTwelveVariables() {
        double[] u = new RandomModels(1).point(12);
        Estimate normal = Fixtures.copula("variables: 12, stdf: {family: husler-reiss, variogram: 2}")
                .withAccuracy(0.02)
                .logDensity(u);
        Estimate student = Fixtures.copula("variables: 12, stdf: {family: extremal-t, nu: 1e6, correlation: 0.999999}")
                .withAccuracy(0.02)
                .logDensity(u);
        Fixtures.assertWithinError(student, normal.value(), 5 * normal.standardError() + 1e-3);
        assertThat(student.standardError()).isLessThan(0.02);
    }

    @Test
    void refusesBadPointsAndGivesZeroDensityOnTheBoundary() {
        Copula copula = Fixtures.copula("variables: [a, b], frailty: {family: clayton, theta: 2}");
        assertThatThrownBy(() -> copula.cdf(new double[][] {{0.5, 0.5}, {0.5, 1.5}}))
                .hasMessageContaining("point 2, variable 'b'");
        assertThatThrownBy(() -> copula.density(Double.NaN, 0.5)).hasMessageContaining("point 1, variable 'a'");
        assertThatThrownBy(() -> copula.stdf(1)).hasMessageContaining("has 1 values");
        assertThat(copula.density(new double[][] {{0, 0.5}, {0.5, 1}})).containsOnly(Estimate.exact(0));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            frailty: {family: clayton, theta: 2}                                     | 0.5        | 0.682233833 | 0.707106781 | 0
            frailty: {family: clayton, theta: 2}, flip: [u1, u2]                     | 0.5        | 0.682233833 | 0           | 0.707106781
            frailty: {family: clayton, theta: 2}, flip: [u1]                         | -0.5       | -0.682233833| 0           | 0
            frailty: {family: gumbel, theta: 2}                                      | 0.5        | 0.682233833 | 0           | 0.585786438
            frailty: {family: clayton, theta: 1}                                     | 0.333333333| 0.478417604 | 0.5         | 0
            frailty: {family: gumbel, theta: 1.25}, stdf: {family: logistic, alpha: 0.625} | 0.5  | 0.682233833 | 0           | 0.585786438
            stdf: {family: comonotone}                                               | 1          | 1           | 1           | 1
            stdf: {family: schlather, correlation: 1}                                | 1          | 1           | 1           | 1
            stdf: {family: negative-logistic, theta: 1}                              | 0.418399152| 0.587436817 | 0           | 0.5
            """)
    void dependenceMeasuresMatchKnownValues(String model, double tau, double rho, double lower, double upper) {
        Dependence pair = Fixtures.copula("variables: 2, " + model).dependence("u1", "u2");
        assertThat(Stream.of(pair.kendallTau(), pair.spearmanRho(), pair.lowerTail(), pair.upperTail()))
                .allMatch(Estimate::isExact);
        assertThat(new double[] {
                    pair.kendallTau().value(),
                    pair.spearmanRho().value(),
                    pair.lowerTail().value(),
                    pair.upperTail().value()
                })
                .containsExactly(new double[] {tau, rho, lower, upper}, within(1e-6));
    }

    @Test
    void estimatedMeasuresMatchThoseOfTheEqualClosedForm() {
        String common = "variables: 3, stdf: {family: logistic, alpha: 0.6}, frailty: {family: clayton, theta: 2";
        Dependence exact = Fixtures.copula(common + "}").dependence("u1", "u3");
        Dependence estimated = Fixtures.copula(common + ", children: [{theta: 2.000000001, variables: [u1, u2]}]}")
                .dependence("u1", "u3");
        for (Function<Dependence, Estimate> measure : List.<Function<Dependence, Estimate>>of(
                Dependence::kendallTau, Dependence::spearmanRho, Dependence::lowerTail, Dependence::upperTail)) {
            Fixtures.assertWithinError(
                    measure.apply(estimated), measure.apply(exact).value(), 0);
            assertThat(measure.apply(estimated).standardError()).isStrictlyBetween(0.0, 0.02);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "normal, mean: 1, sd: 2", "lognormal, mu: 0, sigma: 0.5", "t, location: 1, scale: 2, nu: 3.5",
                        "gamma, shape: 0.4, scale: 3", "gamma, shape: 30, scale: 1",
                "exponential, rate: 2", "weibull, shape: 1.5, scale: 2", "pareto, scale: 2, shape: 3",
                        "gev, location: 1, scale: 2, shape: -0.2", "gpd, location: 0, scale: 2, shape: 0.3",
                "empirical-gpd, probabilities: [0.1, 0.5, 0.9], quantiles: [-1, 0, 3], scale: 1, shape: 0.2, lower-scale: 2, lower-shape: 0"
            })
    void marginsAgreeInSamplingCdfAndDensity(String margin) {
        Copula copula = Fixtures.copula("variables: [a], margins: {a: {family: " + margin + "}}");
        double[][] x = copula.sample(2000, 1);
        double[][] u = copula.uniform().sample(2000, 1);
        Distribution data = copula.inDataUnits();
        List<Estimate> back = data.cdf(x);
        IntStream.range(0, x.length)
                .forEach(i -> assertThat(back.get(i).value()).isCloseTo(u[i][0], within(1e-10)));
        double at = copula.quantile("a", 0.95);
        assertThat(data.density(at).value())
                .isCloseTo((data.cdf(at + 1e-5).value() - data.cdf(at - 1e-5).value()) / 2e-5, withinPercentage(1e-4));
    }
}
