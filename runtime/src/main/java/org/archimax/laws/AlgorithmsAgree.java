package org.archimax.laws;

import java.util.Arrays;
import org.archimax.fit.Cell;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.CellBatch;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.work.Workers;
import org.archimax.result.Estimate;

/** All algorithms that apply to a row give it the same likelihood, within their stated errors. */
final class AlgorithmsAgree implements Law {
    @Override
    public String name() {
        return "algorithms agree";
    }

    @Override
    public double share() {
        return 0.5;
    }

    @Override
    public void check(Trial trial) {
        Cell[] row = RandomCells.row(trial, RandomCells.point(trial));
        CompiledModel model = trial.compiled();
        Cells cells = CellBatch.of(model, 1, (i, j) -> row[j], false).cells;
        Estimate planned = trial.likelihood(row);
        String what = "the likelihood of " + Arrays.toString(row);
        trial.call(
                        what,
                        () -> new RowLikelihood(model)
                                .byEachAlgorithm(cells, new Precision(LawSuite.ACCURACY, Workers.ONE_THREAD)))
                .forEach((algorithm, result) -> Agreement.requireEqual(
                        what + " as planned and by " + algorithm, planned, result.likelihood(0, 0), 0));
    }
}
