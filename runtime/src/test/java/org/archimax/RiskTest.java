package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.archimax.model.Model;
import org.archimax.risk.Importance;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.TailRisk;
import org.archimax.risk.Threshold;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RiskTest {
    private static final String NORMALS =
            "variables: [a, b, c], margins: {a: {family: normal, mean: 1, sd: 1}, b: {family: normal, mean: 2, sd: 2}, c: {family: normal, mean: 0, sd: 2}}";
    private static final double Z = 2.3263478740408408;
    private static final double SHORTFALL = 2.665214220345808;

    @Test
    void independentNormalsMatchTheirFormulas() {
        TailRisk upper = Fixtures.copula(NORMALS)
                .risk(RiskOptions.of(400_000, 1))
                .levels()
                .get(0);
        Fixtures.assertWithinError(upper.valueAtRisk(), 3 + 3 * Z, 0);
        Fixtures.assertWithinError(upper.expectedShortfall(), 3 + 3 * SHORTFALL, 0);
        Fixtures.assertWithinError(upper.variables().get(1).shortfall(), 2 + 4.0 / 3 * SHORTFALL, 0);
        assertThat(upper.variables().stream()
                        .mapToDouble(part -> part.shortfall().value())
                        .sum())
                .isCloseTo(upper.expectedShortfall().value(), within(1e-9));
        TailRisk lower = Fixtures.copula(NORMALS)
                .risk(RiskOptions.of(400_000, 1)
                        .withLowerTail()
                        .withWeight("a", 3)
                        .withWeight("b", -2)
                        .withWeight("c", 0))
                .levels()
                .get(0);
        Fixtures.assertWithinError(lower.valueAtRisk(), -1 - 5 * Z, 0);
        Fixtures.assertWithinError(lower.expectedShortfall(), -1 - 5 * SHORTFALL, 0);
    }

    @Test
    void comonotoneQuantilesAddAndIndependenceStandsBeside() {
        RiskReport report = Fixtures.copula(NORMALS + ", stdf: {family: comonotone, children: [{variables: [a, b]}]}")
                .risk(RiskOptions.of(400_000, 2));
        Fixtures.assertWithinError(report.levels().get(0).valueAtRisk(), 3 + 5 * Z, 0);
        Fixtures.assertWithinError(report.levels().get(0).sectors().get(0).shortfall(), 3 + 3 * SHORTFALL, 0);
        Fixtures.assertWithinError(report.independent().get(0).expectedShortfall(), 3 + 3 * SHORTFALL, 0);
    }

    /** The quantile is found in brackets; with atoms, many sums equal it. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "{family: exponential, rate: 1}",
                "{family: empirical, probabilities: [0, 0.5, 0.5001, 0.95], quantiles: [0, 0, 1, 1]}"
            })
    void figuresAreThoseOfTheSampleAtAnyThreadCount(String margin) {
        Model model = Model.parse("{variables: [a, b], frailty: {family: gumbel, tau: 0.3}, margins: {a: " + margin
                + ", b: " + margin + "}}");
        int n = 1_500_000;
        RiskOptions options = RiskOptions.of(n, 3).withLevels(0.5, 0.99, 0.9999).withImportance(Importance.NO);
        RiskReport report = Fixtures.ARCHIMAX.copula(model).risk(options);
        double[][] columns = Fixtures.columns(Fixtures.ARCHIMAX.copula(model), n, 3);
        double[] sums = IntStream.range(0, n)
                .mapToDouble(i -> columns[0][i] + columns[1][i])
                .sorted()
                .toArray();
        for (TailRisk tail : report.levels()) {
            int rank = (int) Math.round(n * tail.level());
            assertThat(tail.valueAtRisk().value()).isEqualTo(sums[rank - 1]);
            assertThat(tail.expectedShortfall().value())
                    .isCloseTo(Arrays.stream(sums, rank, n).average().orElseThrow(), within(1e-9));
        }
        try (Archimax other = Archimax.builder().threads(3).build()) {
            assertThat(other.copula(model).risk(options)).isEqualTo(report);
        }
    }

    @Test
    void exceedanceMatchesTheClosedForm() {
        Copula copula = Fixtures.copula(
                "variables: [a, b, c], frailty: {family: gumbel, theta: 2}, margins: {a: &e {family: exponential, rate: 1}, b: *e}");
        for (double x : new double[] {3, 40}) {
            double p = Math.exp(-x);
            double any = -Math.expm1(Math.sqrt(2) * Math.log1p(-p));
            List<Threshold> both = List.of(Threshold.above("a", x), Threshold.above("b", x));
            assertThat(copula.probabilityOfAny(both).value()).isCloseTo(any, withinPercentage(1e-9));
            assertThat(copula.probabilityOfAll(both).value()).isCloseTo(2 * p - any, withinPercentage(1e-9));
            assertThat(copula.probabilityOfAll(both).isExact()).isTrue();
        }
        assertThat(copula.probabilityOfAll(List.of(Threshold.below("c", 0.5), Threshold.above("a", Math.log(2))))
                        .value())
                .isCloseTo(0.5 - Math.pow(0.5, Math.sqrt(2)), within(1e-14));
    }

    @Test
    void saysWhenTheTailIsOutOfReachOrHasNoMean() {
        assertThatThrownBy(() -> Fixtures.copula(NORMALS)
                        .risk(RiskOptions.of(1000, 1).withLevels(0.9999).withImportance(Importance.NO)))
                .hasMessageContaining("too few simulated rows");
        assertThat(Fixtures.copula("variables: [a], margins: {a: {family: pareto, scale: 1, shape: 0.9}}")
                        .risk(RiskOptions.of(20_000, 1))
                        .warnings())
                .singleElement()
                .asString()
                .contains("infinite mean");
    }
}
