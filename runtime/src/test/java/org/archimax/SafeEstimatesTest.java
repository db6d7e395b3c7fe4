package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.HeldOutScore;
import org.archimax.fit.MarginMethod;
import org.archimax.fit.Observations;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;
import org.archimax.risk.RiskOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Estimates on ordinary but awkward data, and the warnings that go with them. Each warning is tested from both sides.
 */
class SafeEstimatesTest {
    private static Copula law(String margin) {
        return Fixtures.copula("variables: [a], margins: {a: {family: " + margin + "}}");
    }

    private static double[] draws(String margin, int rows, long seed) {
        return Fixtures.columns(law(margin), rows, seed)[0];
    }

    private static FitResult fit(double[] column, FitOptions options) {
        return Fixtures.ARCHIMAX.fit(Observations.ofColumns(List.of("a"), new double[][] {column}), options);
    }

    private static FitOptions margins(String family) {
        return FitOptions.defaults().withMargins(family);
    }

    private static void assertCovered(List<FittedParameter> parameters, double... truth) {
        for (int k = 0; k < truth.length; k++) {
            FittedParameter one = parameters.get(k);
            double slack = (one.upper() - one.lower()) / 2;
            assertThat(truth[k]).as("%s", one).isBetween(one.lower() - slack, one.upper() + slack);
            assertThat(slack).as("%s", one).isLessThan(0.5 * Math.abs(truth[k]) + 0.1);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        pearson3     | mean: 100, sd: 50, skew: 3            | 100 | 50  | 3
        log-pearson3 | mean: 2, sd: 0.3, skew: -0.8          | 2   | 0.3 | -0.8
        gev          | location: 30, scale: 4, shape: 0.2    | 30  | 4   | 0.2
        gpd          | location: 5, scale: 2, shape: -0.3    | 5   | 2   | -0.3
        """)
    void bothMethodsRecoverTheFrequencyFamilies(
            String family, String parameters, double first, double second, double third) {
        double[] x = draws(family + ", " + parameters, 1500, 1);
        for (MarginMethod method : MarginMethod.values()) {
            assertCovered(fit(x, margins(family).withMarginMethod(method)).marginParameters(), first, second, third);
        }
    }

    @Test
    void aShortTiedRecordGetsAModestShape() {
        double[] gusts = {30, 30, 30, 30, 30, 30, 30, 31, 31, 32, 32, 33, 33, 34, 35, 35, 36, 38, 39, 41};
        assertThat(Fixtures.ARCHIMAX.copula(fit(gusts, margins("gev")).model()).quantile("a", 0.99))
                .isBetween(39.0, 70.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"gamma", "exponential", "gpd", "weibull"})
    void aMinimumGetsAnAtomUnderAnyFamily(String family) {
        String rain = "exponential, rate: 0.1, minimum: 0, atom: 0.6";
        FitResult fit = fit(
                draws(rain, 2000, 2),
                FitOptions.defaults().withMargin("a", Margin.of(family).with("minimum", 0)));
        Copula fitted = Fixtures.ARCHIMAX.copula(Model.parse(fit.model().toYaml()));
        assertThat(fitted.inDataUnits().cdf(0).value()).isCloseTo(0.6, within(0.04));
        assertThat(fitted.quantile("a", 0.99)).isCloseTo(10 * Math.log(40), withinPercentage(15));
        assertThat(fit.warnings()).noneMatch(warning -> warning.contains("minimum"));
    }

    /** With such a shape or mean, the law is normal up to a skewness of 2e-6 or less. */
    @ParameterizedTest
    @ValueSource(strings = {"gamma, shape: 1e12, scale: 1", "poisson, mean: 1e12"})
    void hugeParametersGiveTheNormalLimit(String margin) {
        assertThat(law(margin).inDataUnits().cdf(1e12 + 1e6).value()).isCloseTo(0.8413447, within(1e-6));
        assertThat(StatUtils.mean(draws(margin, 2000, 1))).isCloseTo(1e12, within(1e5));
    }

    @Test
    void aTailThatEndsByChanceIsDoubtedAndCanBeRuledOut() {
        String ends = "ends at";
        int doubted = 0;
        for (int seed = 0; seed < 40; seed++) {
            double[] x = draws("gev, location: 0, scale: 1, shape: -0.25", 25, seed);
            FitResult fit = fit(x, margins("gev"));
            if (fit.warnings().stream().anyMatch(warning -> warning.contains(ends))) {
                doubted++;
                RiskOptions risk = RiskOptions.of(20_000, 1);
                Copula saved = Fixtures.ARCHIMAX.copula(Model.parse(fit.model().toYaml()));
                assertThat(saved.risk(risk).warnings()).anyMatch(warning -> warning.contains(ends));
                assertThat(saved.risk(risk.withLowerTail()).warnings()).noneMatch(warning -> warning.contains(ends));
                FitResult unbounded = fit(x, margins("gev").withUnboundedTails(true));
                assertThat(unbounded.marginParameters().get(2).estimate()).isNotNegative();
                assertThat(unbounded.warnings()).noneMatch(warning -> warning.contains(ends));
            }
        }
        assertThat(doubted).isPositive();
        assertThat(fit(draws("gev, location: 0, scale: 1, shape: -0.4", 1000, 1), margins("gev"))
                        .warnings())
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        gev, location: 30, scale: 4, shape: 0.1 | gev           | 60
        t, location: 0, scale: 1, nu: 4         | empirical-gpd | 1000
        lognormal, mu: 0, sigma: 1              | lognormal     | 300
        """)
    void cleanDataRarelyGetAWarning(String margin, String family, int rows) {
        assertThat(IntStream.range(0, 30)
                        .filter(seed -> !fit(draws(margin, rows, seed), margins(family))
                                .warnings()
                                .isEmpty())
                        .count())
                .isLessThanOrEqualTo(3);
    }

    @Test
    void aWrongValueIsNamedWithItsRow() {
        double[] x = draws("t, location: 0, scale: 1, nu: 6", 1000, 1);
        x[20] = -150;
        assertThat(fit(x, margins("empirical-gpd")).warnings())
                .anyMatch(warning -> warning.contains("rests on -150") && warning.contains("21"));
    }

    @Test
    void aTrendInAnnualMaximaIsNamed() {
        double[] x = draws("gev, location: 30, scale: 4, shape: 0.1", 60, 1);
        assertThat(fit(Vectors.of(60, year -> x[year] + 0.15 * year), margins("gev"))
                        .warnings())
                .anyMatch(warning -> warning.contains("trend"));
    }

    private static FitResult fit(String truth, int rows, long seed, FitOptions options) {
        Copula copula = Fixtures.copula(truth);
        return Fixtures.ARCHIMAX.fit(
                Observations.ofRows(copula.variables(), copula.sample(rows, seed)), options.withMargins("uniform"));
    }

    private static FitOptions template(String yaml) {
        return FitOptions.defaults().withTemplate(Model.parse("{" + yaml + "}"));
    }

    @Test
    void theIntervalOfNuReachesInfinityOnGaussianData() {
        FittedParameter nu = fit(
                        "variables: 3, stdf: {family: gaussian, correlation: 0.5}",
                        1500,
                        1,
                        template("stdf: {family: t}"))
                .parameters()
                .get(0);
        assertThat(nu.lower()).isBetween(8.0, 200.0);
        assertThat(nu.upper()).isInfinite();
    }

    @Test
    void theCovarianceHoldsTheSquaredErrorsAndTheTradeOffOfTwoParameters() {
        FitResult fit = fit(
                "variables: 2, frailty: {family: bb1, theta: 0.8, delta: 1.5}",
                1000,
                1,
                template("frailty: {family: bb1}"));
        for (int k = 0; k < 2; k++) {
            assertThat(Math.sqrt(fit.covariance().get(k).get(k)))
                    .isCloseTo(fit.parameters().get(k).standardError().orElseThrow(), within(1e-12));
        }
        assertThat(fit.covariance().get(0).get(1))
                .isNegative()
                .isEqualTo(fit.covariance().get(1).get(0));
    }

    @Test
    void aWrongTemplateIsBehindItsRivalOnHeldOutRows() {
        FitOptions options =
                template("frailty: {family: gumbel}").withRival("clayton", Model.parse("frailty: {family: clayton}"));
        Estimate lead = fit("variables: 3, frailty: {family: clayton, tau: 0.4}", 500, 1, options).heldOut().stream()
                .filter(score -> score.model().equals("clayton"))
                .findAny()
                .flatMap(HeldOutScore::lead)
                .orElseThrow();
        assertThat(lead.value() / lead.standardError()).isLessThan(-4);
    }

    @Test
    void aNearDuplicateLeavesTheOtherPairsAlone() {
        Copula truth = Fixtures.copula("variables: [a, b, c], stdf: {family: gaussian, correlation: 0.5}");
        double[][] u = Fixtures.columns(truth, 400, 1);
        RandomGenerator random = new SplittableRandom(1);
        double[] twin = Vectors.map(u[0], x -> x + 1e-4 * random.nextGaussian());
        FitOptions options = template("stdf: {family: t, correlation: free}");
        FitResult fit = Fixtures.ARCHIMAX.fit(
                Observations.ofColumns(List.of("a", "b", "c", "k"), new double[][] {u[0], u[1], u[2], twin}), options);
        assertThat(fit.warnings()).anyMatch(warning -> warning.contains("'a' and 'k' are near duplicates"));
        assertThat(Fixtures.ARCHIMAX
                        .copula(fit.model())
                        .dependence("b", "c")
                        .kendallTau()
                        .value())
                .isCloseTo(1.0 / 3, within(0.07));
        assertThat(fit.parameters().get(0).estimate()).as("nu").isGreaterThan(5);
        assertThat(Fixtures.ARCHIMAX
                        .fit(Observations.ofColumns(truth.variables(), u), options)
                        .warnings())
                .noneMatch(warning -> warning.contains("duplicates"));
    }

    @Test
    void aSearchDoesNotStopOnTheFlatGroundNearIndependence() {
        FitResult fit = fit(
                "variables: 2, stdf: {family: negative-logistic, theta: 0.3}",
                8000,
                1,
                template("stdf: {family: negative-logistic}").withUpperTail(0.95));
        assertCovered(fit.parameters(), 0.3);
    }
}
