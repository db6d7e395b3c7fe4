package org.archimax.laws;

import java.util.Arrays;
import java.util.List;
import org.archimax.Scenarios;
import org.archimax.fit.Cell;
import org.archimax.fit.Observations;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;
import org.archimax.result.Method;
import org.archimax.result.Prediction;

/** The quantile that is predicted for a cell has its level among the rows that are drawn given the rest of the row. */
final class Predictions implements Law {

    /** Every cell without a value is predicted, so the model is cut down: to the first size if only one has none. */
    private static final int MAX_VARIABLES = 5;

    private static final int FEW_VARIABLES = 3;

    @Override
    public String name() {
        return "predictions against conditional samples";
    }

    @Override
    public double share() {
        return 0.25;
    }

    @Override
    public void check(Trial whole) {
        boolean oneGap = whole.random.nextBoolean() && whole.compiled().closedForm();
        Trial trial = whole.ofAtMost(oneGap ? MAX_VARIABLES : FEW_VARIABLES);
        if (!trial.hasDensity()) {
            return;
        }
        Cell[] cells = oneGap
                ? RandomCells.with(
                        Arrays.stream(trial.anyRow()).mapToObj(Cell::of).toArray(Cell[]::new),
                        trial.random.nextInt(trial.dimension),
                        Cell.missing())
                : ConditionalSamples.conditions(trial);
        List<String> names = trial.copula.variables();
        Observations table = Observations.ofRows(names, new double[][] {trial.anyRow()});
        for (int j = 0; j < cells.length; j++) {
            table = table.withCells(names.get(j), new Cell[] {cells[j]});
        }
        Observations row = table;
        double level = trial.random.nextDouble(0.05, 0.95);
        String what = "the prediction at the level " + level + " for " + Arrays.toString(cells) + " in " + names;
        List<Prediction> predictions = trial.call(what, () -> trial.copula.predict(row, level));
        Scenarios scenarios =
                trial.call(what, () -> trial.copula.scenarios().given(ConditionalSamples.asConditions(trial, cells)));
        double[][] rows = trial.call("the sample for " + what, () -> ConditionalSamples.sample(scenarios, trial));
        for (Prediction prediction : predictions) {
            Agreement.require(!prediction.quantiles().isEmpty(), what + " has no quantile: " + prediction.warning());
            int j = names.indexOf(prediction.variable());
            double quantile = prediction.quantiles().get(0);
            if (scenarios.method().kind() == Method.Kind.EXACT
                    && prediction.warning().isEmpty()) {
                Agreement.requireFrequency(
                        what + " gives " + prediction.variable() + " the quantile " + quantile + ", whose level",
                        new Estimate(level, prediction.levelError()),
                        Vectors.where(rows.length, i -> rows[i][j] <= quantile).length,
                        rows.length);
            }
        }
    }
}
