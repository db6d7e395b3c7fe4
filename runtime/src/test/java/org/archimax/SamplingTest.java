package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.ServiceLoader;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormGenerator;
import org.archimax.api.DNormTree;
import org.archimax.api.Parameters;
import org.archimax.api.WeightedDraws;
import org.archimax.fault.InputException;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.result.Estimate;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SamplingTest {
    @Test
    void aSeedGivesTheSameRowsWhateverTheThreadsLengthOrStart() throws IOException {
        for (Path file : Fixtures.paperModels()) {
            Model model = Model.read(file);
            try (Archimax one = Archimax.builder().threads(1).build();
                    Archimax many = Archimax.builder().threads(5).build()) {
                double[][] rows = one.copula(model).sample(5000, 9);
                assertThat(Arrays.deepEquals(many.copula(model).sample(3001, 9), Arrays.copyOf(rows, 3001)))
                        .isTrue();
                double[][] stretch = new double[5][1500];
                many.copula(model).sampleInto(stretch, 1000, 9);
                assertThat(stretch[4])
                        .isEqualTo(IntStream.range(1000, 2500)
                                .mapToDouble(i -> rows[i][4])
                                .toArray());
                assertThat(one.copula(model).sample(1, 10)[0]).isNotEqualTo(rows[0]);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "frailty: {family: clayton, theta: 1, power: 1.5, children: [{theta: 1, power: 3, variables: [u1, u2]}]}",
                "frailty: {family: amh, theta: 0.4, children: [{family: clayton, theta: 1.2, children: [{theta: 3, power: 2, variables: [u1, u2]}], variables: [u3]}]}",
                "frailty: {family: independence, children: [{family: joe, tau: 0.5, power: 2, variables: [u1, u2]}, {family: frank, tau: 0.6, variables: [u3, u4]}]}",
                "frailty: {family: joe, theta: 3, children: [{theta: 8, variables: [u3], children: [{theta: 50, variables: [u1, u2]}]}]}",
                "frailty: {family: frank, theta: 20, children: [{theta: 30, variables: [u3], children: [{theta: 2000, variables: [u1, u2]}]}]}",
                "frailty: {family: frank, theta: 1e-12, children: [{theta: 10000, variables: [u1, u2]}]}",
                "frailty: {family: clayton, theta: 1e-100, children: [{theta: 2e-100, variables: [u3]}, {theta: 1e100, variables: [u1, u2]}]}",
                "frailty: {family: joe, theta: 10000}, stdf: {family: logistic, alpha: 0.0001}",
                "frailty: {family: gumbel, theta: 1e100}",
                "frailty: {family: amh, theta: 0.999999999999}",
                "stdf: {family: independence, children: [{family: galambos, theta: 10000, variables: [u1, u2]}, {family: schlather, correlation: -1, variables: [u3, u4]}]}",
                "stdf: {family: negative-logistic, theta: 1e-12}",
                "stdf: {family: husler-reiss, variogram: 10000, children: [{variogram: 1e-12, variables: [u1, u2]}]}",
                "stdf: {family: husler-reiss, covariance: [[1, 1, 0, 0], [1, 1, 0, 0], [0, 0, 0, 0], [0, 0, 0, 2]]}",
                "stdf: {family: extremal-t, nu: 1e-12, correlation: 0.3}",
                "stdf: {family: extremal-t, nu: 10000, correlation: 0.9999}"
            })
    void mixedNestingsAndExtremeParametersFollowTheirCdf(String parts) {
        Copula copula = Fixtures.copula("variables: 4, " + parts);
        double[][] columns = Fixtures.columns(copula, 20_000, 4);
        Arrays.stream(columns).forEach(Fixtures::assertUniform);
        for (double[] point :
                new double[][] {{0.3, 0.35, 0.6, 0.5}, {0.8, 0.8, 0.8, 0.8}, {0.1, 0.1, 1, 1}, {1, 0.5, 0.5, 1}}) {
            Fixtures.assertShare(
                    columns, point, false, copula.withAccuracy(0.006).cdf(point));
        }
    }

    private static Copula with(DNormGenerator generator) {
        return Fixtures.ARCHIMAX.copula(Model.builder()
                .variables(generator.dimension())
                .stdf(Node.of(generator))
                .build());
    }

    private static LatentTree normal(double sd, LatentTree... branches) {
        return LatentTree.node((random, path) -> sd * random.nextGaussian(), branches);
    }

    private static LatentTree leaf(double sd, double variance) {
        return normal(sd, LatentTree.leaf(path -> Math.exp(Arrays.stream(path).sum() - variance / 2)));
    }

    /** With normal latent variables and exponential g, the paper's seven-leaf tree is a Hüsler–Reiss model. */
    @Test
    void thePapersSevenLeafTreeMatchesItsClosedForm() {
        double v = 0.09;
        LatentTree tree = LatentTree.node(
                (random, path) -> 0,
                leaf(0.3, v),
                normal(0.3, leaf(0.3, 2 * v), leaf(0.3, 2 * v)),
                normal(0.3, leaf(0.3, 2 * v), normal(0.3, leaf(0.3, 3 * v), leaf(0.3, 3 * v), leaf(0.3, 3 * v))));
        Copula own = with(tree.generator());
        Copula named = Fixtures.copula(
                "variables: 7, stdf: {family: husler-reiss, covariance: 0.09, children: [{covariance: 0.09, variables: [u2, u3]},"
                        + " {covariance: 0.09, variables: [u4], children: [{covariance: 0.09, variables: [u5, u6, u7]}]}]}");
        assertThat(own.method(Operation.SAMPLE).kind()).isEqualTo(Method.Kind.APPROXIMATE);
        double[] u = {0.5, 0.6, 0.4, 0.7, 0.5, 0.6, 0.55};
        Fixtures.assertShare(Fixtures.columns(own, 4000, 1), u, false, named.cdf(u));
        Estimate simulated = own.withAccuracy(0.006).stdf(u);
        assertThat(simulated.standardError()).isPositive();
        Fixtures.assertWithinError(simulated, named.stdf(u).value(), 1e-4);
        Fixtures.assertWithinError(
                own.marginal(List.of("u5", "u2")).withAccuracy(0.006).cdf(0.4, 0.5),
                named.marginal(List.of("u5", "u2")).cdf(0.4, 0.5).value(),
                0);
    }

    @Test
    void refusesAMeanThatIsPlainlyNotOneButNotAHeavyTail() {
        for (double mean : new double[] {0.785, 1.05}) {
            LatentTree leaf = LatentTree.node(
                    (random, path) -> random.nextExponential(), LatentTree.leaf(path -> mean * path[1]));
            assertThatThrownBy(() -> with(
                            LatentTree.node((random, path) -> 0, leaf, leaf).generator()))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining("mean about");
        }
        LatentTree pareto = LatentTree.node(
                (random, path) -> random.nextDouble(1e-300, 1), LatentTree.leaf(path -> 0.1 * Math.pow(path[1], -0.9)));
        assertThat(with(LatentTree.node((random, path) -> 0, pareto, pareto).generator())
                        .variables())
                .hasSize(2);
    }

    @Test
    void aCopulaWithMarginsIsAGenerator() {
        // Independent uniform W on (0, 2) have ℓ(1, 1) = 4/3, and a bound.
        Copula bounded = with(Fixtures.copula("variables: 2").asGenerator());
        assertThat(bounded.method(Operation.SAMPLE).kind()).isEqualTo(Method.Kind.EXACT);
        Fixtures.assertShare(
                Fixtures.columns(bounded, 50_000, 1),
                new double[] {0.5, 0.5},
                false,
                Estimate.exact(Math.pow(0.5, 4.0 / 3)));
        // Independent Weibull W give the negative logistic model.
        Copula weibull =
                with(Fixtures.copula("variables: [a, b], margins: {a: &w {family: weibull, shape: 2, scale: 7}, b: *w}")
                        .asGenerator());
        Fixtures.assertWithinError(weibull.withAccuracy(0.006).stdf(1, 1), 2 - Math.sqrt(0.5), 0);
        assertThatThrownBy(() -> Fixtures.copula("variables: [a], margins: {a: {family: normal, mean: 5, sd: 1}}")
                        .asGenerator())
                .hasMessageContaining("no negative values");
    }

    @Test
    void weightedDrawsAloneGiveExactSamples() {
        WeightedDraws whole = (WeightedDraws) ServiceLoader.load(DNormFamily.class).stream()
                .map(ServiceLoader.Provider::get)
                .filter(family -> family.name().equals("husler-reiss"))
                .findFirst()
                .orElseThrow()
                .create(DNormTree.flat(Parameters.of("variogram", 3), 3));
        Copula copula = with(new WeightedDraws() {
            @Override
            public int dimension() {
                return 3;
            }

            @Override
            public void draw(RandomGenerator random, double[] w) {
                whole.draw(random, w);
            }

            @Override
            public void drawWeighted(RandomGenerator random, int j, double[] w) {
                whole.drawWeighted(random, j, w);
            }
        });
        double[] u = {0.4, 0.7, 0.5};
        assertThat(copula.method(Operation.SAMPLE).kind()).isEqualTo(Method.Kind.EXACT);
        Fixtures.assertShare(
                Fixtures.columns(copula, 50_000, 1),
                u,
                false,
                Fixtures.copula("variables: 3, stdf: {family: husler-reiss, variogram: 3}")
                        .cdf(u));
    }
}
