package org.archimax.internal.evaluation;

import com.google.common.base.Suppliers;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.archimax.api.Effort;
import org.archimax.fit.Cell;
import org.archimax.internal.blocks.BlockValues;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.rows.CellBatch;
import org.archimax.internal.evaluation.rows.Coordinates;
import org.archimax.internal.evaluation.rows.Points;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.internal.margins.Levels;
import org.archimax.internal.text.InputErrors;
import org.archimax.numerics.Scratch;
import org.archimax.result.Estimate;
import org.archimax.result.Method;
import org.archimax.result.Operation;

/** Evaluates a model at many rows, on all threads. The threads leave no trace in the results. Thread-safe. */
public final class Evaluator {
    /** The default relative error of an estimated ℓ. */
    private static final double STDF_TARGET = 2e-5;

    private final CompiledModel model;
    private final Supplier<RowLikelihood> likelihood;

    /** Makes the cells of some consecutive rows. */
    @FunctionalInterface
    private interface Source {
        CellBatch batch(int from, int n, Scratch scratch);
    }

    /** An evaluator that prepares its methods on first use. */
    public Evaluator(CompiledModel model) {
        this.model = model;
        this.likelihood = Suppliers.memoize(() -> new RowLikelihood(model));
    }

    /** The likelihood that all its operations share. */
    public RowLikelihood likelihood() {
        return likelihood.get();
    }
    /** How an operation is carried out. */
    public Method method(Operation operation) {
        return PluginFaults.guarded(model, () -> likelihood.get().planner.method(operation));
    }

    /** P(X ≤ x), or with {@code survival} P(X &gt; x). */
    public List<Estimate> probabilities(Points points, boolean survival, Precision precision) {
        boolean fromZero = points.domain == Points.Domain.CUBE
                && IntStream.range(0, model.dimension).allMatch(j -> model.flipped[j] == survival);
        Source source = fromZero
                ? (from, n, scratch) -> CellBatch.onCube(model, points.rows, from, n, false, scratch)
                : cellsOf(points, survival ? Cell::above : Cell::atMost);
        return evaluate(
                "the probability",
                points.rows.length,
                taskRows(survival ? Levels.between(0.5, 1) : Levels.between(0, 0.5)),
                source,
                RowResults::probability,
                precision);
    }

    /** The probability that each variable lies in its interval, in the margins' units or on the unit cube. */
    public Estimate probability(Cell[] intervals, boolean dataUnits, Precision precision) {
        return evaluate(
                        "the probability",
                        1,
                        1,
                        (from, n, scratch) -> CellBatch.of(model, 1, (i, j) -> intervals[j], dataUnits),
                        RowResults::probability,
                        precision)
                .get(0);
    }

    /** The log-density, which is −∞ on the boundary of the cube. An atom of a margin counts with its probability. */
    public List<Estimate> logDensities(Points points, Precision precision) {
        Method method = method(Operation.DENSITY);
        boolean cube = points.domain == Points.Domain.CUBE;
        if (method.kind() == Method.Kind.UNAVAILABLE
                && (cube || Arrays.stream(model.margins).allMatch(Objects::isNull))) {
            throw InputErrors.at(model.location(model.hasNoBlocks() ? "frailty" : "stdf"), method.description());
        }
        Source source = cube
                ? (from, n, scratch) -> CellBatch.onCube(model, points.rows, from, n, true, scratch)
                : cellsOf(points, Cell::of);
        return evaluate(
                "the density",
                points.rows.length,
                taskRows(Levels.value(0.5)),
                source,
                RowResults::logarithm,
                precision);
    }

    /** The density itself. */
    public List<Estimate> densities(Points points, Precision precision) {
        return logDensities(points, precision).stream().map(Replicates::exp).toList();
    }

    /** The log-likelihood of rows whose cells are values, intervals or missing. */
    public List<Estimate> logLikelihoods(
            int count, IntFunction<Cell[]> rows, Points.Domain domain, Precision precision) {
        return ofCells(count, rows, domain, RowResults::logarithm, precision);
    }
    /** The likelihoods themselves, over a divisor that is given by its logarithm. */
    public List<Estimate> likelihoods(
            int count, IntFunction<Cell[]> rows, Points.Domain domain, double logDivisor, Precision precision) {
        return ofCells(count, rows, domain, (results, i) -> results.likelihood(i, logDivisor), precision);
    }

    private List<Estimate> ofCells(
            int count,
            IntFunction<Cell[]> rows,
            Points.Domain domain,
            BiFunction<RowResults, Integer, Estimate> reading,
            Precision precision) {
        // Rows with intervals differ widely in cost, so the tasks are small.
        int taskRows = Math.min(taskRows(Levels.value(0.5)), 1 + count / 64);
        return evaluate(
                "the likelihood",
                count,
                taskRows,
                (from, n, scratch) -> {
                    List<Cell[]> batch = IntStream.range(from, from + n)
                            .mapToObj(i -> checked(rows.apply(i), i, domain))
                            .toList();
                    return CellBatch.of(model, n, (i, j) -> batch.get(i)[j], domain == Points.Domain.DATA);
                },
                reading,
                precision);
    }

    private Cell[] checked(Cell[] row, int index, Points.Domain domain) {
        Points.requireLength(row.length, index, model);
        for (int j = 0; j < row.length; j++) {
            for (double end : new double[] {row[j].lower(), row[j].upper()}) {
                if (row[j].isValue() || Double.isFinite(end)) {
                    domain.require(end, index, j, model);
                }
            }
        }
        return row;
    }

    private int taskRows(Levels typical) {
        return likelihood.get().planner.taskRows(RowPattern.of(model, typical));
    }

    private Source cellsOf(Points points, DoubleFunction<Cell> cell) {
        return (from, n, scratch) -> CellBatch.of(
                model, n, (i, j) -> cell.apply(points.rows[from + i][j]), points.domain == Points.Domain.DATA);
    }

    private List<Estimate> evaluate(
            String what,
            int count,
            int taskRows,
            Source source,
            BiFunction<RowResults, Integer, Estimate> reading,
            Precision precision) {
        Estimate[] out = new Estimate[count];
        precision.workers().forEach("evaluating", (count + taskRows - 1L) / taskRows, task -> {
            int from = (int) task * taskRows;
            int n = Math.min(taskRows, count - from);
            try (Scratch scratch = Scratch.open()) {
                CellBatch batch = source.batch(from, n, scratch);
                RowResults results = likelihood.get().of(batch.cells, precision);
                for (int i = 0; i < n; i++) {
                    if (batch.impossible[i]) {
                        results.set(i, Double.NEGATIVE_INFINITY, 1, 0);
                    }
                    out[from + i] = requireNumber(reading.apply(results, i), what, from + i);
                }
            }
        });
        return Collections.unmodifiableList(Arrays.asList(out));
    }

    private Estimate requireNumber(Estimate result, String what, int row) {
        if (Double.isNaN(result.value()) || Double.isNaN(result.standardError())) {
            throw PluginFaults.notANumber(model, what + " at point " + (row + 1));
        }
        return result;
    }

    /** ℓ(x) of the stdf tree, in which a block that is not max-stable counts with its extreme-value limit. */
    public List<Estimate> stdf(Points points, Precision precision) {
        CompiledModel limit = model.withLimitsOfBlocks();
        return List.copyOf(precision
                .workers()
                .map(
                        "evaluating",
                        points.rows.length,
                        i -> requireNumber(
                                PluginFaults.guarded(model, () -> stdf(limit, points.rows[i], precision)),
                                "the stdf",
                                i)));
    }

    private static Estimate stdf(CompiledModel model, double[] x, Precision precision) {
        double[][] logX = Coordinates.columns(Arrays.stream(x).map(Math::log).toArray());
        double singles = IntStream.range(0, x.length)
                .filter(j -> model.blockOf[j] == null)
                .mapToDouble(j -> x[j])
                .sum();
        ToDoubleFunction<Effort> value = effort -> {
            double sum = singles;
            double[] log = new double[1];
            for (StdfBlock block : model.stdfBlocks) {
                BlockValues.logValues(block, logX, log, 1, effort);
                sum += Math.exp(log[0]);
            }
            return sum;
        };
        return model.exactStdf()
                ? Estimate.exact(value.applyAsDouble(Replicates.UNUSED))
                : Replicates.linear(value, precision.target(STDF_TARGET), Costs.stdf(model), precision);
    }
}
