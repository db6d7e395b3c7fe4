package org.archimax.toolkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.DNormFamily;
import org.archimax.api.DNormTree;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.api.SmoothGenerator;
import org.archimax.api.Stdf;
import org.archimax.contracts.DNormChecks;
import org.archimax.contracts.GeneratorChecks;
import org.archimax.contracts.Skipped;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each route gives families that pass every check, and the routes agree with each other. */
class RoutesTest {
    private static Stream<DynamicTest> checks(String name, Map<String, Runnable> checks) {
        return checks.entrySet().stream()
                .map(check -> DynamicTest.dynamicTest(name + ": " + check.getKey(), () -> {
                    try {
                        check.getValue().run();
                    } catch (Skipped lacking) {
                        Assumptions.abort(lacking.getMessage());
                    }
                }));
    }

    @Tag("long-fits")
    @TestFactory
    Stream<DynamicTest> generatorsPassTheChecks() {
        ArchimedeanFamily tilted =
                new LawFamily(
                        "tilted",
                        "",
                        Parameter.of("delta", Range.above(0), 1, "").ordered(Parameter.Order.RISING)) {
                    @Override
                    protected Law law(Parameters values) {
                        return Law.logarithmic(3)
                                .then(Law.geometric(0.3))
                                .then(Law.gamma(1 / values.get("delta")))
                                .then(Law.stable(0.7))
                                .tilted(0.2);
                    }
                };
        return Stream.of(AuthorsFamilies.generators(), AuthorsFamilies.builtInsAsFormulas(), List.of(tilted))
                .flatMap(List::stream)
                .flatMap(family ->
                        checks(family.name(), new GeneratorChecks(family, List.of(family.typical(1))).all()));
    }

    @TestFactory
    Stream<DynamicTest> weightsPassTheChecks() {
        return AuthorsFamilies.stdfs().stream()
                .flatMap(family ->
                        checks(family.name(), DNormChecks.ofTypical(family).all()));
    }

    private static ArchimedeanFamily named(String name) {
        return AuthorsFamilies.generators().stream()
                .filter(family -> family.name().equals(name))
                .findAny()
                .orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "bb2-formula",
                "bb3-formula",
                "bb10-formula",
                "nelsen19-formula",
                "nelsen20-formula",
                "ig-formula",
                "ig-density"
            })
    void aRouteAgreesWithTheBuildingBlocks(String name) {
        for (double theta : new double[] {1, 1.5, 2}) {
            Parameters member = Parameters.of("theta", theta).with("delta", 0.8);
            SmoothGenerator tried = (SmoothGenerator) named(name).create(member);
            SmoothGenerator blocks =
                    (SmoothGenerator) named(name.replaceAll("-.*", "-blocks")).create(member);
            for (double u : new double[] {0.1, 0.3, 0.7, 0.99, 1 - 1e-10}) {
                double logT = blocks.logInverse(Math.log(u));
                assertThat(tried.logInverse(Math.log(u))).isCloseTo(logT, within(1e-9 * (1 + Math.abs(logT))));
                assertThat(tried.logDerivative(5, logT))
                        .isCloseTo(blocks.logDerivative(5, logT), within(1e-9 * (1 + Math.abs(logT))));
            }
            assertThat(tried.frailty().orElseThrow().errorBound()).isLessThanOrEqualTo(1e-6);
        }
    }

    @Test
    void frechetWeightsAreTheLogisticModel() {
        for (double shape : new double[] {1.3, 2, 8}) {
            Stdf stdf = (Stdf) AuthorsFamilies.stdfs().get(0).create(DNormTree.flat(Parameters.of("shape", shape), 2));
            assertThat(stdf.value(new double[] {1, 0.5}, null))
                    .isCloseTo(Math.pow(1 + Math.pow(0.5, shape), 1 / shape), within(1e-9));
        }
    }

    @Test
    void aNestingThatTheBlocksCannotShowGetsItsTrueReason() {
        ArchimedeanFamily family = named("ig-blocks");
        Function<Double, ThrowingCallable> under = theta -> () ->
                family.nesting(family.name(), Parameters.of("theta", 1), family.name(), Parameters.of("theta", theta));
        assertThatThrownBy(under.apply(4.0))
                .hasMessageContaining("building blocks show no nesting")
                .hasMessageNotContaining("at least");
        assertThatThrownBy(under.apply(0.5)).hasMessageContaining("at least its parent's theta");
    }

    @Test
    void aFormulaThatIsNotCompletelyMonotoneGivesNoDerivative() {
        SmoothGenerator generator = (SmoothGenerator) AuthorsFamilies.formula(
                        "bell", (t, theta, delta) -> t.pow(theta).times(-1).exp())
                .create(Parameters.of("theta", 1.5));
        assertThatThrownBy(() -> generator.logDerivative(2, -3)).hasMessageContaining("not completely monotone");
    }

    @Test
    void aQuantileThatDisagreesWithItsCdfIsAFault() {
        DNormFamily wrong = AuthorsFamilies.independent(
                "wrong",
                a -> WeightLaw.of(w -> Math.pow(w, a), w -> a * Math.pow(w, a - 1), p -> p),
                Parameter.of("shape", Range.above(0), 1, ""));
        DNormChecks checks = DNormChecks.ofTypical(wrong);
        checks.hasMeanOne();
        assertThatThrownBy(checks::otherMembersAreRightOrRefused).hasMessageContaining("quantiles of W disagree");
    }
}
