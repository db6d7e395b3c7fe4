package org.archimax.internal.fit.search;

import java.util.List;
import java.util.Optional;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FreeMatrix;
import org.archimax.internal.evaluation.RowLikelihood;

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
    /** The half-width of the parabolas, the longest step, and the step after which the search ends. */
    private static final double STEP = 0.01;

    private static final double LONGEST_STEP = 1;
    private static final double LAST_STEP = 0.03;
    private static final int MAX_STEPS = 25;
    final int[] pair;
    final Optional<FreeMatrix> matrix;
    /** The entry's coordinate, and minus the second derivative of the log-likelihood there. */
    double coordinate;

    double information = PRIOR_PRECISION;

    private final LikelihoodTerms terms;

    PairProfile(int[] pair, List<FreeMatrix> matrices, LikelihoodTerms terms) {
        this.pair = pair;
        this.terms = terms;
        matrix = matrices.stream().filter(free -> free.covers(pair)).findAny();
        coordinate = matrix.map(free -> free.typical).orElse(0.0);
    }

    /** The pair's model with its entry at a coordinate. */
    CompiledModel model(CompiledModel shared, double at) {
        return matrix.map(free -> free.withEntry(shared, at)).orElse(shared);
    }

    /** Each row's log-likelihood, given the pair's model under the shared parameters. */
    double[] rows(CompiledModel shared, double at) {
        return terms.cells(pair).logLikelihoods(new RowLikelihood(model(shared, at)), terms.workers);
    }

    /** Moves the entry to its best value by Newton's steps, and returns the log-likelihood there. */
    double maximise(CompiledModel shared) {
        if (matrix.isEmpty()) {
            return terms.sum(rows(shared, 0));
        }
        FreeMatrix free = matrix.get();
        double best = Double.NEGATIVE_INFINITY;
        double at = coordinate;
        for (int step = 0; step < MAX_STEPS; step++) {
            double centre = terms.sum(rows(shared, at));
            double value = centre - PRIOR_PRECISION * Math.pow(at - free.typical, 2) / 2;
            if (!(value > best)) {
                at = (at + (step == 0 ? free.typical : coordinate)) / 2;
                continue;
            }
            best = value;
            coordinate = at;
            double behind = terms.sum(rows(shared, at - STEP));
            double ahead = terms.sum(rows(shared, at + STEP));
            double bend = (2 * centre - ahead - behind) / (STEP * STEP);
            if (!Double.isFinite(bend)) {
                return best;
            }
            information = Math.max(0, bend) + PRIOR_PRECISION;
            double slope = (ahead - behind) / (2 * STEP) - PRIOR_PRECISION * (at - free.typical);
            at = Math.max(
                    Math.max(at - LONGEST_STEP, free.axis.lowest() + 2 * STEP),
                    Math.min(Math.min(at + LONGEST_STEP, free.axis.highest() - 2 * STEP), at + slope / information));
            double change = at - coordinate;
            if (Math.abs(change) < LAST_STEP) {
                coordinate = at;
                return best + change * (slope - information * change / 2);
            }
        }
        return best;
    }
}
