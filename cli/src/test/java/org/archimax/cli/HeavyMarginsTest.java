package org.archimax.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.Observations;
import org.archimax.io.Table;
import org.archimax.model.Model;
import org.archimax.risk.RiskOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tries margins with very heavy tails: their fits, and the warnings on their risk figures. */
class HeavyMarginsTest {
    private static final Path CASES = Run.ROOT.resolve("cli/src/test/resources/cases/numbers");
    private static final Archimax ARCHIMAX = Archimax.create();

    private static List<FittedParameter> fit(Observations data) {
        return ARCHIMAX.fit(data, FitOptions.defaults().withTemplate(Model.read(CASES.resolve("gev-template.yaml"))))
                .marginParameters();
    }

    private static void assertNear(List<FittedParameter> fitted, double... truth) {
        assertThat(fitted).hasSize(truth.length);
        IntStream.range(0, truth.length)
                .forEach(k -> assertThat(fitted.get(k).estimate())
                        .isCloseTo(
                                truth[k],
                                within(4 * fitted.get(k).standardError().orElseThrow())));
    }

    @Test
    void theErrorsAreThoseOfTheHessian() {
        List<FittedParameter> fitted =
                fit(Table.read(CASES.resolve("gev-errors.csv")).observations());
        assertThat(fitted.get(0).standardError().orElseThrow()).isCloseTo(0.063, within(0.006));
        assertThat(fitted.get(1).standardError().orElseThrow()).isCloseTo(0.153, within(0.015));
    }

    @Test
    void theSearchFindsTheOptimum() {
        assertNear(fit(Table.read(CASES.resolve("gev-search.csv")).observations()), 0, 1, 2);
    }

    @ParameterizedTest
    @ValueSource(doubles = {-0.3, 0.5, 1, 2, 3})
    void anyShapeIsRecovered(double shape) {
        Copula truth = ARCHIMAX.copula(Model.parse(
                "{variables: [a, b], margins: {a: {family: gev, location: 50, scale: 7, shape: " + shape + "}}}"));
        for (int seed = 0; seed < 10; seed++) {
            assertNear(fit(Observations.ofRows(truth.variables(), truth.sample(400, seed))), 50, 7, shape);
        }
    }

    @Test
    void aShortfallThatRestsOnUnseenRowsSaysSo() {
        IntFunction<List<String>> warnings = sigma -> ARCHIMAX.copula(
                        Model.parse("{variables: [a], margins: {a: {family: lognormal, mu: 0, sigma: " + sigma + "}}}"))
                .risk(RiskOptions.of(20_000, 14))
                .warnings();
        assertThat(warnings.apply(4)).singleElement().asString().contains("probably too low");
        assertThat(warnings.apply(1)).isEmpty();
    }
}
