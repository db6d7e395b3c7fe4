package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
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

    final List<TupleClass> classes;
    final PseudoObservations data;
    final Workers workers;
    private final Map<RankedColumn, List<CellColumn>> valueBatches = new ConcurrentHashMap<>();
    private final Map<List<Integer>, TupleCells> tuples = new ConcurrentHashMap<>();

    private final boolean capped;

    LikelihoodTerms(List<TupleClass> classes, PseudoObservations data, boolean capped, Workers workers) {
        this.classes = classes;
        this.data = data;
        this.capped = capped;
        this.workers = workers;
    }

    /** Other terms, or the same on other rows. */
    LikelihoodTerms with(List<TupleClass> others, PseudoObservations rows) {
        return new LikelihoodTerms(others, rows, capped, workers);
    }

    /** The likelihood of one class's tuples under a model, or null if there is no model. */
    @Nullable
    RowLikelihood likelihood(int index, Optional<CompiledModel> whole) {
        return submodel(index, whole).map(RowLikelihood::new).orElse(null);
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
                capped,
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

    /** For each class, those sums under a model. */
    List<double[]> rows(Optional<CompiledModel> model) {
        return workers.map("", classes.size(), t -> rows(t, likelihood(t, model)));
    }

    /** Each row's sum over the classes. */
    double[] added(List<double[]> byClass) {
        double[] sums = new double[data.rows];
        byClass.forEach(ofClass -> Columns.add(sums, ofClass, sums, sums.length));
        return sums;
    }

    /** The submodel of one class's tuples, if there is a model. */
    Optional<CompiledModel> submodel(int index, Optional<CompiledModel> whole) {
        return whole.map(classes.get(index)::submodel);
    }

    /** A test of whether a class's submodel differs from this one, which spares the work for parameters that a pair does not depend on. */
    Predicate<Optional<CompiledModel>> differsFrom(Optional<CompiledModel> submodel) {
        if (isWhole()) {
            return other -> true;
        }
        Optional<Object> key = submodel.map(CompiledModel::copulaKey);
        return other -> !other.map(CompiledModel::copulaKey).equals(key);
    }

    /** Whether the only term is the full likelihood. */
    boolean isWhole() {
        return classes.get(0).tuples().get(0).length == data.dimension;
    }

    /** The cells of all columns. */
    TupleCells whole() {
        return cells(IntStream.range(0, data.dimension).toArray());
    }
}
