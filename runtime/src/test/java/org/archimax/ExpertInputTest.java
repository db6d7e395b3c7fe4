package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import org.archimax.model.Model;
import org.archimax.numerics.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Models that people write without data: rank correlations, imperfect matrices, and margins by moments or by a sample.
 */
class ExpertInputTest {
    private static final String CONTRADICTORY =
            "[[1, 0.9, 0, 0.9], [0.9, 1, 0, -0.5], [0, 0, 1, 0], [0.9, -0.5, 0, 1]]";

    private static Copula block(int variables, String node) {
        return Fixtures.copula(
                "variables: " + List.of("a", "b", "c", "d").subList(0, variables) + ", stdf: {" + node + "}");
    }

    private static double[][] matrix(Copula copula, String key) {
        return copula.model().stdf().orElseThrow().parameters().matrix(key);
    }

    @ParameterizedTest
    @ValueSource(strings = {"family: gaussian, tau: -0.3", "family: t, nu: 4, tau: [[1, -0.3], [-0.3, 1]]"})
    void tauIsThePairsTau(String node) {
        Fixtures.assertWithinError(block(2, node).dependence("a", "b").kendallTau(), -0.3, 1e-8);
    }

    @Test
    void spearmanIsThePairsRhoInATreeToo() {
        Copula copula = block(3, "family: gaussian, spearman: 0.2, children: [{spearman: 0.7, variables: [a, b]}]");
        Fixtures.assertWithinError(copula.dependence("a", "b").spearmanRho(), 0.7, 1e-7);
        Fixtures.assertWithinError(copula.dependence("a", "c").spearmanRho(), 0.2, 1e-7);
        assertThatThrownBy(() -> block(2, "family: t, nu: 4, spearman: 0.2"))
                .hasMessageContaining("unknown key 'spearman'");
        assertThatThrownBy(() -> block(2, "family: gaussian, tau: 0.2, correlation: 0.3"))
                .hasMessageContaining("Keep one");
    }

    @Test
    void roundingIsAcceptedAndReportedOnlyWhereItShows() {
        assertThat(block(
                                3,
                                "family: gaussian, correlation: [[1, 0, 0.707107], [0, 1, 0.707107], [0.707107, 0.707107, 1]]")
                        .warnings())
                .isEmpty();
        assertThat(block(2, "family: gaussian, correlation: [[1, 0.3333], [0.33333333, 1]]")
                        .warnings())
                .isEmpty();
        assertThat(block(3, "family: gaussian, correlation: [[1, 0, 0.71], [0, 1, 0.71], [0.71, 0.71, 1]]")
                        .warnings())
                .singleElement()
                .asString()
                .contains("The largest change is 0.002");
        assertThatThrownBy(() -> block(2, "family: gaussian, correlation: [[1, 0.35], [0.53, 1]]"))
                .hasMessageContaining("not symmetric")
                .hasMessageContaining("a, b");
    }

    @Test
    void anInvalidMatrixIsRefusedWithTheVariablesAtFault() {
        assertThatThrownBy(() -> block(4, "family: gaussian, correlation: " + CONTRADICTORY))
                .hasMessageContaining("among a, b, d contradict")
                .hasMessageContaining("nearest: true");
    }

    /** The example and its solution are those of Higham (2002), section 4. */
    @Test
    void theNearestMatrixIsHighams() {
        Copula copula = block(3, "family: gaussian, nearest: true, correlation: [[1, 1, 0], [1, 1, 1], [0, 1, 1]]");
        assertThat(matrix(copula, "correlation")[0]).containsExactly(new double[] {1, 0.7607, 0.1573}, within(1e-4));
        assertThat(copula.warnings()).singleElement().asString().contains("The largest change is 0.24");
        assertThat(Fixtures.ARCHIMAX
                        .copula(Model.parse(copula.model().toYaml()))
                        .warnings())
                .isEmpty();
    }

    /** Three points on a line with the squared distances x, x and 4 x are nearest to 1, 1 and 9 at x = 19 / 9. */
    @Test
    void theNearestVariogramLiesOnALine() {
        Copula copula = block(3, "family: husler-reiss, nearest: true, variogram: [[0, 1, 9], [1, 0, 1], [9, 1, 0]]");
        assertThat(matrix(copula, "variogram")[0]).containsExactly(new double[] {0, 19.0 / 9, 76.0 / 9}, within(1e-5));
    }

    @Test
    void anErrorNamesTheNodeAndQuotesTau() {
        assertThatThrownBy(
                        () -> Fixtures.copula(
                                "variables: [a, b, c], frailty: {family: clayton, tau: 0.5, children: [{name: Motor, tau: 0.2, variables: [a, b]}]}"))
                .hasMessageContaining("in the node 'Motor' with tau 0.2, under the node of c, a, b with tau 0.5");
    }

    @Test
    void namesAndTheRequestForRepairSurviveBothFormats() {
        Model model =
                Model.parse("{variables: 3, stdf: {name: 'All: 2024', family: gaussian, nearest: true, tau: 0.2}}");
        assertThat(Model.parse(model.toYaml())).isEqualTo(model).isEqualTo(Model.parse(model.toJson()));
        assertThat(model.stdf().orElseThrow().name()).contains("All: 2024");
    }

    @ParameterizedTest
    @ValueSource(strings = {"lognormal", "gamma"})
    void aMarginByMomentsHasThem(String family) {
        Scenarios rows = Fixtures.copula("variables: [a], margins: {a: {family: " + family + ", mean: 10, sd: 4}}")
                .scenarios();
        Fixtures.assertWithinError(rows.mean(x -> x[0], 100_000, 1), 10, 0);
        Fixtures.assertWithinError(rows.mean(x -> Math.pow(x[0] - 10, 2), 100_000, 1), 16, 0);
        assertThatThrownBy(() -> Fixtures.copula("variables: [a], margins: {a: {family: " + family + ", mean: 10}}"))
                .hasMessageContaining("together");
    }

    @Test
    void aSampleIsItsEmpiricalDistribution() {
        Copula copula = Fixtures.copula("variables: [a], margins: {a: {sample: [5, 0, 0, 2]}}");
        assertThat(Vectors.map(
                        new double[] {-1, 0, 1, 2, 5},
                        x -> copula.inDataUnits().cdf(x).value()))
                .containsExactly(new double[] {0, 0.5, 0.5, 0.75, 1}, within(1e-12));
        assertThat(Arrays.stream(Fixtures.columns(copula, 1000, 1)[0])
                        .distinct()
                        .sorted()
                        .toArray())
                .containsExactly(0, 2, 5);
    }
}
