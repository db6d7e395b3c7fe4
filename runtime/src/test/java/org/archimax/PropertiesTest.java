package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.archimax.internal.evaluation.Points;
import org.archimax.internal.evaluation.Precision;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Student;
import org.archimax.result.Estimate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What every copula must satisfy, on seeded random models. */
class PropertiesTest {
    static IntStream seeds() {
        return IntStream.range(0, 40);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void isACopulaThatItsSamplesFollow(int seed) {
        RandomModels models = new RandomModels(seed);
        Model model = models.any();
        assertThat(Model.parse(model.toYaml())).isEqualTo(model);
        Copula copula = Fixtures.ARCHIMAX.copula(model).withAccuracy(0.01);
        int d = model.variables().size();
        double[][] columns = Fixtures.columns(copula, 30_000, seed);
        Arrays.stream(columns).forEach(Fixtures::assertUniform);

        double[] u = models.point(d);
        Estimate cdf = copula.cdf(u);
        Fixtures.assertShare(columns, u, false, cdf);
        Fixtures.assertShare(columns, u, true, copula.survival(u));
        assertThat(cdf.value())
                .isBetween(
                        Arrays.stream(u).sum() - d + 1 - 5 * cdf.standardError(),
                        Arrays.stream(u).min().orElseThrow());

        double[] edge = Fixtures.filled(d, 1);
        edge[d - 1] = u[0];
        assertThat(copula.cdf(edge).value()).isCloseTo(u[0], within(1e-12));
        edge[0] = 0;
        assertThat(copula.cdf(edge)).isEqualTo(Estimate.exact(0));

        edge[0] = u[1];
        Estimate pair =
                copula.marginal(List.of(model.variables().get(d - 1), "u1")).cdf(u[0], u[1]);
        Fixtures.assertWithinError(copula.cdf(edge), pair.value(), 5 * pair.standardError() + 1e-12);
        Fixtures.assertShare(columns, edge, false, pair);
    }

    private static double[][] corners(double[] low, double width) {
        return IntStream.range(0, 1 << low.length)
                .mapToObj(set -> IntStream.range(0, low.length)
                        .mapToDouble(j -> low[j] + width * (1 - (set >> j & 1)))
                        .toArray())
                .toArray(double[][]::new);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void boxesHaveTheMassOfTheDensity(int seed) {
        RandomModels models = new RandomModels(100 + seed);
        List<String> names = List.of("a", "b", "c");
        Node frailty = models.frailty(names);
        String family = List.of("", "logistic", "negative-logistic", "husler-reiss", "extremal-t")
                .get(seed % 5);
        Copula copula = Fixtures.ARCHIMAX.copula(Model.builder()
                .variables(names)
                .frailty(family.isEmpty() ? frailty : frailty.withChildren(List.of()))
                .stdf(family.isEmpty() ? null : models.stdf(names, family))
                .flip(seed % 3 == 0 ? List.of("b") : List.of())
                .build());
        double[] low = models.point(3);
        double width = 1e-3;
        List<Estimate> values = copula.cdf(corners(low, width));
        double mass = IntStream.range(0, 8)
                .mapToDouble(set ->
                        (1 - 2 * (Integer.bitCount(set) % 2)) * values.get(set).value())
                .sum();
        double density = copula.density(
                        Arrays.stream(low).map(u -> u + width / 2).toArray())
                .value();
        assertThat(mass).isGreaterThan(-1e-13);
        assertThat(mass / Math.pow(width, 3)).isCloseTo(density, within(2e-3 * density + 1e-4));
    }

    /** A child a hair above its parent has no closed form, but the values of the flat model, which has one. */
    @ParameterizedTest
    @CsvSource({"clayton, 1.5", "gumbel, 1.6", "frank, 3"})
    void errorsOfFrailtyIntegrationCoverTheTruth(String family, double theta) {
        List<Double> scores = new ArrayList<>();
        for (int seed = 0; seed < 40; seed++) {
            int d = 3 + seed % 4;
            String common = "variables: " + d + ", stdf: {family: logistic, alpha: 0.6}, frailty: {family: " + family
                    + ", theta: " + (theta + 0.05 * seed);
            Copula flat = Fixtures.copula(common + "}");
            Copula nested = Fixtures.copula(
                    common + ", children: [{theta: " + (theta + 0.05 * seed + 1e-9) + ", variables: [u1, u2]}]}");
            double[] u = new RandomModels(seed).point(d);
            Points point = new Points(nested.compiled, new double[][] {u}, Points.Domain.CUBE);
            // Each estimate gets draws of its own, so that the errors are independent.
            LongFunction<Precision> precision = draws -> new Precision(0.01, nested.settings.workers(), 1000 * draws);
            scores.add(score(
                    nested.evaluator
                            .probabilities(point, false, precision.apply(seed))
                            .get(0),
                    flat.cdf(u)));
            scores.add(score(
                    nested.evaluator
                            .probabilities(point, true, precision.apply(100 + seed))
                            .get(0),
                    flat.survival(u)));
            scores.add(score(
                    nested.evaluator
                            .logDensities(point, precision.apply(200 + seed))
                            .get(0),
                    flat.logDensity(u)));
        }
        assertCoverage(scores);
    }

    /** A tree of Hüsler–Reiss with one variogram has independent increments, so ℓ is a one-dimensional integral. */
    @Test
    void errorsOfTheLatticeAndOfSimulationCoverTheTruth() {
        List<Double> scores = new ArrayList<>();
        for (int seed = 0; seed < 80; seed++) {
            int d = seed < 72 ? 4 + seed % 12 : 30 + 10 * (seed - 72);
            double variogram = 0.5 + seed / 20.0;
            double[] x = new RandomModels(seed).point(d);
            double sd = Math.sqrt(variogram / 2);
            double truth = 0.01
                    * IntStream.range(-4000, 2000)
                            .mapToDouble(k -> Math.exp(0.01 * k)
                                    * -Math.expm1(Arrays.stream(x)
                                            .map(v -> Math.log1p(
                                                    -Student.normalCdf((Math.log(v) - 0.01 * k) / sd - sd / 2)))
                                            .sum()))
                            .sum();
            Estimate estimate = Fixtures.copula(
                            "variables: " + d + ", stdf: {family: husler-reiss, variogram: " + variogram + "}")
                    .withAccuracy(0.01)
                    .stdf(x);
            scores.add((estimate.value() - truth) / estimate.standardError());
        }
        assertCoverage(scores);
    }

    private static double score(Estimate estimate, Estimate truth) {
        return (estimate.value() - truth.value()) / estimate.standardError();
    }

    static void assertCoverage(List<Double> scores) {
        assertThat(scores.stream().filter(z -> Math.abs(z) < 2).count() / (double) scores.size())
                .as("share within 2 errors")
                .isGreaterThan(0.86);
        assertThat(Math.sqrt(scores.stream().mapToDouble(z -> z * z).average().orElseThrow()))
                .as("root mean square score")
                .isBetween(0.6, 1.4);
    }
}
