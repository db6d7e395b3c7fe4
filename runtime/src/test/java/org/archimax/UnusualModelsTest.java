package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.archimax.fit.Cell;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.ModelCompiler;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.CellBatch;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;
import org.archimax.result.Method;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Models at the edges of their families, each with a value that is known by other means. */
class UnusualModelsTest {
    @Test
    void aStrongClaytonChildOfAmhFollowsARareValue() {
        Scenarios given = Fixtures.copula("variables: 3, frailty: {family: amh, theta: 0.97, children:"
                        + " [{family: clayton, theta: 294, variables: [u1, u2]}]}")
                .given("u1=1e-8");
        assertThat(given.method().description()).contains("posterior");
        assertThat(given.method().kind()).isEqualTo(Method.Kind.EXACT);
        assertThat(List.of(given.sample(100, 1))).allMatch(row -> Math.abs(row[1] / row[0] - 1) < 0.1);
    }

    private static final Cell MISSING = Cell.missing();

    private static Copula copula(String name) {
        return Fixtures.ARCHIMAX.copula(
                Model.read(UnusualModelsTest.class.getResourceAsStream("/laws/" + name + ".yaml"), name));
    }

    private static double[] column(double[][] rows, int j) {
        return Vectors.of(rows.length, i -> rows[i][j]);
    }

    private static void assertExact(Estimate result, double truth, double slack) {
        assertThat(result.isExact()).as("%s", result).isTrue();
        assertThat(result.value()).isCloseTo(truth, within(slack));
    }

    @Test
    void aMissingCellLeavesTheOtherBlocksInTheLikelihood() {
        double alone = Fixtures.copula("variables: 2, stdf: {family: logistic, alpha: 0.5}")
                .logDensity(0.9, 0.9)
                .value();
        assertThat(Math.exp(alone)).isCloseTo(4.101117, within(1e-6));
        for (Cell first : List.of(MISSING, Cell.of(0.8))) {
            assertExact(copula("two-blocks").logLikelihood(first, MISSING, Cell.of(0.9), Cell.of(0.9)), alone, 1e-12);
        }
    }

    @Test
    void theResidualsOfTwoBlocksAreUniformAndInvert() {
        Copula copula = copula("logistic-and-t");
        double[][] rows = copula.sample(400, 1);
        double[][] residuals = copula.rosenblatt(rows, 1).rows();
        IntStream.range(0, 8).forEach(j -> Fixtures.assertUniform(column(residuals, j)));
        assertThat(copula.inverseRosenblatt(new double[][] {residuals[0]}).rows()[0])
                .containsExactly(rows[0], within(1e-7));
    }

    /** The frailty is geometric, so the truth is a short sum of Gaussian probabilities. */
    @Test
    void aWeakFrailtyKeepsTheJointTailOfItsBlock() {
        Copula gaussian = Fixtures.copula("variables: 2, stdf: {family: gaussian, correlation: 0.5}");
        double t = Math.log(0.9 / 0.999 + 0.1);
        double truth = Vectors.sum(
                20,
                k -> 0.9
                        * Math.pow(0.1, k)
                        * gaussian.survival(Math.exp(-(k + 1) * t), Math.exp(-(k + 1) * t))
                                .value());
        assertThat(truth).isCloseTo(5.54e-5, within(1e-7));
        assertExact(copula("weak-amh").survival(0.999, 0.999), truth, 1e-13);
    }

    @Test
    void aFrailtyWithNarrowPeaksObeysInclusionAndExclusion() {
        Copula copula = copula("weak-bb6");
        assertExact(
                copula.survival(0.208, 0.305), 0.487 + copula.cdf(0.208, 0.305).value(), 2e-9);
    }

    @Test
    void nearlyComonotoneModelsReachTheUpperFrechetBound() {
        assertExact(copula("strong-bb7").cdf(0.5, 1e-5), 1e-5, 1e-13);
        assertExact(copula("strong-gumbel").survival(0.999, 0.5), 1e-3, 1e-11);
    }

    @Test
    void coordinatesJustBelowOneLeaveTheirVariablesOut() {
        double high = 1 - 1e-11;
        Estimate cdf = copula("gaussian-tree").cdf(high, 0.256, high, 0.278, high, high);
        assertThat(cdf.standardError()).isLessThan(1e-3);
        Fixtures.assertWithinError(cdf, 0.19857, 1e-5);
    }

    @Test
    void wideCellsOfATightTreeHaveTheShareOfASample() {
        double[] low = {0.495, 0.467, 0.274, 0.481, 0.451, 0.464, 0.475};
        double[] high = {0.953, 0.956, 0.948, 0.955, 0.958, 0.959, 0.955};
        Copula copula = copula("tight-husler-reiss");
        Estimate log = copula.logLikelihood(IntStream.range(0, 7)
                .mapToObj(j -> Cell.between(low[j], high[j]))
                .toArray(Cell[]::new));
        long inside = Arrays.stream(copula.sample(200_000, 1))
                .filter(u -> IntStream.range(0, 7).allMatch(j -> u[j] > low[j] && u[j] < high[j]))
                .count();
        assertThat(Math.exp(log.value())).isCloseTo(inside / 2e5, within(0.005)).isCloseTo(0.408, within(0.006));
    }

    @Test
    void aSampleGivenAValueFollowsTheConditionalCdf() {
        Scenarios given = copula("bb9-schlather").given("v1=0.7");
        double[][] columns = new double[2][20_000];
        given.sampleInto(columns, 0, 1);
        Estimate cdf = given.cdf(new double[][] {{0.70248, 1}}).get(0);
        assertExact(cdf, 0.617, 1e-3);
        Fixtures.assertShare(columns, new double[] {0.70248, 1}, false, cdf);
    }

    @ParameterizedTest
    @CsvSource({
        "strong-bb6, v0>0.9, 0.9, 1",
        "strong-bb9, v0=0.05..0.25, 0.05, 0.25",
        "strong-bb9, v0>0.9999999, 0.9999999, 1"
    })
    void underStrongDependenceAVariableIsUniformInItsInterval(String name, String condition, double low, double high) {
        Scenarios given = copula(name).given(condition);
        assertThat(given.method().kind()).isEqualTo(Method.Kind.EXACT);
        assertThat(given.warnings()).isEmpty();
        Fixtures.assertUniform(Vectors.map(column(given.sample(2000, 1), 0), u -> (u - low) / (high - low)));
    }

    @Test
    void aComposedFrailtyIsDrawnFromItsPosterior() {
        Scenarios given = copula("bb1-extremal-t").given("v0=0.98");
        assertThat(given.method().description()).contains("posterior").doesNotContain("rejection");
        assertThat(given.sample(1, 1)[0]).containsExactly(new double[] {0.98, 0.98, 0.98, 0.98}, within(0.02));
    }

    @Test
    void aProbabilityThatUnderflowsHasAnErrorAndAnImpossibleOneHasNone() {
        Copula copula = Fixtures.copula("variables: 2");
        Estimate tiny = copula.cdf(1e-200, 1e-200);
        assertThat(tiny.value()).isZero();
        assertThat(tiny.standardError()).isPositive();
        assertExact(copula.logLikelihood(Cell.atMost(1e-200), Cell.atMost(1e-200)), 2 * Math.log(1e-200), 1e-9);
        assertThat(copula.cdf(0, 0.5)).isEqualTo(Estimate.exact(0));
        assertThat(Fixtures.copula("variables: 2, stdf: {family: gaussian, correlation: 0.9999}")
                        .density(0.001, 0.999)
                        .standardError())
                .isPositive();
    }

    /** The likelihood is called below the loop over rows, which has a check of its own. */
    @ParameterizedTest
    @ValueSource(strings = {"weak-bb6", "gaussian-tree", "tight-husler-reiss", "bb1-extremal-t"})
    void anInterruptEndsTheWorkWithinOneRow(String name) {
        CompiledModel model = ModelCompiler.compile(copula(name).model(), Catalog.of(Fixtures.ARCHIMAX));
        Cells row = CellBatch.of(model, 1, (i, j) -> Cell.between(0.2, 0.9), false).cells;
        Thread.currentThread().interrupt();
        try {
            assertThatThrownBy(() -> new RowLikelihood(model).of(row, new Precision(Double.NaN, Workers.ONE_THREAD)))
                    .isInstanceOf(CancellationException.class);
        } finally {
            assertThat(Thread.interrupted()).isTrue();
        }
    }
}
