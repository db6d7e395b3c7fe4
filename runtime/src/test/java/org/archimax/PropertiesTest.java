package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.result.Estimate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What every copula must satisfy, on seeded random models. */
class PropertiesTest {
    static IntStream seeds() {
        return IntStream.range(0, 40);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    @Tag("long-fits")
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
}
