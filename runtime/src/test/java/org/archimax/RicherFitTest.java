package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.archimax.fault.InputException;
import org.archimax.fit.Candidate;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.HeldOutScore;
import org.archimax.fit.Observations;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Free matrices, sites, powers, tails and rearranged trees. */
class RicherFitTest {
    private static final FitOptions AUTOMATIC = FitOptions.defaults().withMargins("uniform");

    private static Observations sample(Copula copula, int rows, long seed) {
        return Observations.ofColumns(copula.variables(), Fixtures.columns(copula, rows, seed));
    }

    private static FitOptions template(String yaml) {
        return AUTOMATIC.withTemplate(Model.parse("{" + yaml + "}"));
    }

    private static double score(FitResult result, String name, double truth) {
        FittedParameter found = result.parameters().stream()
                .filter(p -> p.name().equals(name))
                .findAny()
                .orElseThrow();
        return (found.estimate() - truth) / found.standardError().orElseThrow();
    }

    private static double[][] sites(int count) {
        SplittableRandom random = new SplittableRandom(count);
        return Stream.generate(() -> random.doubles(2).toArray()).limit(count).toArray(double[][]::new);
    }

    private static double[][] byDistance(int count, DoubleUnaryOperator entry) {
        double[][] sites = sites(count);
        return Arrays.stream(sites)
                .map(a -> Arrays.stream(sites)
                        .mapToDouble(b -> entry.applyAsDouble(Math.hypot(a[0] - b[0], a[1] - b[1])))
                        .toArray())
                .toArray(double[][]::new);
    }

    private static List<Double> entryScores(FitResult result, String key, double[][] truth) {
        return IntStream.range(0, truth.length)
                .boxed()
                .flatMap(b -> IntStream.range(0, b)
                        .mapToObj(a -> score(result, "stdf." + key + ".u" + (a + 1) + ".u" + (b + 1), truth[a][b])))
                .toList();
    }

    @Test
    @Tag("long-fits")
    void recoversAFreeVariogramUnderAGeneratorWithHonestErrors() {
        double[][] truth = byDistance(5, h -> 3 * h);
        Copula copula = Fixtures.ARCHIMAX.copula(Model.builder()
                .variables(5)
                .frailty(Node.of("clayton").with("theta", 0.8))
                .stdf(Node.of("husler-reiss").with("variogram", truth))
                .build());
        List<Double> entries = new ArrayList<>();
        List<Double> shared = new ArrayList<>();
        for (int seed = 0; seed < 60; seed++) {
            FitResult result = Fixtures.ARCHIMAX.fit(
                    sample(copula, 600, seed),
                    template("frailty: {family: clayton}, stdf: {family: husler-reiss, variogram: free}"));
            assertThat(result.converged()).isTrue();
            entries.add(entryScores(result, "variogram", truth).get(seed % 10));
            shared.add(score(result, "frailty.theta", 0.8));
        }
        Coverage.require(entries);
        Coverage.require(shared);
    }

    @Test
    void recoversAFreeCorrelationAndItsDegreesOfFreedom() {
        double[][] truth = byDistance(6, h -> Math.exp(-h));
        Copula copula = Fixtures.ARCHIMAX.copula(Model.builder()
                .variables(6)
                .stdf(Node.of("extremal-t").with("nu", 3).with("correlation", truth))
                .build());
        FitResult result = Fixtures.ARCHIMAX.fit(
                sample(copula, 3000, 1), template("stdf: {family: extremal-t, correlation: free}"));
        assertThat(entryScores(result, "correlation", truth)).hasSize(15).allMatch(z -> Math.abs(z) < 4);
        assertThat(Math.abs(score(result, "stdf.nu", 3))).isLessThan(4);
        assertThat(result.parameters().get(0).standardError().orElseThrow()).isLessThan(1);
    }

    @Test
    void keepsAMatrixValidWhereThePairsAloneAreNot() {
        double[][] truth = byDistance(30, h -> 2 * Math.pow(h, 1.9));
        Copula copula = Fixtures.ARCHIMAX.copula(Model.builder()
                .variables(30)
                .stdf(Node.of("husler-reiss").with("variogram", truth))
                .build());
        Observations data = sample(copula, 150, 1);
        FitResult result = Fixtures.ARCHIMAX.fit(data, template("stdf: {family: husler-reiss, variogram: free}"));
        assertThat(Fixtures.ARCHIMAX
                        .copula(Model.parse(result.model().toYaml()))
                        .sample(5, 1))
                .hasNumberOfRows(5);
        double[][] fitted = result.model().stdf().orElseThrow().parameters().matrix("variogram");
        ToDoubleFunction<IntToDoubleFunction> error = entry -> IntStream.range(1, 30)
                .mapToDouble(b -> Math.abs(Math.log(entry.applyAsDouble(b) / truth[b - 1][b])))
                .sum();
        // Validity costs little accuracy beside a fit of each pair alone.
        assertThat(error.applyAsDouble(b -> fitted[b - 1][b]))
                .isLessThan(1.2
                        * error.applyAsDouble(b -> Fixtures.ARCHIMAX
                                .fit(
                                        data.select(List.of("u" + b, "u" + (b + 1))),
                                        template("stdf: {family: husler-reiss}"))
                                .parameters()
                                .get(0)
                                .estimate()));
        assertThat(result.warnings()).anyMatch(warning -> warning.contains("short for a free matrix"));
    }

    @Test
    void shrinksFarTowardsATreeThatIsTrue() {
        Copula copula = Fixtures.copula(
                "variables: 10, stdf: {family: husler-reiss, variogram: 3, children: [{variogram: 1, variables: [u1, u2, u3, u4, u5]}]}");
        double[][] fitted = Fixtures.ARCHIMAX
                .fit(sample(copula, 500, 1), template("stdf: {family: husler-reiss, variogram: free}"))
                .model()
                .stdf()
                .orElseThrow()
                .parameters()
                .matrix("variogram");
        DoubleSummaryStatistics between = IntStream.range(0, 25)
                .mapToDouble(k -> fitted[k % 5][5 + k / 5])
                .summaryStatistics();
        // The pairs' own estimates range over about a quarter of their value.
        assertThat(between.getMax() / between.getMin()).isLessThan(1.12);
        assertThat(between.getAverage()).isCloseTo(3, within(0.5));
    }

    @Test
    void fitsAFreeMatrixInOneBlockBesideOtherParameters() {
        Copula copula = Fixtures.copula(
                "variables: 5, stdf: {family: independence, children: [{family: logistic, alpha: 0.5, variables: [u4, u5]}, {family: husler-reiss, variables: [u1, u2, u3], variogram: [[0, 1, 2], [1, 0, 1.5], [2, 1.5, 0]]}]}, flip: [u2]");
        FitResult result = Fixtures.ARCHIMAX.fit(
                sample(copula, 2000, 1),
                template(
                        "stdf: {family: independence, children: [{family: logistic, variables: [u4, u5]}, {family: husler-reiss, variables: [u3, u1, u2], variogram: free}]}, flip: [u2]"));
        assertThat(List.of(
                        score(result, "stdf.1.alpha", 0.5),
                        score(result, "stdf.2.variogram.u1.u2", 1),
                        score(result, "stdf.2.variogram.u1.u3", 2)))
                .allMatch(z -> Math.abs(z) < 4);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "stdf: {family: husler-reiss, covariance: free} | Mark 'variogram' as free",
                "stdf: {family: husler-reiss, children: [{variogram: free, variables: [u1, u2]}]} | covers a whole block",
                "stdf: {family: husler-reiss, variogram: free, children: [{variogram: 1, variables: [u1, u2]}]} | covers a whole block",
                "frailty: {family: frank, children: [{variables: [u1, u2]}]}, stdf: {family: husler-reiss, variogram: free} | one frailty node"
            })
    void refusesAFreeMatrixThatCannotBeFitted(String yaml, String message) {
        Observations data = sample(Fixtures.copula("variables: 4, frailty: {family: gumbel, theta: 2}"), 100, 1);
        assertThatThrownBy(() -> Fixtures.ARCHIMAX.fit(data, template(yaml)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void recoversRangeAndSmoothnessAtTwentyFiveSites() {
        Node open = Node.of("husler-reiss").with("sites", sites(25));
        Copula copula = Fixtures.ARCHIMAX.copula(Model.builder()
                .variables(25)
                .stdf(open.with("range", 0.4).with("smoothness", 1.2))
                .build());
        FitResult result = Fixtures.ARCHIMAX.fit(
                sample(copula, 500, 1),
                AUTOMATIC.withTemplate(Model.builder().stdf(open).build()));
        assertThat(List.of(score(result, "stdf.range", 0.4), score(result, "stdf.smoothness", 1.2)))
                .allMatch(z -> Math.abs(z) < 4);
        assertThat(result.parameters()).allMatch(p -> p.standardError().orElseThrow() < 0.15 * p.estimate());
    }

    @Test
    void recoversAFreePower() {
        Copula copula = Fixtures.copula(
                "variables: 4, frailty: {family: clayton, theta: 0.7, power: 1.3, children: [{theta: 0.7, power: 2.5, variables: [u1, u2]}]}");
        FitResult result = Fixtures.ARCHIMAX.fit(
                sample(copula, 2000, 1),
                template("frailty: {family: clayton, power: free, children: [{variables: [u1, u2]}]}"));
        assertThat(List.of(
                        score(result, "frailty.theta", 0.7),
                        score(result, "frailty.power", 1.3),
                        score(result, "frailty.1.power", 2.5)))
                .allMatch(z -> Math.abs(z) < 4);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void recoversATailWhoseBulkIsNoise(boolean lower) {
        String family = lower ? "clayton" : "gumbel";
        Copula copula = Fixtures.copula("variables: 4, frailty: {family: " + family + ", theta: 2}");
        double[][] u = Fixtures.columns(copula, 4000, 1);
        SplittableRandom random = new SplittableRandom(1);
        for (double[] column : u) {
            Arrays.setAll(
                    column,
                    i -> lower
                            ? (column[i] < 0.15 ? column[i] : random.nextDouble(0.15, 1))
                            : (column[i] > 0.85 ? column[i] : random.nextDouble(0.85)));
        }
        Observations data = Observations.ofColumns(copula.variables(), u);
        FitOptions whole = template("frailty: {family: " + family + "}");
        FitResult tail = Fixtures.ARCHIMAX.fit(data, lower ? whole.withLowerTail(0.9) : whole.withUpperTail(0.9));
        assertThat(Math.abs(score(tail, "frailty.theta", 2))).isLessThan(3);
        assertThat(tail.parameters().get(0).standardError().orElseThrow()).isLessThan(0.15);
        assertThat(score(Fixtures.ARCHIMAX.fit(data, whole), "frailty.theta", 2))
                .isLessThan(-10);
        assertThat(tail.verdict()).anyMatch(line -> line.contains(lower ? "lowest 10%" : "highest 10%"));
    }

    @Test
    void refusesATailWithTooFewValues() {
        Observations data = sample(Fixtures.copula("variables: 2, frailty: {family: gumbel, theta: 2}"), 100, 1);
        assertThatThrownBy(() -> Fixtures.ARCHIMAX.fit(data, AUTOMATIC.withUpperTail(0.98)))
                .hasMessageContaining("has 2 values beyond");
        assertThatThrownBy(() -> AUTOMATIC.withLowerTail(0.05)).hasMessageContaining("0.95 keeps");
    }

    @Test
    @Tag("long-fits")
    void findsGroupsThatTauCannotSee() {
        // All pairs have nearly the same tau: u1 and u2 through a frailty, and the others through an stdf.
        String trees =
                "variables: 4, frailty: {family: clayton%s, children: [{%s variables: [u1, u2]}]}, stdf: {family: independence, children: [{family: logistic%s, variables: [u3, u4]}]}";
        Observations data = sample(
                Fixtures.copula(String.format(Locale.ROOT, trees, ", theta: 1", "theta: 2.5,", ", alpha: 0.7")),
                1500,
                1);
        FitResult found = Fixtures.ARCHIMAX.fit(data, AUTOMATIC);
        assertThat(found.aic().orElseThrow())
                .isLessThan(Fixtures.ARCHIMAX
                                .fit(data, template(String.format(Locale.ROOT, trees, "", "", "")))
                                .aic()
                                .orElseThrow()
                        + 0.1);
        assertThat(found.model().frailty().orElseThrow().children())
                .extracting(Node::allVariables)
                .containsExactly(List.of("u1", "u2"));
        assertThat(found.model().stdf().orElseThrow().children())
                .extracting(Node::allVariables)
                .contains(List.of("u3", "u4"));
    }

    /** Among 40 columns of 30 rows, some dozen always look like a group. */
    @ParameterizedTest
    @ValueSource(longs = {1, 3, 5})
    @Tag("long-fits")
    void aShortWideTableGetsItsOwnGroupsAndNoOthers(long seed) {
        Copula flat = Fixtures.copula("variables: 40, frailty: {family: gumbel, theta: 1.5}");
        assertThat(groups(Fixtures.ARCHIMAX.fit(sample(flat, 30, seed), AUTOMATIC)))
                .isEmpty();
        List<String> group = List.of("u1", "u2", "u3", "u4", "u5", "u6", "u7", "u8");
        Copula nested = Fixtures.copula(
                "variables: 30, frailty: {family: gumbel, theta: 1.5, children: [{theta: 2.5, variables: " + group
                        + "}]}");
        assertThat(groups(Fixtures.ARCHIMAX.fit(sample(nested, 40, seed), AUTOMATIC)))
                .containsOnly(group);
    }

    /** On these rows, tau puts one or two outsiders into the larger group. */
    @ParameterizedTest
    @ValueSource(longs = {1, 6})
    @Tag("long-fits")
    void theLikelihoodTakesStrayVariablesOutOfAGroup(long seed) {
        List<String> larger =
                IntStream.rangeClosed(1, 10).mapToObj(j -> "u" + j).toList();
        List<String> smaller =
                IntStream.rangeClosed(11, 15).mapToObj(j -> "u" + j).toList();
        Copula copula = Fixtures.copula(
                "variables: 30, frailty: {family: clayton, theta: 0.6, children: [{theta: 1.5, variables: " + larger
                        + "}, {theta: 2, variables: " + smaller + "}]}");
        Observations data = sample(copula, 100, seed);
        assertThat(Fixtures.ARCHIMAX.learnTree(data).children())
                .extracting(Node::allVariables)
                .doesNotContain(larger);
        assertThat(groups(Fixtures.ARCHIMAX.fit(data, AUTOMATIC)))
                .map(Set::copyOf)
                .containsOnly(Set.copyOf(larger), Set.copyOf(smaller));
    }

    private static List<List<String>> groups(FitResult fit) {
        return Stream.concat(fit.model().frailty().stream(), fit.model().stdf().stream())
                .flatMap(root -> root.children().stream())
                .map(Node::allVariables)
                .toList();
    }

    @Test
    @Tag("long-fits")
    void recoversACrossedPairOfTrees() {
        Copula copula = Fixtures.copula(
                "variables: 4, frailty: {family: clayton, theta: 0.3, children: [{theta: 2, variables: [u1, u2]}, {theta: 2, variables: [u3, u4]}]}, stdf: {family: logistic, alpha: 0.95, children: [{alpha: 0.35, variables: [u1, u3]}, {alpha: 0.35, variables: [u2, u4]}]}");
        Observations data = sample(copula, 4000, 1);
        Model found = Fixtures.ARCHIMAX
                .fit(data, AUTOMATIC.withMethod(FitMethod.PAIRWISE))
                .model();
        assertThat(found.flip()).isEmpty();
        assertThat(found.frailty().orElseThrow().children())
                .extracting(Node::allVariables)
                .containsExactly(List.of("u1", "u2"), List.of("u3", "u4"));
        assertThat(found.stdf().orElseThrow().children())
                .extracting(Node::allVariables)
                .containsExactly(List.of("u1", "u3"), List.of("u2", "u4"));
        assertThat(found.frailty().orElseThrow().children().get(0).parameters().get("theta"))
                .isCloseTo(2, within(0.4));
        // A pair hardly tells one max-stable family from another, so the block is held to the extremal coefficient 2^α.
        assertThat(Math.log(Fixtures.ARCHIMAX.copula(found).stdf(1, 0, 1, 0).value()) / Math.log(2))
                .isCloseTo(0.35, within(0.08));
    }

    @Test
    @Tag("long-fits")
    void pairwiseReturnsAFreeMatrixThatPredictsThePairsBest() {
        Copula copula = Fixtures.ARCHIMAX.copula(Model.builder()
                .variables(7)
                .stdf(Node.of("husler-reiss").with("variogram", byDistance(7, h -> 5 * h * Math.sqrt(h))))
                .build());
        Observations data = sample(copula, 800, 1);
        FitResult best = Fixtures.ARCHIMAX.fit(data, AUTOMATIC.withMethod(FitMethod.PAIRWISE));
        assertThat(best.candidates())
                .filteredOn(Candidate::chosen)
                .singleElement()
                .matches(chosen -> chosen.description().equals("free husler-reiss matrix"));
        FitResult plain = Fixtures.ARCHIMAX.fit(data, AUTOMATIC);
        assertThat(plain.method()).isEqualTo(FitMethod.LIKELIHOOD);

        assertThat(best.heldOut().get(0).pairs().value())
                .isGreaterThan(plain.heldOut().get(0).pairs().value());
    }

    @Test
    void theVerdictAdmitsThatAGaussianCopulaWinsOnGaussianData() {
        double rho = 0.6;
        SplittableRandom random = new SplittableRandom(1);
        double[][] rows = Stream.generate(() -> {
                    double common = Math.sqrt(rho) * random.nextGaussian();
                    return DoubleStream.generate(() -> common + Math.sqrt(1 - rho) * random.nextGaussian())
                            .limit(3)
                            .toArray();
                })
                .limit(4000)
                .toArray(double[][]::new);
        Observations data = Observations.ofRows(List.of("a", "b", "c"), rows);
        FitResult result = Fixtures.ARCHIMAX.fit(
                data, template("frailty: {family: clayton}").withHeldOutScores(true));
        HeldOutScore gaussian = result.heldOut().get(1);
        assertThat(gaussian.pairs().value())
                .isCloseTo(
                        -Math.log(1 - rho * rho) / 2,
                        within(3 * gaussian.pairs().standardError()));
        assertThat(gaussian.joint().orElseThrow().value())
                .isCloseTo(
                        -Math.log((1 - rho) * (1 - rho) * (1 + 2 * rho)) / 2,
                        within(3 * gaussian.joint().orElseThrow().standardError()));
        assertThat(result.verdict())
                .anyMatch(line -> line.contains("upper 0.09 (data 0.32), lower 0.47"))
                .anyMatch(line -> line.contains("the model is behind"));
        assertThat(Fixtures.ARCHIMAX
                        .fit(data, template("frailty: {family: clayton}"))
                        .heldOut())
                .isEmpty();
    }

    @Test
    void theVerdictCreditsTheTrueFamily() {
        FitResult result = Fixtures.ARCHIMAX.fit(
                sample(Fixtures.copula("variables: 3, frailty: {family: clayton, theta: 2}"), 1000, 1), AUTOMATIC);
        assertThat(result.verdict().get(0)).isEqualTo("The model is an Archimedean copula: the clayton generator.");
        assertThat(result.verdict())
                .anyMatch(line -> line.contains("the model is ahead"))
                .noneMatch(line -> line.contains("best Archimax") || line.contains("misses"));
    }

    @ParameterizedTest
    @CsvSource({"3, 300, 30", "5, 300, 3"})
    @Tag("long-fits")
    void aMixtureAimsNoSpikeAtSingleRows(int variables, int rows, long seed) {
        Copula gumbel = Fixtures.copula("variables: " + variables + ", frailty: {family: gumbel, theta: 2}");
        Observations data = sample(gumbel, rows, seed);
        FitResult plain = Fixtures.ARCHIMAX.fit(data, template("frailty: {family: gumbel}"));
        FitResult mixture =
                Fixtures.ARCHIMAX.fit(data, template("frailty: {family: gumbel}, stdf: {family: asymmetric-logistic}"));
        // Twice the gain of parameters that the data do not need is about chi-squared.
        assertThat(2
                        * (mixture.logLikelihood().orElseThrow()
                                - plain.logLikelihood().orElseThrow()))
                .isLessThan(ChiSquaredDistribution.of(variables + 1).inverseCumulativeProbability(0.99));
        assertThat(mixture.warnings()).anyMatch(warning -> warning.contains("spike at single rows"));
    }

    @Test
    @Tag("long-fits")
    void theAutomaticFitTakesWeightsThatTheDataNeed() {
        Copula truth = Fixtures.copula(
                "variables: 3, stdf: {family: asymmetric-logistic, alpha: 0.2, weights: [0.9, 0.6, 0.3]}");
        FitResult result = Fixtures.ARCHIMAX.fit(sample(truth, 600, 1), AUTOMATIC.withHeldOutScores(false));
        assertThat(score(result, "stdf.alpha", 0.2)).isBetween(-3.0, 3.0);
        assertThat(score(result, "stdf.weights.u3", 0.3)).isBetween(-3.0, 3.0);
        assertThat(result.warnings()).noneMatch(warning -> warning.contains("spike"));
    }
}
