package org.archimax.internal.fit.search;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FreeMatrix;
import org.archimax.internal.compiled.SearchAxis;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.fit.data.TupleCells;

/**
 * The likelihood of one pair, maximised over its own entry of a free matrix if it has one. It remembers that entry, and
 * belongs to one thread at a time.
 */
final class PairProfile {
    /**
     * A normal prior on the entry's coordinate with this precision keeps it finite where the likelihood is flat. A few
     * rows outweigh it.
     */
    static final double PRIOR_PRECISION = 0.25;

    /**
     * The step of the finite differences, and the length of a Newton step at which the search ends. No step is longer
     * than 1.
     */
    private static final double STEP = 0.01;

    private static final double LAST_STEP = 0.03;

    final int[] pair;
    final double typical;
    private final Optional<FreeMatrix> matrix;
    private final LikelihoodTerms terms;

    /** The entry's coordinate, and minus the second derivative of the log-likelihood there. */
    double coordinate;

    private double information = PRIOR_PRECISION;

    PairProfile(int[] pair, List<FreeMatrix> matrices, LikelihoodTerms terms) {
        this.pair = pair;
        this.terms = terms;
        matrix = matrices.stream().filter(free -> free.covers(pair)).findAny();
        typical = matrix.map(free -> free.typical).orElse(0.0);
        coordinate = typical;
    }

    /** The pair's model with its entry at a coordinate. */
    CompiledModel model(CompiledModel shared, double at) {
        return matrix.map(free -> free.withEntry(shared, at)).orElse(shared);
    }

    /** Each row's log-likelihood, given the pair's model under the shared parameters. */
    double[] rows(CompiledModel shared, double at) {
        return rows(terms.data().cells(pair), shared, at);
    }

    private double[] rows(TupleCells cells, CompiledModel shared, double at) {
        return terms.logs(cells, Optional.of(new RowLikelihood(model(shared, at))));
    }

    /** The derivative of the entry by its coordinate. */
    double slope() {
        return matrix.orElseThrow().axis.slope(coordinate);
    }

    double precision() {
        return information / (slope() * slope());
    }

    /** Moves the entry to its best value by Newton's steps, and returns the log-likelihood there. */
    double maximise(CompiledModel shared) {
        if (matrix.isEmpty()) {
            return terms.sum(rows(shared, 0));
        }
        SearchAxis axis = matrix.get().axis;
        // A wide table does not remember the cells of every pair.
        TupleCells cells = terms.data().cells(pair);
        DoubleUnaryOperator posterior =
                x -> terms.sum(rows(cells, shared, x)) - PRIOR_PRECISION * Math.pow(x - typical, 2) / 2;
        double best = Double.NEGATIVE_INFINITY;
        double at = coordinate;
        for (int step = 0; step < Tuning.CAREFUL.steps(); step++) {
            double value = posterior.applyAsDouble(at);
            if (!(value > best)) {
                at = (at + (step == 0 ? typical : coordinate)) / 2;
                continue;
            }
            best = value;
            coordinate = at;
            double behind = posterior.applyAsDouble(at - STEP);
            double ahead = posterior.applyAsDouble(at + STEP);
            if (!Double.isFinite(ahead + behind)) {
                return best;
            }
            information = Math.max(PRIOR_PRECISION, (2 * value - ahead - behind) / (STEP * STEP));
            double slope = (ahead - behind) / (2 * STEP);
            double change = Math.max(-1, Math.min(1, slope / information));
            at = Math.max(axis.lowest() + 2 * STEP, Math.min(axis.highest() - 2 * STEP, at + change));
            change = at - coordinate;
            if (Math.abs(change) < LAST_STEP) {
                coordinate = at;
                return best + change * (slope - information * change / 2);
            }
        }
        return best;
    }
}
