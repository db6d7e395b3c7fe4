package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.jspecify.annotations.Nullable;

/**
 * The terms of a pseudo-log-likelihood on one set of data: one class of tuples for the full likelihood, or one for each
 * class of pairs. Thread-safe.
 */
final class LikelihoodTerms {
    /** A parameter that changes none of so many rows of a class's first tuple is taken to leave the class alone. */
    private static final int PROBE_ROWS = 4;

    final List<TupleClass> classes;
    final PseudoObservations data;
    final Workers workers;
    private final Map<RankedColumn, List<CellColumn>> valueBatches = new ConcurrentHashMap<>();
    private final Map<List<Integer>, TupleCells> tuples = new ConcurrentHashMap<>();

    /** Rows of values in every corner of the square, on which two models of a pair are compared. */
    private final TupleCells probe;

    LikelihoodTerms(List<TupleClass> classes, PseudoObservations data, Workers workers) {
        this.classes = classes;
        this.data = data;
        this.workers = workers;
        double[][] levels = {{0.1, 0.3, 0.6, 0.9}, {0.15, 0.8, 0.4, 0.95}};
        probe = new TupleCells(
                Arrays.stream(levels).map(u -> new RankedColumn(u, u)).toArray(RankedColumn[]::new),
                TupleCells::batchesOf);
    }

    /** The likelihood of one class's tuples under a model, or null if there is no model. */
    @Nullable
    RowLikelihood likelihood(int index, Optional<CompiledModel> whole) {
        return whole.map(classes.get(index)::submodel).map(RowLikelihood::new).orElse(null);
    }

    TupleCells cells(int[] tuple) {
        return tuples.computeIfAbsent(
                Arrays.stream(tuple).boxed().toList(), key -> cells(tuple, 0, data.column(tuple[0])));
    }

    /** The cells of a tuple in which one position has another column. */
    TupleCells cells(int[] tuple, int position, RankedColumn replacement) {
        RankedColumn[] columns = Arrays.stream(tuple).mapToObj(data::column).toArray(RankedColumn[]::new);
        boolean temporary = !columns[position].equals(replacement);
        columns[position] = replacement;
        return new TupleCells(
                columns,
                column -> temporary && column.equals(replacement)
                        ? TupleCells.batchesOf(column)
                        : valueBatches.computeIfAbsent(column, TupleCells::batchesOf));
    }

    /** Each row's sum over the tuples of a class. */
    double[] rows(int index, @Nullable RowLikelihood likelihood) {
        double[] sum = new double[data.rows];
        classes.get(index)
                .tuples()
                .forEach(tuple -> Columns.add(sum, cells(tuple).logLikelihoods(likelihood, workers), sum, data.rows));
        return sum;
    }

    /** The weighted sum over the rows. */
    double sum(double[] rows) {
        return Cholesky.dot(data.weights.values, rows, data.rows);
    }

    /**
     * Whether two likelihoods of one class differ, which spares the work for parameters that a pair does not depend on.
     */
    boolean differ(@Nullable RowLikelihood first, @Nullable RowLikelihood second) {
        if (isWhole()) {
            return true;
        }
        double[] a = probe.logLikelihoods(first, workers);
        double[] b = probe.logLikelihoods(second, workers);
        return IntStream.range(0, PROBE_ROWS).anyMatch(i -> !(Math.abs(a[i] - b[i]) < 1e-13));
    }

    /** Whether the only term is the full likelihood. */
    boolean isWhole() {
        return classes.get(0).tuples().get(0).length == data.dimension;
    }
}
