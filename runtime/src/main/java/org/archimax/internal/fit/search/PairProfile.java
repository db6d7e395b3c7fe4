package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.FreeMatrix;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.numerics.Columns;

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
    /** Each row's derivative by the entry, near its estimate. */
    double[] scores = {};

    private final LikelihoodTerms terms;
    private final TupleCells cells;

    PairProfile(int[] pair, List<FreeMatrix> matrices, LikelihoodTerms terms) {
        this.pair = pair;
        this.terms = terms;
        matrix = matrices.stream().filter(free -> free.covers(pair)).findAny();
        coordinate = matrix.map(free -> free.typical).orElse(0.0);
        cells = terms.cells(
                pair, 1, apart(terms.data.column(pair[0]), terms.data.column(pair[1]), terms.data.effectiveRows()));
    }

    /**
     * The second column, with each value that equals the first column's moved by half a rank. No density with a spike
     * on the diagonal can then gain from it.
     */
    private static RankedColumn apart(RankedColumn first, RankedColumn second, double rows) {
        double halfRank = 0.5 / (rows + 1);
        double[] lower = second.lower.clone();
        double[] upper = second.upper.clone();
        for (int i = 0; i < lower.length; i++) {
            if (lower[i] == upper[i] && Math.abs(first.u[i] - lower[i]) < halfRank / 2) {
                lower[i] += lower[i] < 0.5 ? halfRank : -halfRank;
                upper[i] = lower[i];
            }
        }
        return Arrays.equals(lower, second.lower) ? second : new RankedColumn(lower, upper);
    }

    /** The pair's model with its entry at a coordinate. */
    CompiledModel model(CompiledModel shared, double at) {
        return matrix.map(free -> free.withEntry(shared, at)).orElse(shared);
    }

    /** Each row's log-likelihood, given the pair's model under the shared parameters. */
    double[] rows(CompiledModel shared, double at) {
        return cells.logLikelihoods(new RowLikelihood(model(shared, at)), terms.workers);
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
            double[] behind = rows(shared, at - STEP);
            scores = rows(shared, at + STEP);
            double bend = (2 * centre - terms.sum(scores) - terms.sum(behind)) / (STEP * STEP);
            Columns.combine(0.5 / STEP, scores, -0.5 / STEP, behind, 0, scores, behind.length);
            if (!Double.isFinite(bend)) {
                return best;
            }
            information = Math.max(0, bend) + PRIOR_PRECISION;
            double slope = terms.sum(scores) - PRIOR_PRECISION * (at - free.typical);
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
