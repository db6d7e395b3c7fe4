package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.Parameters;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.Observations;
import org.archimax.model.Margin;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Ranks;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FitTest {
    private static Observations sample(Copula copula, int rows, long seed) {
        return Observations.ofColumns(copula.variables(), Fixtures.columns(copula, rows, seed));
    }

    private static Node blank(Node node) {
        return node.withParameters(Parameters.none())
                .withChildren(node.children().stream().map(FitTest::blank).toList());
    }

    private static FitOptions template(Model model) {
        return FitOptions.defaults()
                .withMargins("uniform")
                .withTemplate(model.toBuilder()
                        .frailty(model.frailty().map(FitTest::blank).orElse(null))
                        .stdf(model.stdf().map(FitTest::blank).orElse(null))
                        .build());
    }

    private static FitOptions template(String yaml) {
        return FitOptions.defaults().withTemplate(Model.parse("{" + yaml + "}"));
    }

    private static double truth(Model model, String name) {
        List<String> path = List.of(name.split("\\.", -1));
        Node node = (path.get(0).equals("frailty") ? model.frailty() : model.stdf()).orElseThrow();
        for (String step : path.subList(1, path.size() - 1)) {
            node = node.children().get(Integer.parseInt(step) - 1);
        }
        return node.parameters().get(path.get(path.size() - 1));
    }

    private static List<Double> scores(FitResult result, Model truth) {
        return result.parameters().stream()
                .map(p -> (p.estimate() - truth(truth, p.name()))
                        / p.standardError().orElseThrow())
                .toList();
    }

    @ParameterizedTest
    @MethodSource("org.archimax.Fixtures#paperModels")
    @Tag("long-fits")
    void recoversEachOfThePapersModels(Path file) {
        Copula copula = Fixtures.ARCHIMAX.copula(Model.read(file));
        FitResult result = Fixtures.ARCHIMAX.fit(sample(copula, 4000, 1), template(copula.model()));
        assertThat(result.converged()).isTrue();
        assertThat(scores(result, copula.model()))
                .as("%s", result.parameters())
                .isNotEmpty()
                .allMatch(z -> Math.abs(z) < 4);
        assertThat(result.parameters())
                .allMatch(p -> p.standardError().orElseThrow() < 0.35 * Math.max(0.5, p.estimate()));
        assertThat(result.aic().isPresent()).isEqualTo(result.method() == FitMethod.LIKELIHOOD);
    }

    @ParameterizedTest
    @CsvSource({"LIKELIHOOD, 150", "PAIRWISE, 100", "TAU, 100", "MOMENTS, 30"})
    @Tag("long-fits")
    void standardErrorsHaveAboutTheRightCoverage(FitMethod method, int repeats) {
        Copula copula = Fixtures.copula(
                "variables: 4, frailty: {family: clayton, theta: 0.8, children: [{theta: 3, variables: [u1, u2]}]}");
        List<Double> scores = new ArrayList<>();
        for (int seed = 0; seed < repeats; seed++) {
            scores.addAll(scores(
                    Fixtures.ARCHIMAX.fit(
                            sample(copula, 600, seed),
                            template(copula.model()).withMethod(method).withSeed(seed)),
                    copula.model()));
        }
        Coverage.require(scores);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "husler-reiss, variogram: 4, children: [{variogram: 1, variables: %s}, {variogram: 0.5, variables: %s}]",
                "extremal-t, nu: 3, correlation: 0.3, children: [{correlation: 0.7, variables: %s}, {correlation: 0.9, variables: %s}]"
            })
    @Tag("long-fits")
    void fitsGaussianTreesInThirtyTwoVariables(String stdf) {
        List<String> names = Model.builder().variables(32).build().variables();
        Copula copula = Fixtures.copula(
                "variables: 32, stdf: {family: " + stdf.formatted(names.subList(0, 14), names.subList(14, 30)) + "}");
        FitResult result = Fixtures.ARCHIMAX.fit(sample(copula, 300, 1), template(copula.model()));
        assertThat(result.method()).isEqualTo(FitMethod.PAIRWISE);
        assertThat(scores(result, copula.model())).allMatch(z -> Math.abs(z) < 4);
    }

    private static Set<Set<String>> groups(Node node) {
        return Stream.concat(
                        Stream.of(Set.copyOf(node.allVariables())),
                        node.children().stream().flatMap(child -> groups(child).stream()))
                .collect(Collectors.toSet());
    }

    @Test
    void learnsAKnownTreeWithItsFamilyAndFlip() {
        Copula copula = Fixtures.copula(
                "variables: 8, flip: [u4], frailty: {family: clayton, tau: 0.2, children: [{tau: 0.5, variables: [u1, u4, u7]},"
                        + " {tau: 0.4, variables: [u2, u8], children: [{tau: 0.7, variables: [u3, u6]}]}]}");
        FitResult result = Fixtures.ARCHIMAX.fit(sample(copula, 1500, 1));
        Node learnt = result.model().frailty().orElseThrow();
        assertThat(groups(learnt)).isEqualTo(groups(copula.model().frailty().orElseThrow()));
        assertThat(learnt.family()).hasValue("clayton");
        assertThat(result.model().flip()).containsExactly("u4");
        assertThat(result.warnings()).anyMatch(warning -> warning.contains("u4 is negatively dependent"));
        assertThat(result.candidates().get(0).chosen()).isTrue();
        assertThat(Model.parse(result.model().toYaml())).isEqualTo(result.model());
    }

    @Test
    @Tag("long-fits")
    void findsNoTreeWhereThereIsNone() {
        FitResult flat = Fixtures.ARCHIMAX.fit(
                sample(Fixtures.copula("variables: 7, frailty: {family: frank, tau: 0.4}"), 500, 2));
        assertThat(flat.model().frailty().orElseThrow().children()).isEmpty();
        assertThat(flat.model().frailty().orElseThrow().family()).hasValue("frank");
    }

    @Test
    void keepsGivenParametersAndTheNestingConditionAndReportsABoundary() {
        Observations data = sample(
                Fixtures.copula(
                        "variables: 4, frailty: {family: gumbel, tau: 0.3, children: [{tau: 0.7, variables: [u1, u3]}]}"),
                500,
                1);
        FitResult wrongTree =
                Fixtures.ARCHIMAX.fit(data, template("frailty: {family: gumbel, children: [{variables: [u2, u4]}]}"));
        assertThat(wrongTree.parameters().get(1).atBoundary()).isTrue();
        assertThat(wrongTree.parameters().get(1).estimate())
                .isEqualTo(wrongTree.parameters().get(0).estimate());
        assertThat(wrongTree.warnings()).anyMatch(warning -> warning.contains("boundary"));
        FitResult capped = Fixtures.ARCHIMAX.fit(
                data, template("frailty: {family: gumbel, children: [{theta: 1.1, variables: [u1, u3]}]}"));
        assertThat(capped.parameters())
                .singleElement()
                .satisfies(root -> assertThat(root.estimate()).isEqualTo(1.1));
        FitResult mixed = Fixtures.ARCHIMAX.fit(
                data, template("frailty: {family: amh, children: [{family: clayton, variables: [u2, u4]}]}"));
        assertThat(mixed.parameters().get(1).estimate()).isCloseTo(1, within(1e-6));
    }

    @Test
    void tauMatchingInvertsTheMeanTauAndRefusesWhatItCannotTell() {
        Observations data = sample(Fixtures.copula("variables: 2, frailty: {family: clayton, tau: 0.4}"), 300, 1);
        double tau = new org.apache.commons.math3.stat.correlation.KendallsCorrelation()
                .correlation(data.column("u1"), data.column("u2"));
        assertThat(Fixtures.ARCHIMAX
                        .fit(data, template("frailty: {family: clayton}").withMethod(FitMethod.TAU))
                        .parameters()
                        .get(0)
                        .estimate())
                .isCloseTo(2 * tau / (1 - tau), within(1e-5));
        assertThatThrownBy(() -> Fixtures.ARCHIMAX.fit(
                        data,
                        template("frailty: {family: clayton}, stdf: {family: logistic}")
                                .withMethod(FitMethod.TAU)))
                .hasMessageContaining("cannot tell");
    }

    @Test
    void kendallsTauAllowsForTies() {
        SplittableRandom random = new SplittableRandom(1);
        double[] x = random.ints(500, 0, 9).asDoubleStream().toArray();
        double[] y = Arrays.stream(x).map(value -> value + random.nextInt(12)).toArray();
        double expected = new org.apache.commons.math3.stat.correlation.KendallsCorrelation().correlation(x, y);
        assertThat(new Ranks(x).kendallTau(new Ranks(y))).isCloseTo(expected, within(1e-12));
        assertThat(Arrays.stream(new Ranks(x).concordances(new Ranks(y)))
                        .average()
                        .orElseThrow())
                .isCloseTo(expected, within(1e-12));
        assertThat(new Ranks(new double[] {3, 1, 3, 2}).uniform()).containsExactly(0.7, 0.2, 0.7, 0.4);
    }

    @Test
    void theBootstrapRejectsTheWrongFamilyOnly() {
        Observations data = sample(Fixtures.copula("variables: 3, frailty: {family: clayton, tau: 0.5}"), 300, 1);
        ToDoubleFunction<String> pValue = family -> Fixtures.ARCHIMAX
                .fit(data, template("frailty: {family: " + family + "}").withGoodnessOfFit(99))
                .goodnessOfFit()
                .orElseThrow()
                .pValue()
                .value();
        assertThat(pValue.applyAsDouble("clayton")).isGreaterThan(0.05);
        assertThat(pValue.applyAsDouble("gumbel")).isEqualTo(0.01);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "normal, mean: 1e6, sd: 2", "lognormal, mu: 3, sigma: 0.5", "t, location: 0.001, scale: 0.02, nu: 3.5",
                        "gamma, shape: 0.6, scale: 300", "exponential, rate: 2",
                "weibull, shape: 1.5, scale: 2", "pareto, scale: 2, shape: 3",
                        "gev, location: 100, scale: 20, shape: -0.2", "gev, location: 1, scale: 2, shape: 0.4",
                        "gpd, location: 5, scale: 2, shape: 0.3"
            })
    void recoversEachMargin(String margin) {
        Copula copula = Fixtures.copula("variables: [a, b], margins: {a: &m {family: " + margin + "}, b: *m}");
        Margin truth = copula.model().margins().get("a");
        FitResult result = Fixtures.ARCHIMAX.fit(
                sample(copula, 3000, 1), template("variables: [a, b]").withMargins(truth.family()));
        assertThat(result.marginParameters())
                .hasSize(2 * truth.parameters().names().size())
                .allSatisfy(p -> assertThat(p.estimate())
                        .isCloseTo(
                                truth.parameters().get(p.name().substring("margins.a.".length())),
                                within(4.5 * p.standardError().orElseThrow())));
    }

    @Test
    void empiricalMarginsAreCompactAndOnlyATailPassesTheRecord() {
        Observations data = sample(
                Fixtures.copula(
                        "variables: [a, b], margins: {a: {family: gpd, location: 0, scale: 1, shape: 0.2}, b: {family: t, location: 0, scale: 1, nu: 4}}"),
                20_000,
                1);
        double[] sorted = Arrays.stream(data.column("a")).sorted().toArray();
        Model empirical =
                Fixtures.ARCHIMAX.fit(data, template("variables: [a, b]")).model();
        assertThat(empirical.margins().get("a").quantiles().length).isLessThan(200);
        Copula body = Fixtures.ARCHIMAX.copula(empirical);
        IntStream.range(0, 200)
                .forEach(k -> assertThat(
                                body.inDataUnits().cdf(sorted[100 * k], 1e9).value())
                        .isCloseTo(k / 200.0, within(2e-3)));
        assertThat(body.quantile("a", 1)).isEqualTo(sorted[sorted.length - 1]);
        Copula tailed = Fixtures.ARCHIMAX.copula(Fixtures.ARCHIMAX
                .fit(data, template("variables: [a, b]").withMargins("empirical-gpd"))
                .model());
        assertThat(tailed.quantile("a", 1 - 1e-7)).isGreaterThan(sorted[sorted.length - 1]);
        assertThat(tailed.quantile("a", 0.999)).isCloseTo(5 * (Math.pow(1000, 0.2) - 1), withinPercentage(12));
        assertThat(tailed.quantile("b", 1e-7)).isLessThan(body.quantile("b", 0));
    }

    @Test
    void unfitDataGetAClearMessageAndGapsAreCounted() {
        double[] x = new SplittableRandom(1).doubles(50).toArray();
        double[] gaps = IntStream.range(0, 50)
                .mapToDouble(i -> i < 20 ? Double.NaN : i % 7)
                .toArray();
        Function<double[], FitResult> fit = y -> Fixtures.ARCHIMAX.fit(
                Observations.ofColumns(List.of("x", "y"), new double[][] {x, y}), template("frailty: {family: frank}"));
        assertThatThrownBy(() -> fit.apply(new double[50])).hasMessageContaining("'y' is constant");
        assertThatThrownBy(
                        () -> fit.apply(Arrays.stream(x).map(v -> -Math.exp(v)).toArray()))
                .hasMessageContaining("duplicates");
        assertThatThrownBy(() -> fit.apply(
                        Arrays.stream(gaps).map(v -> v < 5 ? Double.NaN : v).toArray()))
                .hasMessageContaining("at least 10");
        FitResult result = fit.apply(gaps);
        assertThat(result.droppedRows()).isEqualTo(20);
        assertThat(String.join("\n", result.warnings())).contains("'y' (20)", "heavy ties in y", "dropped");
        assertThat(fit.apply(IntStream.range(0, 50)
                                .mapToDouble(i -> i % 5 / 9.0 - x[i])
                                .toArray())
                        .warnings())
                .anyMatch(warning -> warning.contains("wrong sign"));
    }
}
