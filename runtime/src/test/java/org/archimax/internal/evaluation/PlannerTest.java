package org.archimax.internal.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.archimax.Archimax;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.ModelCompiler;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.CellBatch;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.result.Estimate;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.junit.jupiter.api.Test;

class PlannerTest {
    private static final Archimax ARCHIMAX = Archimax.create();
    private static final String CLAYTON = "frailty: {family: clayton, theta: 1}";
    private static final String NESTED =
            "frailty: {family: clayton, theta: 1, children: [{theta: 3, variables: [u1, u2]}]}";
    private static final String GALAMBOS = "stdf: {family: negative-logistic, theta: 1}";
    private static final String GAUSSIAN = "stdf: {family: gaussian, correlation: 0.5}";
    private static final Cell VALUE = Cell.of(0.5);
    private static final Cell BELOW = Cell.atMost(0.5);
    private static final Cell ABOVE = Cell.above(0.5);
    private static final Cell NARROW = Cell.between(0.5, 0.5001);
    private static final Cell MISSING = Cell.missing();

    private static CompiledModel model(int dimension, String trees) {
        return ModelCompiler.compile(
                Model.parse("{variables: " + dimension + ", " + trees + "}"), Catalog.of(ARCHIMAX));
    }

    private static Cells cells(CompiledModel model, Cell... row) {
        return CellBatch.of(model, 1, (i, j) -> row[j], false).cells;
    }

    private static List<Offer> plan(String trees, Cell... row) {
        CompiledModel model = model(row.length, trees);
        return new RowLikelihood(model).planner.plan(new RowPattern(cells(model, row), 0));
    }

    private static List<Algorithm> algorithms(String trees, Cell... row) {
        return plan(trees, row).stream().map(Offer::algorithm).toList();
    }

    @Test
    void aClosedFormNeedsNoOtherAlgorithm() {
        assertThat(algorithms(NESTED, VALUE, BELOW, MISSING)).containsExactly(Algorithm.CLOSED_FORM);
        assertThat(algorithms(CLAYTON + ", " + GALAMBOS, VALUE, BELOW, VALUE)).containsExactly(Algorithm.CLOSED_FORM);
    }

    @Test
    void aReductionStandsAlone() {
        assertThat(algorithms(NESTED + ", " + GAUSSIAN, MISSING, ABOVE, MISSING))
                .containsExactly(Algorithm.MARGINAL);
        assertThat(algorithms(NESTED + ", " + GAUSSIAN, VALUE, ABOVE, MISSING)).containsExactly(Algorithm.SUBMODEL);
        assertThat(algorithms(
                        "stdf: {family: independence, children: [{family: gaussian, correlation: 0.5, variables: [u1, u2]}]}",
                        VALUE,
                        VALUE,
                        VALUE))
                .containsExactly(Algorithm.PRODUCT);
    }

    @Test
    void offersComeByKindAndThenByCost() {
        List<Offer> plan = plan(CLAYTON + ", " + GALAMBOS, NARROW, ABOVE, BELOW);
        assertThat(plan).isSortedAccordingTo(Comparator.comparing(Offer::kind).thenComparingDouble(Offer::cost));
        assertThat(plan.get(0).algorithm()).isEqualTo(Algorithm.DIFFERENCES);
        assertThat(plan)
                .extracting(Offer::algorithm)
                .contains(
                        Algorithm.CELL_QUADRATURE, Algorithm.SERIES, Algorithm.FRAILTY_SIMULATION, Algorithm.COUNTING);
    }

    @Test
    void aModelWithoutClosedFormIsIntegratedOverItsFrailties() {
        assertThat(algorithms(CLAYTON + ", " + GAUSSIAN, VALUE, VALUE, VALUE))
                .containsExactly(Algorithm.ONE_FRAILTY, Algorithm.FRAILTY_SIMULATION);
        assertThat(algorithms(NESTED + ", " + GALAMBOS, VALUE, VALUE, VALUE))
                .containsExactly(Algorithm.FRAILTY_LATTICE, Algorithm.FRAILTY_SIMULATION);
        assertThat(algorithms(NESTED + ", " + GAUSSIAN, BELOW, BELOW, BELOW))
                .containsExactlyInAnyOrder(Algorithm.FRAILTY_SIMULATION, Algorithm.COUNTING);
    }

    @Test
    void onlyAPlanWithoutDrawsIsExactAndHasAFiniteCost() {
        Planner exact = new RowLikelihood(model(3, CLAYTON + ", " + GAUSSIAN)).planner;
        Planner crossed = new RowLikelihood(model(3, NESTED + ", " + GAUSSIAN)).planner;
        assertThat(exact.method(Operation.DENSITY).kind()).isEqualTo(Method.Kind.EXACT);
        assertThat(exact.densityCost()).isFinite();
        assertThat(crossed.method(Operation.DENSITY).kind()).isEqualTo(Method.Kind.ESTIMATED);
        assertThat(crossed.densityCost()).isInfinite();
        assertThat(new RowLikelihood(model(4, GAUSSIAN))
                        .planner
                        .method(Operation.CDF)
                        .kind())
                .isEqualTo(Method.Kind.ESTIMATED);
    }

    @Test
    void valuesOfASingularBlockAreRefusedAndItsIntervalsAreNot() {
        String comonotone = "stdf: {family: comonotone}";
        assertThatThrownBy(() -> plan(comonotone, VALUE, VALUE))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("no density");
        assertThat(algorithms(comonotone, ABOVE, BELOW)).contains(Algorithm.DIFFERENCES);
    }

    @Test
    void everyAlgorithmOfAPlanGivesTheSameLikelihood() {
        CompiledModel model = model(3, CLAYTON + ", " + GALAMBOS);
        Map<String, RowResults> results = new RowLikelihood(model)
                .byEachAlgorithm(cells(model, NARROW, ABOVE, BELOW), new Precision(0.02, Workers.ONE_THREAD));
        Estimate truth = results.get("CELL_QUADRATURE").likelihood(0, 0);
        assertThat(truth.standardError()).isLessThan(1e-8 * truth.value());
        assertThat(results).hasSize(5).allSatisfy((name, result) -> {
            Estimate found = result.likelihood(0, 0);
            assertThat(found.standardError()).as(name).isLessThan(0.05 * truth.value());
            assertThat(found.value())
                    .as(name)
                    .isCloseTo(truth.value(), within(4 * found.standardError() + 1e-8 * truth.value()));
        });
    }
}
