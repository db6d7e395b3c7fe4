package org.archimax.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormTree;
import org.archimax.api.Effort;
import org.archimax.api.Parameters;
import org.archimax.api.Stdf;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Every built-in passes its contract, over the whole range of its parameters. */
class BuiltInsTest {
    private static final Map<String, List<Parameters>> MEMBERS = Map.of(
            "clayton", Providers.thetas(1e-3, 0.5, 0.7, 3, 200, 1e4),
            "gumbel", Providers.thetas(1, 1.001, 1.5, 4, 100, 3000),
            "frank", Providers.thetas(1e-3, 0.2, 2, 2.1, 8, 45, 500),
            "joe", Providers.thetas(1, 1.001, 1.5, 1.51, 4, 60, 500),
            "amh", Providers.thetas(0, 1e-3, 0.25, 0.6, 0.99));

    @TestFactory
    Stream<DynamicTest> generators() {
        return ServiceLoader.load(ArchimedeanFamily.class).stream()
                .map(ServiceLoader.Provider::get)
                .flatMap(family -> Providers.run(
                        family.name(),
                        Providers.contract(family, MEMBERS.getOrDefault(family.name(), List.of(Parameters.none())))));
    }

    @TestFactory
    Stream<DynamicTest> rootFrailties() {
        return new TreeMap<>(MEMBERS)
                .entrySet().stream()
                        .flatMap(entry -> Providers.run(
                                entry.getKey(),
                                Providers.contract(
                                        Providers.sampler(entry.getKey(), ""), 0, List.of(), entry.getValue())));
    }

    private static Stream<DynamicTest> nested(
            String family, String parent, double parentTheta, List<Double> frailties, double... thetas) {
        return Providers.run(
                family + " under " + parent + " " + parentTheta,
                Providers.contract(
                        Providers.sampler(family, parent), parentTheta, frailties, Providers.thetas(thetas)));
    }

    @TestFactory
    Stream<DynamicTest> nestedFrailties() {
        return Stream.of(
                        nested(
                                "clayton",
                                "clayton",
                                0.5,
                                List.of(1e-30, 0.3, 1.0, 1.2, 3.0, 50.0, 1e6),
                                0.5001,
                                0.6,
                                2,
                                500),
                        nested("clayton", "clayton", 1e-12, List.of(1e12), 2e-12, 1e-6, 1),
                        nested("clayton", "amh", 0.5, List.of(1.0, 7.0), 1, 1.5, 30),
                        nested("gumbel", "gumbel", 1.5, List.of(1e-3, 2.0, 1e40), 1.5001, 3, 300),
                        nested("frank", "frank", 0.01, List.of(1.0, 2.0), 0.02, 3, 900),
                        nested("frank", "frank", 2, List.of(1.0, 5.0, 1e5), 2.01, 6, 900),
                        nested("frank", "frank", 45, List.of(2.0, 1e7, 1e20), 50, 150),
                        nested("joe", "joe", 1.5, List.of(1.0, 6.0, 1e5, 1e30), 1.501, 3, 400),
                        nested("amh", "amh", 0.3, List.of(1.0, 5.0, 200.0), 0.31, 0.8, 1 - 1e-9))
                .flatMap(tests -> tests);
    }

    private static DNormTree node(Parameters values, int variables, DNormTree... children) {
        return new DNormTree(values, variables, List.of(children));
    }

    private static DNormTree node(String key, double value, int variables, DNormTree... children) {
        return node(Parameters.of(key, value), variables, children);
    }

    private static Stream<DynamicTest> stdf(String name, DNormTree... trees) {
        return Providers.run(name, Providers.contract(Providers.family(DNormFamily.class, name), List.of(trees)));
    }

    @TestFactory
    Stream<DynamicTest> stdfs() {
        double[][] covariance = {{0.6, 0.2}, {0.2, 0.9}};
        double[][] correlation = {{1, -0.3, 0.4}, {-0.3, 1, 0.2}, {0.4, 0.2, 1}};
        Parameters nu = Parameters.of("nu", 2.5);
        return Stream.of(
                        stdf("independence"),
                        stdf("comonotone"),
                        stdf(
                                "logistic",
                                node("alpha", 0.3, 3),
                                node("alpha", 0.3, 1, node("alpha", 0.2, 2)),
                                node(
                                        "alpha",
                                        1,
                                        1,
                                        node("alpha", 0.3, 2),
                                        node("alpha", 0.25, 1, node("alpha", 0.1, 2)))),
                        stdf(
                                "negative-logistic",
                                node("theta", 2, 3),
                                node("theta", 0.5, 4),
                                node("theta", 1.3, 15),
                                node("theta", 40, 8)),
                        stdf(
                                "husler-reiss",
                                node("variogram", 1.2, 2),
                                node(
                                        "variogram",
                                        1,
                                        1,
                                        node("variogram", 0.4, 2),
                                        node("variogram", 0.7, 1, node("variogram", 0.2, 2))),
                                node("variogram", 0.5, 1, node("variogram", 0.9, 2)),
                                node("variogram", 1, 2, node("variogram", 0, 2)),
                                node("variogram", 1, 12, node("variogram", 0.3, 12)),
                                node(Parameters.none().with("covariance", covariance), 1, node("covariance", 0.3, 2))),
                        stdf(
                                "extremal-t",
                                node(nu.with("correlation", correlation), 3),
                                node(
                                        nu.with("correlation", 0.2),
                                        1,
                                        node("correlation", 0.5, 2),
                                        node("correlation", 0.7, 2)),
                                node(nu.with("correlation", 0.3), 12, node("correlation", 0.8, 12)),
                                node(nu.with("covariance", 0.5), 1, node("covariance", 0.3, 2)),
                                node(Parameters.of("nu", 0.05).with("correlation", 0.4), 4)),
                        stdf(
                                "schlather",
                                node("correlation", -0.4, 3),
                                node("correlation", -1, 2),
                                node("correlation", 0.5, 5)))
                .flatMap(tests -> tests);
    }

    /** The two values that the paper gets wrong, at x = (1, 0.5, 2). */
    @Test
    void correctsThePaper() {
        Parameters covariance =
                Parameters.none().with("covariance", new double[][] {{1, .5, .2}, {.5, .8, .3}, {.2, .3, .6}});
        assertThat(value("negative-logistic", Parameters.of("theta", 2))).isCloseTo(2.1097, within(1e-4));
        assertThat(value("husler-reiss", covariance)).isCloseTo(2.2376, within(1e-4));
    }

    private static double value(String family, Parameters values) {
        record Unused(int points, RandomGenerator random) implements Effort {}
        Stdf stdf = (Stdf) Providers.family(DNormFamily.class, family).create(DNormTree.flat(values, 3));
        return 2 * stdf.value(new double[] {0.5, 0.25, 1}, new Unused(1, new SplittableRandom(1)));
    }
}
