package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.fit.FitOptions;
import org.archimax.fit.Observations;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.model.Sites;
import org.archimax.result.Method;
import org.archimax.result.Prediction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Conditions on several values of one block, predictions at many sites, and the places themselves. */
class SpatialTest {
    private static final String PLACES =
            "sites: [[0, 0], [1, 0], [0, 2], [1.5, 1], [0.5, 0.5]], range: 1.5, smoothness: 1.2";

    private static Sites field(int count, long seed) {
        RandomGenerator random = new SplittableRandom(seed);
        Map<String, double[]> places = new LinkedHashMap<>();
        IntStream.range(0, count)
                .forEach(k -> places.put("s" + k, random.doubles(2, 0, 100).toArray()));
        return Sites.of(places);
    }

    private static Copula over(Sites sites, Node family) {
        return Fixtures.ARCHIMAX.copula(Model.builder()
                .variables(sites.names())
                .stdf(family.withVariables(sites.names())
                        .with(
                                "sites",
                                sites.names().stream().map(sites::coordinates).toArray(double[][]::new))
                        .with("range", 40)
                        .with("smoothness", 1))
                .build());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "stdf: {family: husler-reiss, " + PLACES + "}",
                "frailty: {family: clayton, theta: 1}, stdf: {family: extremal-t, nu: 2, " + PLACES + "}",
                "frailty: {family: frank, theta: 3, power: 1.3}, stdf: {family: schlather, correlation: 0.5}",
                "stdf: {family: negative-logistic, theta: 2}",
                "frailty: {family: gumbel, theta: 1.4}, stdf: {family: negative-logistic, theta: 0.4}, flip: [u1, u5]",
                "frailty: {family: joe, theta: 1.5}, stdf: {family: asymmetric-logistic, alpha: 0.4, weights: [0.9, 0.5, 1, 0, 0.7]}",
                "frailty: {family: clayton, theta: 1, children: [{theta: 2, variables: [u1, u2, u3, u5]}]}, stdf: {family: independence, children: [{family: husler-reiss, variogram: 1, variables: [u1, u2, u3, u5]}]}"
            })
    void samplesGivenSeveralValuesHaveTheConditionalCdf(String model) {
        Copula copula = Fixtures.copula("variables: 5, " + model);
        for (List<String> given : List.of(
                List.of("u1=0.9", "u2=0.7"),
                List.of("u1=0.999", "u2=0.05", "u4=0.6"),
                List.of("u1=0.3", "u2=0.5", "u3=0.8", "u4=0.6"))) {
            Scenarios scenarios = copula.given(given.toArray(String[]::new));
            assertThat(scenarios.method().kind())
                    .as(scenarios.method().description())
                    .isEqualTo(Method.Kind.EXACT);
            assertThat(scenarios.method().description()).contains("partition");
            double[][] columns = new double[5][40_000];
            scenarios.sampleInto(columns, 0, 1);
            double[] fifth = Arrays.stream(columns[4]).sorted().toArray();
            for (double[] point : new double[][] {{1, 1, 1, 1, fifth[8000]}, {1, 1, 0.85, 1, fifth[30_000]}}) {
                Fixtures.assertShare(
                        columns,
                        point,
                        false,
                        copula.withAccuracy(0.006)
                                .given(given.toArray(String[]::new))
                                .cdf(new double[][] {point})
                                .get(0));
            }
        }
    }

    @Test
    @Tag("long-fits")
    void intervalsCoverAtEightySites() {
        Copula copula = over(field(80, 1), Node.of("husler-reiss")).withAccuracy(0.01);
        double[][] truth = copula.sample(200, 2);
        double[][] known = Arrays.stream(truth).map(double[]::clone).toArray(double[][]::new);
        IntStream.range(0, known.length).forEach(i -> known[i][i % 4] = Double.NaN);
        List<Prediction> predictions = copula.predict(Observations.ofRows(copula.variables(), known), 0.1, 0.9);
        assertThat(predictions.stream()
                        .filter(cell -> truth[cell.row()][cell.row() % 4]
                                        > cell.quantiles().get(0)
                                && truth[cell.row()][cell.row() % 4]
                                        < cell.quantiles().get(1))
                        .count())
                .isBetween(143L, 177L);
        assertThat(predictions.stream()
                        .mapToDouble(cell ->
                                cell.quantiles().get(1) - cell.quantiles().get(0))
                        .average()
                        .orElseThrow())
                .isLessThan(0.45);
        assertThat(predictions.get(0).warning().orElseThrow()).contains("approximation", "of 79 given values");
    }

    @Test
    void aPredictionOfManyLevelsComesFromOneSample() {
        Copula copula = over(field(5, 3), Node.of("extremal-t").with("nu", 3));
        Prediction cell = copula.predict(
                        Observations.ofRows(copula.variables(), new double[][] {{0.9, 0.8, 0.95, 0.6, Double.NaN}}),
                        IntStream.range(1, 1000).mapToDouble(k -> k / 1000.0).toArray())
                .get(0);
        assertThat(cell.warning()).isEmpty();
        for (int k = 0; k < 2; k++) {
            Fixtures.assertWithinError(
                    copula.given("s0=0.9", "s1=0.8", "s2=0.95", "s3=0.6")
                            .cdf(new double[][] {{1, 1, 1, 1, cell.quantiles().get(k == 0 ? 49 : 499)}})
                            .get(0),
                    k == 0 ? 0.05 : 0.5,
                    4 * cell.levelError());
        }
        assertThat(cell.levelError()).isBetween(1e-4, 3e-3);
    }

    @Test
    void tooManyValuesAreThinnedToTheNearest() {
        Sites sites = field(30, 1);
        Scenarios scenarios = over(sites, Node.of("husler-reiss"))
                .given(IntStream.range(1, 30).mapToObj(k -> "s" + k + "=0.9").toArray(String[]::new));
        String nearest = Collections.min(
                sites.names().subList(1, 30), Comparator.comparingDouble(name -> sites.distance("s0", name)));
        assertThat(scenarios.warnings())
                .singleElement()
                .asString()
                .contains("approximate", "of 29 given values")
                .containsPattern(nearest + "[,;]");
        double[][] rows = scenarios.sample(200, 1);
        assertThat(Arrays.copyOfRange(rows[0], 1, 30)).containsOnly(0.9);
        assertThat(Arrays.stream(rows).mapToDouble(row -> row[0]).average().orElseThrow())
                .isBetween(0.8, 0.95);
    }

    @Test
    void aFlippedVariableKeepsItsSmallValues() {
        // Given u, Clayton's cdf is (1 + (v^−θ − 1) u^θ)^(−1 − 1/θ).
        double truth = -Math.expm1(-1.5 * Math.log1p(Math.expm1(-2 * Math.log1p(-1e-6)) * Math.pow(1 - 0.99999, 2)));
        for (String block : List.of("", ", stdf: {family: negative-logistic, theta: 1e-3}")) {
            Copula copula =
                    Fixtures.copula("variables: [a, b], flip: [a, b], frailty: {family: clayton, theta: 2}" + block);
            double[][] levels =
                    copula.rosenblatt(new double[][] {{0.99999, 1e-6}}, 1).rows();
            assertThat(levels[0][1]).isCloseTo(truth, withinPercentage(1e-4));
            assertThat(copula.inverseRosenblatt(levels).rows()[0][1]).isCloseTo(1e-6, withinPercentage(1e-4));
        }
    }

    @Test
    void degreesGiveKilometres() {
        Sites sites = Sites.ofDegrees(Map.of(
                "a", new double[] {179.5, 60}, "east", new double[] {-179.5, 60}, "north", new double[] {179.5, 61}));
        assertThat(sites.distance("a", "north")).isCloseTo(111.19, within(0.01));
        assertThat(sites.distance("a", "east")).isCloseTo(111.19 / 2, within(0.01));
    }

    @Test
    void aNewPlaceFollowsTheSameLaw() {
        Sites sites = field(5, 1);
        Copula whole = over(sites, Node.of("husler-reiss"));
        assertThat(whole.marginal(sites.names().subList(0, 3)).withPlaces(sites).model())
                .isEqualTo(whole.model());
        assertThatThrownBy(() -> whole.withPlaces(field(6, 2))).hasMessageContaining("'s0' at another place");
        assertThatThrownBy(() -> Fixtures.copula("variables: 2").withPlaces(sites))
                .hasMessageContaining("has no sites");
    }

    @Test
    void theAutomaticFitFindsASpatialModel() {
        Sites sites = field(10, 1);
        Observations data =
                Observations.ofColumns(sites.names(), Fixtures.columns(over(sites, Node.of("husler-reiss")), 400, 1));
        Node found = Fixtures.ARCHIMAX
                .fit(
                        data,
                        FitOptions.defaults()
                                .withSites(sites)
                                .withFamilies(List.of("husler-reiss", "logistic", "gaussian"))
                                .withHeldOutScores(false))
                .model()
                .stdf()
                .orElseThrow();
        assertThat(found.family()).contains("husler-reiss");
        assertThat(found.parameters().get("range")).isBetween(30.0, 52.0);
    }
}
