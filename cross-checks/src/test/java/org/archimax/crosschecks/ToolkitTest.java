package org.archimax.crosschecks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.inject.Guice;
import com.google.inject.multibindings.Multibinder;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.ArchimaxModule;
import org.archimax.Copula;
import org.archimax.Scenarios;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormTree;
import org.archimax.api.Nesting;
import org.archimax.api.Parameter;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.api.SmoothGenerator;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.Observations;
import org.archimax.model.Model;
import org.archimax.result.Dependence;
import org.archimax.testkit.ArchimedeanFamilyContract;
import org.archimax.testkit.DNormFamilyContract;
import org.archimax.toolkit.FormulaFamily;
import org.archimax.toolkit.IndependentFamily;
import org.archimax.toolkit.Law;
import org.archimax.toolkit.LawFamily;
import org.archimax.toolkit.Term;
import org.archimax.toolkit.WeightLaw;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

/**
 * Families from the toolkit pass the contracts, agree with the built-in ones, and can be sampled, conditioned and
 * fitted.
 */
class ToolkitTest {
    private static final Parameter THETA =
            Parameter.of("theta", Range.atLeast(1), 1.5, "").ordered(Parameter.Order.TOP_ONLY);
    private static final Parameter DELTA =
            Parameter.of("delta", Range.above(0), 1, "").ordered(Parameter.Order.RISING);

    private static ArchimedeanFamily formula(
            String name, BiFunction<Term, Parameters, Term> formula, Parameter... parameters) {
        return new FormulaFamily(name, "", parameters) {
            @Override
            protected Term psi(Term t, Parameters values) {
                return formula.apply(t, values);
            }
        };
    }

    private static final ArchimedeanFamily PLAIN_BB7 = formula(
            "plain",
            (t, v) -> t.plus(1)
                    .pow(-1 / v.get("delta"))
                    .subtractedFrom(1)
                    .pow(1 / v.get("theta"))
                    .subtractedFrom(1),
            THETA,
            DELTA);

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

    /** Weibull weights, which make the negative logistic family. */
    private static final DNormFamily WEIBULL =
            new IndependentFamily(
                    "weibull",
                    "",
                    Parameter.of("shape", Range.above(0.2), 2, "").shaped(Parameter.Shape.VECTOR)) {
                @Override
                protected WeightLaw law(Parameters values) {
                    double k = values.get("shape");
                    return WeightLaw.of(
                            w -> -Math.expm1(-Math.pow(w, k)),
                            w -> k * Math.exp((k - 1) * Math.log(w) - Math.pow(w, k)),
                            p -> Math.pow(-Math.log1p(-p), 1 / k));
                }
            };

    private static final Archimax ARCHIMAX = Guice.createInjector(new ArchimaxModule(), binder -> {
                Stream.of(PLAIN_BB7, STRICT_BB7)
                        .forEach(family -> Multibinder.newSetBinder(binder, ArchimedeanFamily.class)
                                .addBinding()
                                .toInstance(family));
                Multibinder.newSetBinder(binder, DNormFamily.class).addBinding().toInstance(WEIBULL);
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

    @Nested
    class Formula extends ArchimedeanFamilyContract {
        @Override
        protected ArchimedeanFamily family() {
            return PLAIN_BB7;
        }

        @Override
        protected List<Parameters> members() {
            return List.of(
                    Parameters.of("theta", 1.5).with("delta", 1),
                    Parameters.of("theta", 5).with("delta", 3));
        }
    }

    @Nested
    class WholeNumberFormula extends ArchimedeanFamilyContract {
        @Override
        protected ArchimedeanFamily family() {
            return formula(
                    "plain-joe",
                    (t, v) -> t.times(-1)
                            .exp()
                            .subtractedFrom(1)
                            .pow(1 / v.get("theta"))
                            .subtractedFrom(1),
                    THETA);
        }
    }

    @Nested
    class TiltedBlocks extends ArchimedeanFamilyContract {
        @Override
        protected ArchimedeanFamily family() {
            return new LawFamily("tilted", "", DELTA) {
                @Override
                protected Law law(Parameters v) {
                    return Law.logarithmic(3)
                            .then(Law.geometric(0.3))
                            .then(Law.gamma(1 / v.get("delta")))
                            .then(Law.stable(0.7))
                            .tilted(0.2);
                }
            };
        }
    }

    @Nested
    class IndependentWeights extends DNormFamilyContract {
        @Override
        protected DNormFamily family() {
            return WEIBULL;
        }

        @Override
        protected List<DNormTree> trees() {
            return List.of(DNormTree.flat(Parameters.none().withVector("shape", 1, 2, 6), 3));
        }
    }

    @Test
    void aFormulaAndItsBuildingBlocksAgree() {
        Copula plain = copula("variables: 40, frailty: {family: plain, theta: 5, delta: 3}");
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

    @Test
    void aFormulaIsSampledConditionedAndFitted() {
        Copula plain = copula("variables: 3, frailty: {family: plain, theta: 2, delta: 1.2}");
        assertRecovers(fit(plain, 1000, "frailty: {family: plain}"), 2, 1.2);
        Scenarios stressed = plain.given("u1>0.95");
        double p = stressed.cdf(new double[][] {{1, 0.95, 1}}).get(0).value();
        assertThat(Arrays.stream(stressed.sample(2000, 1))
                                .filter(row -> row[1] <= 0.95)
                                .count()
                        / 2000.0)
                .isCloseTo(p, within(0.05));
    }

    @Test
    void aFormulaThatIsNotCompletelyMonotoneIsRefused() {
        SmoothGenerator generator = (SmoothGenerator)
                formula("bell", (t, v) -> t.pow(1.5).times(-1).exp()).create(Parameters.none());
        assertThatThrownBy(() -> generator.logDerivative(2, -3)).hasMessageContaining("not completely monotone");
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
