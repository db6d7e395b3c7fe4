package org.archimax.internal.fit.data;

import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.LongFunction;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.Planner;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.internal.margins.Levels;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Log;
import org.archimax.numerics.Ranks;
import org.archimax.numerics.Vectors;

/**
 * The rows of some columns, ready to be evaluated again and again. Rows with intervals cost much and repeat often, so
 * equal ones are evaluated once. Immutable.
 */
public final class TupleCells {
    /**
     * A table of a few hundred rows keeps two threads busy with batches this long. Rows with intervals differ widely in
     * cost, and take half as many.
     */
    private static final int BATCH_ROWS = 256;

    public final PseudoObservations data;

    /** How many rows an evaluation visits. */
    public final int distinct;

    private final List<Cells> batches = new ArrayList<>();
    private final int batchRows;

    /** For each row, its place among the distinct ones, and its log-likelihood under independence. */
    private final int[] places;

    private final double[] logIndependent;

    public TupleCells(PseudoObservations data) {
        this.data = data;
        places = Vectors.indices(data.rows);
        int[] kept = data.allValues() ? places : distinctRows(data, places);
        distinct = kept.length;
        batchRows = data.allValues() ? BATCH_ROWS : BATCH_ROWS / 2;
        double[] logs = new double[distinct];
        for (int from = 0; from < distinct; from += batchRows) {
            int[] rows = Arrays.copyOfRange(kept, from, Math.min(distinct, from + batchRows));
            CellColumn[] cells = new CellColumn[data.dimension];
            for (int j = 0; j < cells.length; j++) {
                cells[j] = cells(data.column(j), rows);
                for (int k = 0; k < rows.length; k++) {
                    logs[from + k] += cells[j].logWeight()[k];
                }
            }
            batches.add(new Cells(cells, rows.length));
        }
        logIndependent = ArrayPicks.of(logs, places);
    }

    /**
     * Also writes each row's place. Rows with their intervals in the same columns come together, in the order of their
     * values.
     */
    private static int[] distinctRows(PseudoObservations data, int[] places) {
        int d = data.dimension;
        double[] keys = Vectors.of(data.rows, i -> Vectors.sum(d, j -> data.column(j).u[i]) / d);
        for (RankedColumn column : Vectors.list(d, data::column)) {
            Arrays.setAll(keys, i -> (column.isValue(i) ? 0 : column.lower[i] == 0 ? 1 : 2) + keys[i] / 3);
        }
        Map<List<Double>, Integer> seen = new HashMap<>();
        int[] kept = new int[data.rows];
        for (int i : new Ranks(keys).order()) {
            double[] ends = Vectors.of(2 * d, k -> k < d ? data.column(k).lower[i] : data.column(k - d).upper[i]);
            places[i] = seen.computeIfAbsent(Doubles.asList(ends), absent -> seen.size());
            kept[places[i]] = i;
        }
        return Arrays.copyOf(kept, seen.size());
    }

    private static CellColumn cells(RankedColumn column, int[] rows) {
        double[] lower = ArrayPicks.of(column.lower, rows);
        if (column.allValues) {
            Log.log(lower, lower, rows.length);
            return CellColumn.ofValues(lower);
        }
        CellColumn cells = CellColumn.ofSize(rows.length);
        for (int k = 0; k < rows.length; k++) {
            double upper = column.upper[rows[k]];
            cells.set(k, lower[k] == upper ? Levels.value(upper) : Levels.between(lower[k], upper));
        }
        return cells;
    }

    /**
     * The mean work for each row, in the unit of {@link Costs}. It is infinite unless every row has an exact
     * likelihood.
     */
    public double cost(CompiledModel model) {
        Planner planner = new RowLikelihood(model).planner;
        IntToDoubleFunction work =
                k -> planner.exactCost(batches.get(k)) * batches.get(k).rows();
        return data.allValues() ? planner.densityCost() : Vectors.sum(batches.size(), work) / data.rows;
    }

    /** Columns with an entry for each row, from a function that gives them for a batch. */
    public double[][] byRow(Function<Cells, double[][]> ofBatch, Workers workers) {
        List<double[][]> parts = workers.quiet().map("", batches.size(), k -> ofBatch.apply(batches.get(k)));
        IntFunction<double[]> joined = c -> Doubles.concat(Vectors.columns(parts.size(), k -> parts.get(k)[c]));
        return Vectors.columns(parts.get(0).length, c -> ArrayPicks.of(joined.apply(c), places));
    }

    /** Each row's log-likelihood relative to independence. */
    public double[] logLikelihoods(RowLikelihood likelihood, Workers workers) {
        Function<Cells, double[][]> logs = batch -> {
            RowResults results = likelihood.withoutSimulation(batch, Precision.forSearch(workers));
            return new double[][] {Vectors.of(batch.rows(), results::logForSearch)};
        };
        return Vectors.combined(1, byRow(logs, workers)[0], -1, logIndependent);
    }

    /** The weighted sum over the rows of 2 ∂ log f / ∂R, for the correlation matrix R of the model's one block. */
    public double[][] correlationScores(RowLikelihood likelihood, int size, Workers workers) {
        double[] merged = new double[batches.size() * batchRows];
        for (int i = 0; i < data.rows; i++) {
            merged[places[i]] += data.weights.values[i];
        }
        double[][] sum = new double[size][size];
        LongFunction<double[][]> ofBatch = k -> {
            double[] weights = Arrays.copyOfRange(merged, (int) k * batchRows, (int) (k + 1) * batchRows);
            return likelihood.correlationScores(batches.get((int) k), weights, Precision.forSearch(workers));
        };
        workers.inOrder(
                "", batches.size(), ofBatch, part -> Arrays.setAll(sum, a -> Vectors.combined(1, sum[a], 1, part[a])));
        return sum;
    }
}
