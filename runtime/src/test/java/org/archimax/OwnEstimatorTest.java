package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.fault.InputException;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.Observations;
import org.archimax.fit.TieMethod;
import org.archimax.model.Model;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Blocks that their families estimate, with the t mixture as the example: model files, fits and refits. */
class OwnEstimatorTest {
    private static final String MIXTURE = "stdf: {family: t-mixture, nu: 8, components: ["
            + "{weight: 3, location: 0, scale: 1, correlation: 0.7},"
            + " {weight: 1, location: [2, -1, 2], scale: [0.8, 0.9, 1], correlation: -0.2}]}";

    private static final Copula TRUTH = Fixtures.copula("variables: 3, " + MIXTURE);

    private static FitOptions options(String template) {
        return FitOptions.defaults()
                .withMargins("uniform")
                .withHeldOutScores(false)
                .withTemplate(Model.parse("{" + template + "}"));
    }

    private static Observations rows(Copula truth, int n) {
        return Observations.ofRows(truth.variables(), truth.sample(n, 1));
    }

    /** The Kullback–Leibler divergence of a fit from the truth, on new rows. */
    private static double divergence(Copula truth, FitResult fit) {
        double[][] rows = truth.sample(2000, 2);
        ToDoubleFunction<Copula> score = copula -> copula.logDensity(rows).stream()
                .mapToDouble(Estimate::value)
                .average()
                .orElseThrow();
        return score.applyAsDouble(truth) - score.applyAsDouble(Fixtures.ARCHIMAX.copula(fit.model()));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "weight: 3, | wieght: 3, | component 1 of 'components' has the unknown key 'wieght'",
                "scale: 1, | '' | component 1 of 'components' has no 'scale'",
                "weight: 1, | weight: -1, | in component 2 of 'components', 'weight' is -1",
                "[2, -1, 2] | [2, -1] | in component 2 of 'components', 'location' needs a list",
                "-0.2 | -0.9 | in component 2, ",
                "0.7 | 1 | in component 1, the correlations are singular"
            })
    void aMistakeNamesItsComponent(String right, String wrong, String message) {
        assertThatThrownBy(() -> Fixtures.copula("variables: 3, " + MIXTURE.replace(right, wrong)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aNumberOfComponentsIsOnlyForTemplates() {
        assertThatThrownBy(() -> Fixtures.copula("variables: 3, stdf: {family: t-mixture, nu: 4, components: 2}"))
                .hasMessageContaining("estimate them with FitOptions.withTemplate");
        assertThatThrownBy(() ->
                        Fixtures.ARCHIMAX.fit(rows(TRUTH, 50), options("stdf: {family: t-mixture, components: 2.5}")))
                .hasMessageContaining("a whole number of components");
    }

    @Test
    void aTemplateGetsItsNumberOfComponentsAndCountsTheirParameters() {
        FitResult fit = Fixtures.ARCHIMAX.fit(
                rows(TRUTH, 1500), options("flip: [u2], stdf: {family: t-mixture, components: 2}"));
        assertThat(fit.model().stdf().orElseThrow().parameters().components("components"))
                .hasSize(2);
        assertThat(divergence(TRUTH, fit)).isLessThan(0.05);
        assertThat(fit.aic().orElseThrow() / 2 + fit.logLikelihood().orElseThrow())
                .isBetween(10.0, 14.0);
        assertThat(Model.parse(fit.model().toYaml())).isEqualTo(fit.model());
    }

    @Test
    void statedComponentsStayAndTheSearchFitsTheRest() {
        FitResult fit = Fixtures.ARCHIMAX.fit(rows(TRUTH, 1500), options(MIXTURE.replace("nu: 8,", "")));
        assertThat(fit.parameters())
                .singleElement()
                .satisfies(nu -> assertThat(nu.estimate()).isBetween(5.0, 14.0));
    }

    /** Fitted to the rows as they are, the block would take the frailty's dependence too, and count it twice. */
    @ParameterizedTest
    @ValueSource(strings = {", theta: 1.5", ""})
    void aBlockUnderAFrailtyIsEstimatedGivenThatFrailty(String theta) {
        Copula truth = Fixtures.copula("variables: 3, frailty: {family: clayton, theta: 1.5}, " + MIXTURE);
        FitResult fit = Fixtures.ARCHIMAX.fit(
                rows(truth, 800),
                options("frailty: {family: clayton" + theta + "}, stdf: {family: t-mixture, components: 2, nu: 8}"));
        assertThat(divergence(truth, fit)).isLessThan(0.1);
    }

    /** Ten equally frequent values are too mild a tie for a fit to take as intervals by default. */
    @Test
    void tiesBecomeNoSpikes() {
        Copula truth = Fixtures.copula("variables: 2, stdf: {family: t, nu: 8, correlation: 0.6}");
        double[][] rounded = Arrays.stream(truth.sample(3000, 1))
                .map(row -> Vectors.map(row, u -> (Math.floor(10 * u) + 0.5) / 10))
                .toArray(double[][]::new);
        FitResult fit = Fixtures.ARCHIMAX.fit(
                Observations.ofRows(truth.variables(), rounded),
                options("stdf: {family: t-mixture}").withTies(TieMethod.AVERAGE));
        assertThat(divergence(truth, fit)).isLessThan(0.03);
    }

    @Test
    void refitsSpreadAboutTheFit() {
        Observations table = rows(TRUTH, 400);
        Model fitted = Fixtures.ARCHIMAX
                .fit(table, options("stdf: {family: t-mixture}"))
                .model();
        double[] point = {0.3, 0.6, 0.3};
        double[] refitted = Fixtures.ARCHIMAX.bootstrap(fitted, table, FitOptions.defaults(), 12).stream()
                .mapToDouble(model -> Fixtures.ARCHIMAX.copula(model).cdf(point).value())
                .toArray();
        assertThat(StatUtils.mean(refitted))
                .isCloseTo(Fixtures.ARCHIMAX.copula(fitted).cdf(point).value(), within(0.015));
        assertThat(Math.sqrt(StatUtils.variance(refitted))).isBetween(0.002, 0.025);
    }

    @Test
    void theAutomaticFitTriesAFamilyWithItsOwnEstimator() {
        Observations table = rows(TRUTH, 600);
        FitOptions plain = FitOptions.defaults().withMargins("uniform").withHeldOutScores(false);
        assertThat(Fixtures.ARCHIMAX
                        .fit(table, plain)
                        .model()
                        .stdf()
                        .orElseThrow()
                        .family())
                .contains("t-mixture");
    }
}
