package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Map;
import java.util.stream.IntStream;
import org.archimax.fit.FitOptions;
import org.archimax.fit.Observations;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.numerics.Student;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;
import org.archimax.risk.Contour;
import org.archimax.risk.Importance;
import org.archimax.risk.Layer;
import org.archimax.risk.LayerRisk;
import org.archimax.risk.PortfolioRisk;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.TailRisk;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rare levels, allocation and portfolios, against closed forms. */
class CapitalTest {
    private static final double[][] COVARIANCE = {{1, 1, 0.6}, {1, 4, 1.2}, {0.6, 1.2, 9}};
    private static final double[] MEANS = {1, 2, 0};
    private static final Copula NORMAL = Fixtures.copula("""
            variables: [a, b, c],
            stdf: {family: gaussian, correlation: 0.2, children: [{name: Motor, correlation: 0.5, variables: [a, b]}]},
            margins: {a: {family: normal, mean: 1, sd: 1}, b: {family: normal, mean: 2, sd: 2}, c: {family: normal, mean: 0, sd: 3}}""");

    /**
     * The contribution of one variable, or with j = −1 the total, where a standard normal variable has the figure z.
     */
    private static double normal(double[] weights, int j, double z) {
        double sd = Math.sqrt(Vectors.sum(3, a -> weights[a] * Vectors.dot(COVARIANCE[a], weights)));
        return j < 0
                ? Vectors.dot(weights, MEANS) + sd * z
                : weights[j] * (MEANS[j] + Vectors.dot(COVARIANCE[j], weights) / sd * z);
    }

    private static double shortfall(double level) {
        return Math.exp(-Math.pow(Student.normalQuantile(level), 2) / 2) / Math.sqrt(2 * Math.PI) / (1 - level);
    }

    private static void assertNormal(TailRisk tail, double sign, double... weights) {
        double quantile = sign * Student.normalQuantile(tail.level());
        double shortfall = sign * shortfall(tail.level());
        Fixtures.assertWithinError(tail.valueAtRisk(), normal(weights, -1, quantile), 0);
        Fixtures.assertWithinError(tail.expectedShortfall(), normal(weights, -1, shortfall), 0);
        for (int j = 0; j < tail.variables().size(); j++) {
            Fixtures.assertWithinError(tail.variables().get(j).valueAtRisk(), normal(weights, j, quantile), 1e-9);
            Fixtures.assertWithinError(tail.variables().get(j).shortfall(), normal(weights, j, shortfall), 1e-9);
        }
    }

    @ParameterizedTest
    @CsvSource({"0.99, false", "0.9999, true", "0.99999, true"})
    void aNormalSumHasItsEulerContributionsAndStandAloneFigures(double level, boolean importance) {
        RiskReport report = NORMAL.risk(RiskOptions.of(200_000, 1).withLevels(level));
        TailRisk tail = report.levels().get(0);
        assertThat(report.importanceSampled()).isEqualTo(importance);
        assertThat(report.warnings()).isEmpty();
        assertNormal(tail, 1, 1, 1, 1);
        assertThat(tail.expectedShortfall().standardError()).isLessThan(0.1);
        assertThat(tail.variables().stream()
                        .mapToDouble(part -> part.valueAtRisk().value())
                        .sum())
                .isCloseTo(tail.valueAtRisk().value(), within(1e-9));
        assertThat(tail.sectors().get(0).name()).contains("Motor");
        assertNormal(tail.sectors().get(0).standAlone().orElseThrow(), 1, 1, 1, 0);
        Fixtures.assertWithinError(report.mean().orElseThrow(), 3, 0);
    }

    @Test
    void portfoliosShareTheRowsAndFollowTheSignsOfTheirWeights() {
        RiskOptions options = RiskOptions.of(100_000, 2)
                .withLevels(0.9999)
                .withLowerTail()
                .withPortfolio("pair", Map.of("a", 3.0, "b", -2.0))
                .withPortfolio("short", Map.of("c", -1.0));
        RiskReport report = NORMAL.risk(options);
        assertThat(report.portfolios()).extracting(PortfolioRisk::name).containsExactly("pair", "short");
        assertNormal(report.portfolios().get(0).report().levels().get(0), -1, 3, -2, 0);
        assertNormal(report.portfolios().get(1).report().levels().get(0), -1, 0, 0, -1);
        try (Archimax other = Archimax.builder().threads(3).build()) {
            assertThat(other.copula(NORMAL.model()).risk(options)).isEqualTo(report);
        }
    }

    @Test
    void aLayerFarOutGetsItsProbabilityFromWeightedRows() {
        double[] ones = {1, 1, 1};
        double attachment = normal(ones, -1, Student.normalQuantile(1 - 1e-5));
        LayerRisk layer = NORMAL.risk(RiskOptions.of(100_000, 3)
                        .withLevels(0.9999)
                        .withLayer(new Layer(Double.POSITIVE_INFINITY, attachment)))
                .layers()
                .get(0);
        Fixtures.assertWithinError(layer.reached(), 1e-5, 0);
        Fixtures.assertWithinError(
                layer.expectedLoss(), 1e-5 * (normal(ones, -1, shortfall(1 - 1e-5)) - attachment), 0);
        assertThat(layer.reached().standardError()).isLessThan(1e-6);
    }

    @Test
    void onlySomeWeightsGetAWarning() {
        RiskOptions two = RiskOptions.of(20_000, 1).withWeight("a", 1).withWeight("b", -1);
        assertThat(NORMAL.risk(two).warnings()).singleElement().asString().contains("c has none, so it weighs 1");
        assertThat(NORMAL.risk(two.withWeight("c", 0)).warnings()).isEmpty();
    }

    @Test
    void revaluationGivesTheLognormalFigures() {
        Copula returns = Fixtures.copula(
                "variables: [a], fitted: {rows: 100, log-returns: true}, margins: {a: {family: normal, mean: 0, sd: 0.3}}");
        RiskOptions options = RiskOptions.of(100_000, 1).withLowerTail().withWeight("a", 100);
        RiskReport money = returns.risk(options.withRevaluation());
        Fixtures.assertWithinError(
                money.levels().get(0).valueAtRisk(), 100 * Math.expm1(-0.3 * Student.normalQuantile(0.99)), 0);
        Fixtures.assertWithinError(money.mean().orElseThrow(), 100 * Math.expm1(0.045), 0);
        assertThat(money.warnings()).isEmpty();
        assertThat(returns.risk(options).warnings()).singleElement().asString().contains("log returns");
    }

    @Test
    void aStressTestGivesTheConditionalMeanFromPlainRows() {
        Scenarios stressed = NORMAL.given("a=3");
        RiskOptions options = RiskOptions.of(50_000, 1).withLevels(0.999);
        Fixtures.assertWithinError(stressed.risk(options).mean().orElseThrow(), 3 + 2 * (1 + 1 + 0.6), 0);
        assertThatThrownBy(() -> stressed.risk(options.withImportance(Importance.YES)))
                .hasMessageContaining("does not combine with conditions");
    }

    @Test
    void contributionsAtAnAtomAreThoseOfItsRows() {
        // The sum a + 2 b is 2 only if b alone defaults, and it exceeds 2 with the probability 0.01.
        Copula book = Fixtures.copula("variables: [a, b], margins: {a: &m {family: bernoulli, p: 0.1}, b: *m}");
        TailRisk tail = book.risk(RiskOptions.of(50_000, 1)
                        .withLevels(0.95)
                        .withWeight("a", 1)
                        .withWeight("b", 2))
                .levels()
                .get(0);
        assertThat(tail.valueAtRisk()).isEqualTo(Estimate.exact(2));
        assertThat(tail.variables())
                .extracting(part -> part.valueAtRisk().value())
                .containsExactly(0.0, 2.0);
        Fixtures.assertWithinError(tail.variables().get(0).shortfall(), 0.2, 0);
    }

    @Test
    void aContributionThatNoRowReachedHasAnError() {
        Model.Builder book = Model.parse("{variables: 300, stdf: {family: gaussian, correlation: 0.1}}").toBuilder();
        IntStream.rangeClosed(1, 300)
                .forEach(j -> book.margin("u" + j, Margin.of("bernoulli").with("p", 0.005)));
        Copula copula = Fixtures.ARCHIMAX.copula(book.build());
        RiskOptions options = RiskOptions.of(20_000, 1).withLevels(0.999);
        RiskReport plain = copula.risk(options.withImportance(Importance.NO));
        RiskReport weighted = copula.risk(options.withImportance(Importance.YES));
        double each = weighted.levels().get(0).expectedShortfall().value() / 300;
        assertThat(plain.levels().get(0).variables())
                .filteredOn(part -> part.shortfall().value() == 0)
                .isNotEmpty()
                .allSatisfy(part -> Fixtures.assertWithinError(part.shortfall(), each, 0));
        assertThat(plain.warnings()).anyMatch(warning -> warning.contains("stayed at their medians"));
        assertThat(weighted.warnings()).noneMatch(warning -> warning.contains("stayed at their medians"));
    }

    @Test
    void roughFiguresForIndependentVariablesAreCalledSo() {
        Copula copula = Fixtures.copula("variables: [a, b, c], frailty: {family: gumbel, theta: 2},"
                + " margins: {a: &m {family: normal, mean: 0, sd: 1}, b: *m, c: *m}");
        RiskOptions options = RiskOptions.of(20_000, 1).withLevels(0.9999).withImportance(Importance.YES);
        assertThat(copula.risk(options).warnings()).singleElement().asString().contains("were independent");
        RiskReport longer = copula.risk(options.withRows(200_000));
        assertThat(longer.warnings()).isEmpty();
        Fixtures.assertWithinError(
                longer.independent().get(0).valueAtRisk(), Math.sqrt(3) * Student.normalQuantile(0.9999), 0);
    }

    /** A Gumbel pair has C(u, u) = u^(2^(1/θ)), and Kendall's function K(t) = t − t log t / θ. */
    @ParameterizedTest
    @ValueSource(doubles = {1, 2, 8})
    void orAndKendallContoursMatchTheGumbelFormulas(double theta) {
        Copula pair = Fixtures.copula("variables: 2, frailty: {family: gumbel, theta: " + theta + "}");
        for (double period : new double[] {5, 1000}) {
            assertThat(pair.contour(period, Contour.Joint.OR).points())
                    .allSatisfy(point -> assertThat(
                                    1 - pair.cdf(point.x(), point.y()).value())
                            .isCloseTo(1 / period, withinPercentage(1e-5)));
            assertThat(pair.contour(period, Contour.Joint.KENDALL).points()).allSatisfy(point -> {
                double t = pair.cdf(point.x(), point.y()).value();
                assertThat(1 - t + t * Math.log(t) / theta).isCloseTo(1 / period, withinPercentage(0.1));
            });
        }
    }

    @Test
    void theMostLikelyPointDoesNotFollowTheThreshold() {
        Copula truth = Fixtures.copula(
                "variables: [a, b], frailty: {family: gumbel, theta: 1.2}, margins: {a: &e {family: exponential, rate: 1}, b: *e}");
        Observations data = Observations.ofRows(truth.variables(), truth.sample(10_000, 1));
        double expected = truth.contour(500).mostLikely().orElseThrow().y();
        for (double threshold : new double[] {0.97, 0.98, 0.99}) {
            FitOptions options = FitOptions.defaults()
                    .withTemplate(Model.parse("frailty: {family: gumbel, theta: 1.2}"))
                    .withMargins("empirical-gpd")
                    .withThresholdLevel(threshold);
            Copula fitted = Fixtures.ARCHIMAX.copula(
                    Fixtures.ARCHIMAX.fit(data, options).model());
            assertThat(fitted.contour(500).mostLikely().orElseThrow().y()).isCloseTo(expected, within(0.3));
        }
    }
}
