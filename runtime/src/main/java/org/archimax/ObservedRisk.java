package org.archimax;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.archimax.fit.Cell;
import org.archimax.fit.Observations;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.internal.risk.Batch;
import org.archimax.internal.risk.RiskOfSum;
import org.archimax.internal.risk.SamplePass;
import org.archimax.internal.risk.SampleSource;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;
import org.archimax.risk.RiskOptions;
import org.archimax.risk.RiskReport;
import org.archimax.risk.Threshold;

/**
 * The risk figures of a table itself, to set beside a model's. Their errors are those of its number of rows. Immutable.
 */
public final class ObservedRisk {
    /** Counts of repeated rows are written out up to this many. */
    private static final double MAX_ROWS = 1e7;

    private final CompiledModel model;
    private final Rows rows;

    @SuppressWarnings("ArrayRecordComponent") // a view, never compared
    private record Rows(double[][] columns) implements SampleSource {
        int rows() {
            return columns[0].length;
        }

        double[] column(int variable) {
            return columns[variable];
        }

        @Override
        public <R extends Serializable> R reduce(SamplePass<R> pass, long count) {
            return pass.of(new Batch(0, (int) count, columns, Vectors.of((int) count, i -> 1)));
        }
    }

    ObservedRisk(CompiledModel model, Observations data, List<Condition> given) {
        this.model = model;
        Observations table = data.select(model.names).complete();
        double[][] columns = model.names.stream().map(table::column).toArray(double[][]::new);
        RowWeights weights = RowWeights.of(table);
        boolean usable = weights.counts
                && weights.total <= MAX_ROWS
                && Arrays.stream(model.margins).allMatch(Objects::nonNull)
                && Arrays.stream(columns).flatMapToDouble(Arrays::stream).noneMatch(Double::isNaN);
        int[] kept = IntStream.range(0, usable ? table.rows() : 0)
                .filter(i -> given.stream()
                        .allMatch(condition -> holds(condition.cell(), columns[model.index(condition.variable())][i])))
                .flatMap(i -> IntStream.generate(() -> i).limit((long) weights.values[i]))
                .toArray();
        rows = new Rows(Arrays.stream(columns)
                .map(column -> ArrayPicks.of(column, kept))
                .toArray(double[][]::new));
    }

    private static boolean holds(Cell cell, double x) {
        return Double.isInfinite(cell.upper()) ? x > cell.lower() : x >= cell.lower() && x <= cell.upper();
    }

    /**
     * {@return the number of rows that count} It is 0 if cells are censored or weights relative, where plain counts
     * would mislead, or if a variable has no margin.
     */
    public int rows() {
        return rows.rows();
    }

    /**
     * {@return the figures of the weighted sum} A level is left out unless 10 rows lie beyond it. Independent variables
     * have no figures here.
     */
    public RiskReport risk(RiskOptions options) {
        return rows() < 2
                ? new RiskReport(List.of(), List.of(), List.of())
                : new RiskOfSum(model, options.withRows(rows())).observed(rows);
    }

    /**
     * {@return the share of the rows in which all of some variables lie beyond their thresholds, unless there are no
     * rows}
     */
    public Optional<Estimate> probabilityOfAll(List<Threshold> thresholds) {
        return share(i -> thresholds.stream().allMatch(threshold -> passes(threshold, i)));
    }

    /** {@return the share of the rows in which at least one does, unless there are no rows} */
    public Optional<Estimate> probabilityOfAny(List<Threshold> thresholds) {
        return share(i -> thresholds.stream().anyMatch(threshold -> passes(threshold, i)));
    }

    private boolean passes(Threshold threshold, int row) {
        double x = rows.column(model.index(threshold.variable()))[row];
        return threshold.upper() ? x > threshold.value() : x < threshold.value();
    }

    private Optional<Estimate> share(IntPredicate event) {
        double n = rows();
        double p = IntStream.range(0, rows()).filter(event).count() / n;
        return n < 2 ? Optional.empty() : Optional.of(new Estimate(p, Math.max(1 / n, Math.sqrt(p * (1 - p) / n))));
    }
}
