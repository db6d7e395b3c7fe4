package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.Effort;
import org.archimax.api.Stdf;
import org.archimax.fit.Cell;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Student;
import org.archimax.result.Dependence;
import org.archimax.result.Estimate;
import org.archimax.result.Operation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Numbers far out in a tail, or near a limit, are right within the errors beside them. */
class TrueErrorsTest {
    private static Copula copula(String resource) {
        return Fixtures.ARCHIMAX.copula(Fixtures.resource(resource));
    }

    @Test
    void nearlyIndependentBlocksKeepTheirJointTail() {
        Estimate survival = Fixtures.copula("variables: 3, stdf: {family: extremal-t, nu: 1000, correlation: 0}")
                .survival(0.99999999, 0.99999998, 0.99999997);
        assertThat(survival.value()).isCloseTo(6.000000034934516e-24, withinPercentage(1e-7));
        Estimate six = Fixtures.copula(
                        "variables: 6, frailty: {family: clayton, theta: 1}, stdf: {family: husler-reiss, variogram: 3000}")
                .survival(Fixtures.filled(6, 1 - 1e-9));
        assertThat(six.value())
                .isCloseTo(
                        Fixtures.copula("variables: 6, frailty: {family: clayton, theta: 1}")
                                .survival(Fixtures.filled(6, 1 - 1e-9))
                                .value(),
                        withinPercentage(1e-7));
        assertThat(List.of(survival, six)).allMatch(Estimate::isExact);
    }

    /** A variable at its upper end drops out, which leaves three variables and their closed form. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "husler-reiss, variogram: 2, children: [{variogram: 0.5, variables: [u1, u2]}]",
                "extremal-t, nu: 2.5, correlation: 0.3, children: [{correlation: 0.8, variables: [u1, u2]}]"
            })
    void theMassesOfATreeGiveTheDifferencesOfItsCdf(String stdf) {
        Copula copula =
                Fixtures.copula("variables: 4, frailty: {family: frank, theta: 1}, stdf: {family: " + stdf + "}");
        Cell[] cells = {
            Cell.between(0.5, 0.5001), Cell.between(0.6, 0.6001), Cell.between(0.7, 0.7001), Cell.between(0.4, 0.4001)
        };
        assertThat(copula.logLikelihood(cells).value())
                .isCloseTo(
                        copula.logDensity(0.50005, 0.60005, 0.70005, 0.40005).value() + 4 * Math.log(1e-4),
                        within(1e-6));
    }

    @Test
    void thePapersCrossedModelHasTheSurvivalOfItsCorners() {
        Copula copula = Fixtures.ARCHIMAX.copula(
                Model.read(Fixtures.ROOT.resolve("examples/models/nested-clayton-nested-t-crossed.yaml")));
        Estimate between = copula.likelihood(Collections.singletonList(new Cell[] {
                    Cell.above(0.3), Cell.atMost(0.5), Cell.atMost(0.7), Cell.atMost(0.4), Cell.atMost(0.6)
                }))
                .get(0);
        Fixtures.assertWithinError(
                between,
                copula.cdf(1, 0.5, 0.7, 0.4, 0.6).value()
                        - copula.cdf(0.3, 0.5, 0.7, 0.4, 0.6).value(),
                0);
        assertThat(between.standardError()).isLessThan(1e-3 * between.value());
    }

    /**
     * Under a heavy-tailed parent, a tilted stable child is too narrow for any lattice where the parent is large. With
     * these parameters, two successive lattices miss the same part of it, and so agree.
     */
    @Test
    void aChildFrailtyThatNarrowsIsNotMissed() {
        Copula copula = Fixtures.copula("variables: [a, b], frailty: {family: bb7, theta: 1.120666, delta: 0.483796,"
                        + " children: [{theta: 1.120666, delta: 0.704435, variables: [b]}]},"
                        + " stdf: {family: asymmetric-logistic, alpha: 0.59345, weights: [0.012959, 0.968107]}")
                .withAccuracy(0.05);
        double u = 0.9999988961;
        List<Estimate> parts = copula.likelihood(
                List.of(new Cell[] {Cell.atMost(u), Cell.above(u)}, new Cell[] {Cell.above(u), Cell.above(u)}));
        Fixtures.assertWithinError(
                parts.get(0), 1 - u - parts.get(1).value(), 5 * parts.get(1).standardError());
    }

    /** Given the frailty, the second cell has a probability near 1, except in a narrow range that holds 0.7% of it. */
    @Test
    void aNarrowDipOfAMixtureIsNotMissed() {
        Copula copula =
                Fixtures.copula("variables: 2, frailty: {family: gumbel, theta: 1.4543}, stdf: {family: t-mixture,"
                        + " nu: 539, components: [{weight: 0.13, correlation: 0.99914, location: [-5.36, -0.7], scale: [0.0398, 3.64]},"
                        + " {weight: 0.87, correlation: 0.99707, location: [3.02, -5.39], scale: [5.28, 386]}]}");
        List<Estimate> parts = copula.likelihood(List.of(
                new Cell[] {Cell.of(0.0656), Cell.atMost(0.3234)}, new Cell[] {Cell.of(0.0656), Cell.above(0.3234)}));
        assertThat(parts.get(1).value()).isGreaterThan(0.005);
        Fixtures.assertWithinError(
                parts.get(0), 1 - parts.get(1).value(), 5 * parts.get(1).standardError() + 1e-8);
    }

    @Test
    void aMixtureWithWideComponentsStaysExact() {
        Copula copula = Fixtures.copula("variables: 2, frailty: {family: gumbel, theta: 1.5}, stdf: {family: t-mixture,"
                + " nu: 6, components: [{weight: 0.3, correlation: 0.9, location: [0, 0], scale: [1, 1]},"
                + " {weight: 0.7, correlation: 0.2, location: [1, -1], scale: [2, 1]}]}");
        assertThat(copula.density(0.3, 0.6).standardError()).isZero();
    }

    @Test
    void aRareFrailtyIsNotMissed() {
        Estimate survival = copula("rare-frailty.yaml").survival(1e-5, 1e-5, 1e-5);
        Fixtures.assertWithinError(survival, 0.999977, 1e-6);
        Estimate simulated = Fixtures.copula(
                        "variables: 3, frailty: {family: independence, children: [{family: frank, theta: 9, variables: [u2, u3]}]}, stdf: {family: independence, children: [{family: logistic, alpha: 0.5, variables: [u1, u2]}]}")
                .survival(1e-5, 1e-5, 1e-5);
        Fixtures.assertWithinError(simulated, 1 - 3e-5, 0);
    }

    @Test
    void weakDependenceIsNotTakenForNone() {
        double[] ones = Fixtures.filled(25, 1);
        assertThat(copula("weak-husler-reiss.yaml").stdf(ones).value()).isCloseTo(24.9999997267, within(1e-9));
        double[][] matrix = new double[25][25];
        IntStream.range(0, 25).forEach(i -> Arrays.setAll(matrix[i], j -> i == j ? 0 : 150));
        Copula dense = Fixtures.ARCHIMAX.copula(Model.builder()
                .variables(25)
                .stdf(Node.of("husler-reiss").with("variogram", matrix))
                .build());
        Fixtures.assertWithinError(dense.stdf(ones), 24.9999997267, 0);
    }

    /**
     * On the diagonal, Gumbel's density with θ = 2 tends to 1 / (2^1.5 p) for the tail probability p, which Mills'
     * ratio gives.
     */
    @ParameterizedTest
    @ValueSource(doubles = {36, 38.4, 39, 1000})
    void densitiesKeepTheirDigitsFarOutInAMargin(double x) {
        double logMills = Math.log((1 - (1 - (3 - (15 - 105 / (x * x)) / (x * x)) / (x * x)) / (x * x)) / x);
        double logNormal = Student.NORMAL.logDensity(x);
        Model model = Fixtures.resource("far-normal.yaml");
        assertThat(Fixtures.ARCHIMAX
                        .copula(model)
                        .inDataUnits()
                        .logDensity(x, x)
                        .value())
                .isCloseTo(logNormal - logMills - 1.5 * Math.log(2), withinPercentage(1e-9));
        // Clayton's density with θ = 1 tends to 1 / (4 p) in the lower tail.
        assertThat(Fixtures.ARCHIMAX
                        .copula(model.toBuilder()
                                .frailty(Node.of("clayton").with("theta", 1))
                                .build())
                        .inDataUnits()
                        .logDensity(-x, -x)
                        .value())
                .isCloseTo(logNormal - logMills - Math.log(4), withinPercentage(1e-9));
    }

    @Test
    void aSlowlyVanishingTailHasTheCoefficientZero() {
        assertThat(copula("crossed-frank.yaml").dependence("u1", "u2").lowerTail())
                .isEqualTo(Estimate.exact(0));
    }

    @ParameterizedTest
    @CsvSource({"clayton, 1, 3, false", "clayton, 1, 3, true", "gumbel, 2, 3, true", "frank, 1, 2, true"})
    void tailCoefficientsOfCrossedPairsAreTheLimitsOfTheirRatios(
            String family, double parent, double child, boolean upper) {
        Copula copula = Fixtures.copula("variables: 2, stdf: {family: logistic, alpha: 0.5}, frailty: {family: "
                + family + ", theta: " + parent + ", children: [{theta: " + child + ", variables: [u1]}]}");
        double p = 0x1p-22;
        Estimate ratio = upper ? copula.survival(1 - p, 1 - p) : copula.cdf(p, p);
        Dependence pair = copula.dependence("u1", "u2");
        Estimate limit = upper ? pair.upperTail() : pair.lowerTail();
        Fixtures.assertWithinError(limit, ratio.value() / p, 5 * ratio.standardError() / p);
        assertThat(limit.standardError()).isLessThan(0.01);
    }

    /** The Marshall–Olkin copula has ρ = 3ab / (2a + 2b − ab) and τ = ab / (a + b − ab), and a kink in its ℓ. */
    @Test
    void aKinkShowsInTheErrorOfAQuadrature() {
        double a = 0.6;
        double b = 0.9;
        Stdf kinked = new Stdf() {
            @Override
            public int dimension() {
                return 2;
            }

            @Override
            public void draw(RandomGenerator random, double[] w) {
                int shock = random.nextInt(3);
                w[0] = 3 * (shock == 0 ? a : shock == 1 ? 1 - a : 0);
                w[1] = 3 * (shock == 0 ? b : shock == 2 ? 1 - b : 0);
            }

            @Override
            public double value(double[] x, Effort effort) {
                return (1 - a) * x[0] + (1 - b) * x[1] + Math.max(a * x[0], b * x[1]);
            }
        };
        Dependence pair = Fixtures.ARCHIMAX
                .copula(Model.builder().variables(2).stdf(Node.of(kinked)).build())
                .dependence("u1", "u2");
        assertThat(pair.spearmanRho().value())
                .isCloseTo(
                        3 * a * b / (2 * a + 2 * b - a * b),
                        within(2 * pair.spearmanRho().standardError()));
        assertThat(pair.spearmanRho().standardError()).isStrictlyBetween(0.0, 1e-4);
        assertThat(pair.kendallTau().value())
                .isCloseTo(a * b / (a + b - a * b), within(2 * pair.kendallTau().standardError() + 1e-9));
    }

    @Test
    void aLimitLawStatesItsBound() {
        assertThat(Fixtures.copula(
                                "variables: 3, frailty: {family: joe, theta: 2, children: [{theta: 3, variables: [u1, u2]}]}")
                        .method(Operation.SAMPLE)
                        .description())
                .contains("1e-6");
    }
}
