package org.archimax.internal.fit.search;

import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.internal.evaluation.Planner;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.internal.margins.Levels;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Log;
import org.archimax.numerics.Ranks;
import org.jspecify.annotations.Nullable;

/**
 * The rows of some columns, ready to be evaluated again and again. Rows with intervals cost much and repeat often, so
 * equal ones are evaluated once. Immutable.
 */
public final class TupleCells {
    /** Rows with intervals differ widely in cost, so the threads take few at a time. */
    private static final int INTERVAL_BATCH_ROWS = 128;

    /** Rows of values come in batches small enough that a table of a few hundred keeps two threads busy. */
    private static final int VALUE_BATCH_ROWS = 256;

    private final List<Cells> batches = new ArrayList<>();
    private final int batchRows;
    private final int distinct;
    private final @Nullable SpikeCap cap;

    /** For each row, its place among the distinct ones; null if all rows are evaluated. */
    private final int @Nullable [] places;

    /** For each distinct row, its log-likelihood under independence; null if that is 0 for all. */
    private final double @Nullable [] logIndependent;

    /** Prepares some columns. The function gives the batches of a column of values, which several tuples may share. */
    TupleCells(RankedColumn[] columns, boolean capped, Function<RankedColumn, List<CellColumn>> batchesOfValues) {
        cap = capped ? SpikeCap.of(columns) : null;
        int rows = columns[0].u.length;
        if (Arrays.stream(columns).allMatch(column -> column.allValues)) {
            List<List<CellColumn>> all =
                    Arrays.stream(columns).map(batchesOfValues).toList();
            batchRows = VALUE_BATCH_ROWS;
            distinct = rows;
            places = null;
            logIndependent = null;
            for (int from = 0; from < rows; from += batchRows) {
                int index = from / batchRows;
                batches.add(new Cells(
                        all.stream().map(column -> column.get(index)).toArray(CellColumn[]::new),
                        Math.min(batchRows, rows - from)));
            }
            return;
        }
        Map<LongBuffer, Integer> seen = new HashMap<>();
        List<Integer> kept = new ArrayList<>();
        places = new int[rows];
        // Rows with their intervals in the same places go into the same batches, in the order of their values, and are
        // evaluated together.
        double[] keys = new double[rows];
        for (RankedColumn column : columns) {
            Arrays.setAll(keys, i -> keys[i] + column.u[i] / columns.length);
        }
        for (RankedColumn column : columns) {
            Arrays.setAll(
                    keys, i -> (column.lower[i] == column.upper[i] ? 0 : column.lower[i] == 0 ? 1 : 2) + keys[i] / 3);
        }
        for (int i : new Ranks(keys).order()) {
            LongBuffer key = LongBuffer.allocate(2 * columns.length);
            for (RankedColumn column : columns) {
                key.put(Double.doubleToLongBits(column.lower[i])).put(Double.doubleToLongBits(column.upper[i]));
            }
            places[i] = seen.computeIfAbsent(key.flip(), absent -> kept.size());
            if (places[i] == kept.size()) {
                kept.add(i);
            }
        }
        batchRows = INTERVAL_BATCH_ROWS;
        distinct = kept.size();
        logIndependent = new double[distinct];
        for (int from = 0; from < distinct; from += batchRows) {
            int n = Math.min(batchRows, distinct - from);
            CellColumn[] cells = new CellColumn[columns.length];
            for (int j = 0; j < cells.length; j++) {
                cells[j] = CellColumn.ofSize(n);
                for (int k = 0; k < n; k++) {
                    double lower = columns[j].lower[kept.get(from + k)];
                    double upper = columns[j].upper[kept.get(from + k)];
                    cells[j].set(k, lower == upper ? Levels.value(lower) : Levels.between(lower, upper));
                    logIndependent[from + k] += cells[j].logWeight()[k];
                }
            }
            batches.add(new Cells(cells, n));
        }
    }

    /** Cuts a column of values into batches of their logarithms. */
    static List<CellColumn> batchesOf(RankedColumn column) {
        List<CellColumn> batches = new ArrayList<>();
        double[] noWeight = new double[Math.min(VALUE_BATCH_ROWS, column.u.length)];
        for (int from = 0; from < column.u.length; from += VALUE_BATCH_ROWS) {
            double[] logs = Arrays.copyOfRange(column.u, from, Math.min(column.u.length, from + VALUE_BATCH_ROWS));
            Log.log(logs, logs, logs.length);
            batches.add(new CellColumn(logs, logs, noWeight));
        }
        return batches;
    }

    /** All the columns of some data. */
    public static TupleCells of(PseudoObservations data) {
        return new TupleCells(
                IntStream.range(0, data.dimension).mapToObj(data::column).toArray(RankedColumn[]::new),
                false,
                TupleCells::batchesOf);
    }

    /** The mean work for each row, in the unit of {@link Costs}. */
    double cost(Planner planner) {
        if (places == null) {
            return planner.densityCost();
        }
        return batches.stream()
                        .mapToDouble(batch -> planner.exactCost(batch) * batch.rows())
                        .sum()
                / places.length;
    }

    /**
     * Each row's log-likelihood relative to independence. It is −∞ if there is no model, or if the model has no such
     * likelihood.
     */
    public double[] logLikelihoods(@Nullable RowLikelihood likelihood, Workers workers) {
        double[] logs = new double[distinct];
        Arrays.fill(logs, Double.NEGATIVE_INFINITY);
        if (likelihood != null) {
            Precision precision = Precision.forSearch(workers);
            workers.quiet().forEach("", batches.size(), index -> {
                Cells batch = batches.get((int) index);
                try {
                    RowResults results = likelihood.withoutSimulation(batch, precision);
                    for (int i = 0; i < batch.rows(); i++) {
                        logs[(int) index * batchRows + i] = results.logForSearch(i);
                    }
                } catch (InputException noDensity) {
                    // A search may step onto parameters that make the model singular. The −∞ turns it back.
                }
            });
        }
        if (logIndependent != null) {
            Columns.subtract(logs, logIndependent, logs, distinct);
        }
        double[] all = places == null ? logs : ArrayPicks.of(logs, places);
        if (cap != null && likelihood != null) {
            cap.apply(all, likelihood, workers);
        }
        return all;
    }

    /** The weighted sum over the rows of 2 ∂ log f / ∂R, for the correlation matrix R of the model's one block. */
    double[][] correlationScores(RowLikelihood likelihood, int size, double[] weights, Workers workers) {
        double[] merged = new double[distinct];
        for (int i = 0; i < weights.length; i++) {
            merged[places == null ? i : places[i]] += weights[i];
        }
        double[][] sum = new double[size][size];
        workers.<double[][]>inOrder(
                "",
                batches.size(),
                index -> {
                    int from = (int) index * batchRows;
                    Cells batch = batches.get((int) index);
                    return likelihood.correlationScores(
                            batch, Arrays.copyOfRange(merged, from, from + batch.rows()), Precision.forSearch(workers));
                },
                part -> IntStream.range(0, size).forEach(a -> Columns.add(sum[a], part[a], sum[a], size)));
        return sum;
    }

    /** Each row's derivatives. */
    SweptScores.Rows scores(SweptScores swept, boolean byLevels, Workers workers) {
        List<SweptScores.Rows> parts =
                workers.quiet().map("", batches.size(), index -> swept.of(batches.get(index), byLevels, workers));
        return new SweptScores.Rows(
                joined(parts, SweptScores.Rows::byCoordinate),
                joined(parts, SweptScores.Rows::byLower),
                joined(parts, SweptScores.Rows::byUpper));
    }

    private double[][] joined(List<SweptScores.Rows> parts, Function<SweptScores.Rows, double[][]> field) {
        double[][] all = new double[field.apply(parts.get(0)).length][distinct];
        for (int k = 0; k < all.length; k++) {
            for (int index = 0; index < parts.size(); index++) {
                double[] part = field.apply(parts.get(index))[k];
                System.arraycopy(part, 0, all[k], index * batchRows, part.length);
            }
            all[k] = places == null ? all[k] : ArrayPicks.of(all[k], places);
        }
        return all;
    }

    /** How many rows an evaluation visits. */
    public int distinctRows() {
        return distinct;
    }
}
