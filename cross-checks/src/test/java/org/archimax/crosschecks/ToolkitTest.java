package org.archimax.crosschecks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.inject.Guice;
import com.google.inject.multibindings.Multibinder;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.ArchimaxModule;
import org.archimax.Copula;
import org.archimax.Scenarios;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.Nesting;
import org.archimax.api.Parameter;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.fault.InputException;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.Observations;
import org.archimax.model.Model;
import org.archimax.result.Dependence;
import org.archimax.toolkit.AuthorsFamilies;
import org.archimax.toolkit.IndependentFamily;
import org.archimax.toolkit.Law;
import org.archimax.toolkit.LawFamily;
import org.archimax.toolkit.WeightLaw;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** In a runtime, families from the toolkit agree with the built-in ones, and can be sampled, conditioned and fitted. */
class ToolkitTest {
    private static final Parameter THETA =
            Parameter.of("theta", Range.atLeast(1), 1.5, "").ordered(Parameter.Order.TOP_ONLY);
    private static final Parameter DELTA =
            Parameter.of("delta", Range.above(0), 1, "").ordered(Parameter.Order.RISING);

    /** BB7 as a plugin of the first release would be: it nests under Joe and itself only with the same θ. */
    private static final ArchimedeanFamily STRICT_BB7 = new LawFamily("strict", "", THETA, DELTA) {
        @Override
        protected Law law(Parameters values) {
            return Law.sibuya(1 / values.get("theta")).then(Law.gamma(1 / values.get("delta")));
        }

        @Override
        public Optional<Nesting> nesting(String parentFamily, Parameters parent, String childFamily, Parameters child) {
            if (parentFamily.equals("joe") && parent.get("theta") != child.get("theta")) {
                throw new ParameterException(child, "theta must be the parent's");
            }
            return super.nesting(parentFamily, parent, childFamily, child);
        }
    };

    private static final Parameter ANY = Parameter.of("theta", Range.above(-50), 1, "");
    private static final ArchimedeanFamily ANY_FRANK = AuthorsFamilies.formula(
            "any-frank",
            (t, theta, delta) ->
                    t.times(-1).exp().times(Math.expm1(-theta)).plus(1).log().times(-1 / theta),
            ANY);
    private static final ArchimedeanFamily ANY_CLAYTON = AuthorsFamilies.formula(
            "any-clayton", (t, theta, delta) -> t.times(theta).plus(1).pow(-1 / theta), ANY);

    private static final Archimax ARCHIMAX = Guice.createInjector(new ArchimaxModule(), binder -> {
                Stream.of(
                                AuthorsFamilies.builtInsAsFormulas(),
                                AuthorsFamilies.generators(),
                                List.of(STRICT_BB7, ANY_FRANK, ANY_CLAYTON))
                        .flatMap(List::stream)
                        .forEach(family -> Multibinder.newSetBinder(binder, ArchimedeanFamily.class)
                                .addBinding()
                                .toInstance(family));
                AuthorsFamilies.stdfs()
                        .forEach(family -> Multibinder.newSetBinder(binder, DNormFamily.class)
                                .addBinding()
                                .toInstance(family));
            })
            .getInstance(Archimax.class);

    private static Copula copula(String yaml) {
        return ARCHIMAX.copula(Model.parse("{" + yaml + "}"));
    }

    private static FitResult fit(Copula truth, int rows, String template) {
        return ARCHIMAX.fit(
                Observations.ofRows(truth.variables(), truth.sample(rows, 3)),
                FitOptions.defaults().withMargins("uniform").withTemplate(Model.parse("{" + template + "}")));
    }

    private static void assertRecovers(FitResult result, double... truth) {
        assertThat(result.parameters()).hasSize(truth.length);
        for (int k = 0; k < truth.length; k++) {
            FittedParameter parameter = result.parameters().get(k);
            assertThat(parameter.estimate())
                    .as("%s", parameter)
                    .isCloseTo(
                            truth[k],
                            within(Math.min(
                                    0.4 * truth[k],
                                    4 * parameter.standardError().orElseThrow())));
        }
    }

    @Test
    void aFormulaAndItsBuildingBlocksAgree() {
        Copula plain = copula("variables: 40, frailty: {family: bb7-formula, theta: 5, delta: 3}");
        Copula blocks = copula("variables: 40, frailty: {family: bb7, theta: 5, delta: 3}");
        for (double[] point : blocks.sample(20, 1)) {
            assertThat(plain.logDensity(point).value())
                    .isCloseTo(blocks.logDensity(point).value(), within(1e-7));
        }
        Dependence pair = plain.dependence("u1", "u2");
        assertThat(pair.upperTail().value()).isCloseTo(2 - Math.pow(2, 0.2), within(1e-9));
        assertThat(pair.lowerTail().value()).isCloseTo(Math.pow(2, -1.0 / 3), within(1e-9));
        assertThat(copula("variables: 3, stdf: {family: weibull, shape: 2}")
                        .stdf(1, 0.5, 2)
                        .value())
                .isCloseTo(
                        copula("variables: 3, stdf: {family: galambos, theta: 2}")
                                .stdf(1, 0.5, 2)
                                .value(),
                        within(1e-9));
    }

    /** Beyond tau 0.75, Frank's 1 − exp(−θ) and the like round to 1 in the formula's own constants. */
    @ParameterizedTest
    @CsvSource({
        "clayton, '', 0.95",
        "gumbel, '', 0.95",
        "frank, '', 0.7",
        "joe, '', 0.95",
        "amh, '', 0.32",
        "bb1, 'theta: 0.05,', 0.95",
        "bb6, 'theta: 1.03,', 0.95",
        "bb7, 'theta: 1.03,', 0.95",
        "bb8, 'delta: 0.9,', 0.6",
        "bb9, 'delta: 0.5,', 0.95"
    })
    @Tag("long-fits")
    void aFormulaFollowsTheBuiltInFamilyOverItsRange(String family, String fixed, double strongest) {
        for (int step = 0; step <= 4; step++) {
            double tau = 0.05 + (strongest - 0.05) * step / 4;
            Copula builtIn = copula("variables: 5, frailty: {family: " + family + ", " + fixed + " tau: " + tau + "}");
            Copula formula =
                    ARCHIMAX.copula(Model.parse(builtIn.model().toYaml().replace(family, family + "-formula")));
            double[][] rows = formula.sample(4000, 1);
            for (double u : DoubleStream.concat(
                            DoubleStream.of(1e-12, 1e-5, 1 - 1e-9),
                            IntStream.range(1, 50).mapToDouble(k -> k / 50.0))
                    .toArray()) {
                double[] point = {u, Math.pow(u, 0.9), Math.pow(u, 1.05), u, u};
                double p = builtIn.cdf(point).value();
                assertThat(formula.cdf(point).value())
                        .as("tau %s, u %s", tau, u)
                        .isCloseTo(p, withinPercentage(1e-6));
                assertThat(formula.logDensity(point).value())
                        .as("tau %s, u %s", tau, u)
                        .isCloseTo(builtIn.logDensity(point).value(), within(1e-6));
                assertThat(Arrays.stream(rows)
                                        .filter(row -> IntStream.range(0, 5).allMatch(j -> row[j] <= point[j]))
                                        .count()
                                / 4000.0)
                        .isCloseTo(p, within(0.03));
            }
        }
    }

    static Stream<String> authorsModels() {
        return Stream.concat(
                AuthorsFamilies.generators().stream()
                        .map(family -> "frailty: {family: " + family.name()
                                + (family.parameters().size() > 1 ? ", delta: 0.8" : "") + ", theta: 1.5}"),
                Stream.of("stdf: {family: frechet, shape: 1.5}", "stdf: {family: gamma, shape: 1.5}"));
    }

    @Tag("long-fits")
    @ParameterizedTest
    @MethodSource("authorsModels")
    void aFamilyIsSampledConditionedAndFitted(String model) {
        Copula truth = copula("variables: 3, " + model);
        FittedParameter found = fit(truth, 500, model.replaceAll(", \\w+: 1.5", ""))
                .parameters()
                .get(0);
        assertThat(found.estimate())
                .isCloseTo(1.5, within(4 * found.standardError().orElseThrow()));
        Scenarios stressed = truth.given("u1=0.9");
        assertThat(Arrays.stream(stressed.sample(600, 1))
                                .filter(row -> row[1] <= 0.8)
                                .count()
                        / 600.0)
                .isCloseTo(stressed.cdf(new double[][] {{1, 0.8, 1}}).get(0).value(), within(0.08));
    }

    @Test
    void theDirichletFamilyHasItsClosedFormAndIsFitted() {
        // With shapes 1 and 1 the weights are exponential, and ℓ(x, y) = x + y − x y / (x + y).
        assertThat(copula("variables: 2, stdf: {family: dirichlet, alpha: 1}")
                        .stdf(1, 0.5)
                        .value())
                .isCloseTo(1.5 - 1.0 / 3, within(1e-10));
        assertRecovers(
                fit(
                        copula("variables: 3, stdf: {family: dirichlet, alpha: [0.6, 1.5, 2]}"),
                        1000,
                        "stdf: {family: dirichlet}"),
                0.6,
                1.5,
                2);
    }

    @ParameterizedTest
    @CsvSource({"any-frank, -3", "any-frank, -0.01", "any-clayton, -0.5", "any-clayton, -0.1", "any-clayton, -0.013"})
    void aMemberOutsideTheClassIsRefused(String family, double theta) {
        assertThatThrownBy(
                        () -> copula("variables: 2, frailty: {family: " + family + "-formula, theta: " + theta + "}"))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("not completely monotone");
    }

    @Test
    void aSearchStepsBackFromMembersThatAreRefused() {
        assertThat(fit(
                                copula("variables: 2, frailty: {family: frank, theta: 40}"),
                                300,
                                "frailty: {family: frank-formula}")
                        .parameters()
                        .get(0)
                        .estimate())
                .isGreaterThan(12);
        assertThat(fit(
                                copula("variables: 2, flip: [u1], frailty: {family: frank, theta: 2}"),
                                300,
                                "frailty: {family: any-clayton-formula}")
                        .parameters()
                        .get(0)
                        .estimate())
                .isBetween(-1e-3, 0.05);
    }

    @Test
    void aFamilyThatDeclaresAHighCostIsNotTriedUnasked() {
        Copula truth = copula("variables: 2, frailty: {family: clayton, theta: 2}");
        Observations data = Observations.ofRows(truth.variables(), truth.sample(200, 1));
        DNormFamily costly = new IndependentFamily("costly", "", Parameter.of("shape", Range.above(1), 2, "")) {
            @Override
            protected WeightLaw law(Parameters values) {
                double k = values.get("shape");
                return WeightLaw.of(
                        w -> -Math.expm1(-Math.pow(w, k)),
                        w -> k * Math.exp((k - 1) * Math.log(w) - Math.pow(w, k)),
                        p -> Math.pow(-Math.log1p(-p), 1 / k));
            }

            @Override
            public double fitCost() {
                return 1000;
            }
        };
        FitResult result = Guice.createInjector(
                        new ArchimaxModule(),
                        binder -> Multibinder.newSetBinder(binder, DNormFamily.class)
                                .addBinding()
                                .toInstance(costly))
                .getInstance(Archimax.class)
                .fit(data);
        assertThat(result.warnings())
                .filteredOn(warning -> warning.contains("too slow"))
                .singleElement()
                .asString()
                .contains("'costly'");
        assertThat(result.candidates())
                .noneMatch(candidate -> candidate.description().contains("costly"));
    }

    @Test
    void tauStandsForTheMissingParameter() {
        Copula copula = copula(
                "variables: 3, frailty: {family: bb1, theta: 0.5, tau: 0.4, children: [{tau: 0.6, variables: [u1, u2]}]}");
        assertThat(copula.model()
                        .frailty()
                        .orElseThrow()
                        .children()
                        .get(0)
                        .parameters()
                        .get("delta"))
                .isCloseTo(2 / (2.5 * 0.4), within(1e-7));
        assertThatThrownBy(() -> copula("variables: 2, frailty: {family: bb1, tau: 0.4}"))
                .hasMessageContaining("Give all but one of theta, delta");
    }

    @Test
    void aParameterOfTheWholeTreeIsInheritedOrRepeated() {
        String tree =
                "variables: 3, frailty: {family: strict, theta: 2, delta: 0.5, children: [{%s delta: 2, variables: [u1, u2]}]}";
        Copula copula = copula(tree.formatted(""));
        assertThat(copula(tree.formatted("theta: 2,")).model()).isEqualTo(copula.model());
        assertThatThrownBy(() -> copula(tree.formatted("theta: 3,"))).hasMessageContaining("whole tree");
        assertRecovers(fit(copula, 3000, "frailty: {family: strict, children: [{variables: [u1, u2]}]}"), 2, 0.5, 2);
    }

    @Test
    void theSearchKnowsConstraintsAcrossFamilies() {
        Copula truth = copula(
                "variables: 3, frailty: {family: joe, theta: 2, children: [{family: strict, theta: 2, delta: 1.5, variables: [u1, u2]}]}");
        assertRecovers(
                fit(truth, 2000, "frailty: {family: joe, children: [{family: strict, variables: [u1, u2]}]}"), 2, 1.5);
        assertRecovers(
                fit(truth, 2000, "frailty: {family: joe, children: [{family: strict, theta: 2, variables: [u1, u2]}]}"),
                1.5);
        assertRecovers(
                fit(
                        copula(
                                "variables: 3, frailty: {family: joe, theta: 2, children: [{family: bb7, theta: 4, delta: 1.5, variables: [u1, u2]}]}"),
                        3000,
                        "frailty: {family: joe, children: [{family: bb7, variables: [u1, u2]}]}"),
                2,
                4,
                1.5);
    }

    @Test
    void listsFollowTheVariablesAndAreFitted() {
        Copula tawn = copula("variables: [a, b, c], stdf: {family: tawn, alpha: 0.3, weights: [0.9, 0.5, 0.7]}");
        assertThat(tawn.marginal(List.of("c", "a")).cdf(0.4, 0.6).value())
                .isCloseTo(tawn.cdf(0.6, 1, 0.4).value(), within(1e-14));
        assertThat(Model.parse(tawn.model().toJson())).isEqualTo(tawn.model());
        assertRecovers(fit(tawn, 2000, "stdf: {family: tawn}"), 0.3, 0.9, 0.5, 0.7);
        Copula shocks = copula(
                "variables: [a, b, c], stdf: {family: max-linear, loadings: [[0.2, 0.8], [0.5, 0.5], [0.9, 0.1]]}");
        assertThat(shocks.marginal(List.of("c", "a")).stdf(1, 2).value()).isCloseTo(0.9 + 1.6, within(1e-14));
        Copula fitted =
                ARCHIMAX.copula(fit(shocks, 3000, "stdf: {family: max-linear}").model());
        assertThat(fitted.stdf(1, 0, 1).value()).isCloseTo(1.7, within(0.05));
        assertThatThrownBy(() -> copula("variables: 3, stdf: {family: tawn, alpha: 0.3, weights: [0.9, 0.5]}"))
                .hasMessageContaining("3 own variables");
        assertThatThrownBy(() -> copula("variables: 2, stdf: {family: max-linear, loadings: [[1, 1], [0, 1]]}"))
                .hasMessageContaining("row 1 of 'loadings' adds up to 2");
        assertThatThrownBy(() -> copula("variables: 2, stdf: {family: schlather, correlation: 0.5, range: 2}"))
                .hasMessageContaining("goes with 'sites'");
    }
}
