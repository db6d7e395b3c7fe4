package org.archimax.internal.fit.search;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.Optional;
import org.archimax.fault.InputException;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.TupleCells;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Vectors;

/**
 * The terms of a pseudo-log-likelihood on data whose flips have been undone: one class of tuples for the full
 * likelihood, or one for each class of pairs. Thread-safe.
 */
record LikelihoodTerms(List<TupleClass> classes, PseudoObservations data, boolean capped, Workers workers) {
    LikelihoodTerms with(List<TupleClass> others, PseudoObservations rows) {
        return new LikelihoodTerms(others, rows, capped, workers);
    }

    Optional<CompiledModel> submodel(int index, Optional<CompiledModel> whole) {
        return whole.map(classes.get(index)::submodel);
    }

    /**
     * Each row's log-likelihood relative to independence. It is −∞ for a model that is invalid or singular, so that a
     * search shortens its step.
     */
    double[] logs(TupleCells cells, Optional<RowLikelihood> likelihood) {
        try {
            if (likelihood.isPresent()) {
                double[] logs = cells.logLikelihoods(likelihood.get(), workers);
                return capped ? SpikeCap.applied(logs, cells.data, likelihood.get(), workers) : logs;
            }
        } catch (InputException singular) {
            // It has no density.
        }
        return Vectors.of(data.rows, i -> Double.NEGATIVE_INFINITY);
    }

    /** Each row's sum over the tuples of a class. */
    double[] rows(int index, Optional<CompiledModel> submodel) {
        Optional<RowLikelihood> likelihood = submodel.map(RowLikelihood::new);
        return added(Lists.transform(classes.get(index).tuples(), tuple -> logs(data.cells(tuple), likelihood)));
    }

    /** The same for each class, under a model of all columns. */
    List<double[]> rows(Optional<CompiledModel> whole) {
        return workers.map("", classes.size(), t -> rows(t, submodel(t, whole)));
    }

    /** Each row's sum of several terms. */
    double[] added(List<double[]> terms) {
        double[] sums = new double[data.rows];
        terms.forEach(term -> Vectors.add(sums, 1, term));
        return sums;
    }

    double sum(double[] rows) {
        return data.weights.sum(rows);
    }

    /** Whether two submodels may differ. That spares the work for the parameters that a pair does not depend on. */
    boolean differ(Optional<CompiledModel> one, Optional<CompiledModel> other) {
        return isWhole() || !one.map(CompiledModel::copulaKey).equals(other.map(CompiledModel::copulaKey));
    }

    /** Whether the only term is the full likelihood. */
    boolean isWhole() {
        return classes.get(0).tuples().get(0).length == data.dimension;
    }
}
