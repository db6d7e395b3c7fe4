package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.fit.Observations;
import org.archimax.result.Estimate;
import org.archimax.risk.Contour;
import org.archimax.risk.Layer;
import org.archimax.risk.LayerRisk;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.Threshold;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Layers, losses, contours and the data's own figures, against closed forms. */
class LayersAndContoursTest {
    private static final String MARGINS =
            "margins: {a: {family: exponential, rate: 1}, b: {family: exponential, rate: 1}}";
    private static final Copula INDEPENDENT = Fixtures.copula("variables: [a, b], per-year: 10, " + MARGINS);
    private static final RiskOptions LAYER = RiskOptions.of(100_000, 1).withLayer(Layer.parse("2 xs 3"));
    /** The sum has P(S > s) = (1 + s) e^−s, whose integral from s on is (2 + s) e^−s. */
    private static final double LOSS = 5 * Math.exp(-3) - 7 * Math.exp(-5);

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLayerOnAGammaSum(boolean quasi) {
        Scenarios scenarios = quasi ? INDEPENDENT.scenarios().quasi() : INDEPENDENT.scenarios();
        LayerRisk layer = scenarios.risk(LAYER).layers().get(0);
        Fixtures.assertWithinError(layer.expectedLoss(), LOSS, 0);
        assertThat(layer.expectedLoss().standardError()).isBetween(1e-7, quasi ? 5e-4 : 2e-3);
        Fixtures.assertWithinError(layer.reached(), 4 * Math.exp(-3), 0);
        Fixtures.assertWithinError(layer.exhausted(), 6 * Math.exp(-5), 0);
        Fixtures.assertWithinError(layer.variables().get("a"), LOSS / 2, 0);
        assertThat(layer.variables().values().stream()
                        .mapToDouble(Estimate::value)
                        .sum())
                .isCloseTo(layer.expectedLoss().value(), within(1e-12));
        assertThat(scenarios
                        .mean(row -> layer.layer().loss(row[0] + row[1]), 100_000, 1)
                        .value())
                .isCloseTo(layer.expectedLoss().value(), within(1e-12));
    }

    @Test
    void layersTakeConditionsWeightsAndTheLowerTail() {
        Fixtures.assertWithinError(
                INDEPENDENT.given("a=2").risk(LAYER).layers().get(0).expectedLoss(), Math.exp(-1) - Math.exp(-3), 0);
        Fixtures.assertWithinError(
                INDEPENDENT
                        .risk(LAYER.withLowerTail().withWeight("a", -1).withWeight("b", 0))
                        .layers()
                        .get(0)
                        .expectedLoss(),
                Math.exp(-3) - Math.exp(-5),
                0);
        RiskReport unseen = INDEPENDENT.risk(RiskOptions.of(20_000, 1).withLayer(new Layer(1, 500)));
        assertThat(unseen.layers().get(0).expectedLoss().isExact()).isFalse();
        assertThat(unseen.warnings()).singleElement().asString().contains("1xs500");
        assertThat(List.of("0xs5", "5xs-1", "5", "axs1"))
                .allSatisfy(text -> assertThatThrownBy(() -> Layer.parse(text)).isInstanceOf(InputException.class));
    }

    @Test
    void theDatasFiguresAreCounts() {
        Observations data = Observations.ofColumns(
                List.of("b", "a"),
                new double[][] {IntStream.rangeClosed(1, 200).asDoubleStream().toArray(), new double[200]});
        ObservedRisk observed = INDEPENDENT.scenarios().observedIn(data);
        RiskReport report = observed.risk(LAYER.withLevels(0.9, 0.99));
        assertThat(report.levels()).singleElement().satisfies(tail -> {
            assertThat(tail.valueAtRisk().value()).isEqualTo(180);
            assertThat(tail.expectedShortfall().value()).isCloseTo(190.5, within(1e-9));
        });
        assertThat(report.layers().get(0).expectedLoss().value()).isCloseTo((1 + 2 * 196) / 200.0, within(1e-12));
        assertThat(observed.probabilityOfAll(List.of(Threshold.above("b", 150)))
                        .orElseThrow()
                        .value())
                .isEqualTo(0.25);
        assertThat(INDEPENDENT.given("b<20").observedIn(data).rows()).isEqualTo(20);
        boolean[] censored = new boolean[200];
        censored[7] = true;
        assertThat(INDEPENDENT
                        .scenarios()
                        .observedIn(data.withCensoring("b", censored))
                        .rows())
                .isZero();
    }

    /** Flipped Gumbel with exponential margins has P(X > x, Y > y) = exp(−(x^θ + y^θ)^(1/θ)). */
    @Test
    void theContourOfAFlippedGumbelCopulaIsACircle() {
        Contour contour = Fixtures.copula(
                        "variables: [a, b], per-year: 10, frailty: {family: gumbel, theta: 2}, flip: [a, b], "
                                + MARGINS)
                .contour(100);
        assertThat(contour.points())
                .hasSizeGreaterThan(50)
                .allSatisfy(
                        point -> assertThat(Math.hypot(point.x(), point.y())).isCloseTo(Math.log(1000), within(1e-7)));
        assertThat(contour.mostLikely().orElseThrow().x()).isCloseTo(Math.log(1000) / Math.sqrt(2), within(1e-4));
        assertThat(INDEPENDENT.contour(3).points())
                .allSatisfy(point -> assertThat(point.x() + point.y()).isCloseTo(Math.log(30), within(1e-7)));
        assertThatThrownBy(() -> INDEPENDENT.contour(0.05)).hasMessageContaining("longer than a row");
    }
}
