package org.archimax.internal.evaluation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.archimax.api.Effort;
import org.archimax.numerics.LogScale;
import org.jspecify.annotations.Nullable;

/**
 * The likelihood of rows with two-sided cells, as a sum of closed forms. A cell is the difference between the cdfs at
 * its two ends. On request a narrow cell, for which that would cancel, is integrated by Gauss's rule. The error is a
 * bound on the rounding.
 */
final class InclusionExclusion {
    /** The points of Gauss's rule in a narrow cell. A rule with one point fewer measures its error. */
    static final int GAUSS_POINTS = 5;

    /** The rounding error of a closed form, relative to the size of its logarithm. */
    static final double ROUNDING = 4e-15;

    /** Each value adds terms of about this size to the logarithm, whose rounding remains where they cancel. */
    private static final double SIZE_OF_VALUE = 4;

    private static final GaussIntegratorFactory RULES = new GaussIntegratorFactory();

    private final ClosedForm closedForm;
    private final Cells cells;
    private final Effort effort;
    private final @Nullable GaussIntegrator rule;

    /** The terms that wait to be evaluated together, and where each one's result goes. */
    private final Cells waiting;

    private final double[][] destinations;
    private final int[] places;
    private int count;

    private InclusionExclusion(ClosedForm closedForm, Cells cells, int points, int batchRows, Effort effort) {
        this.closedForm = closedForm;
        this.cells = cells;
        this.effort = effort;
        rule = points == 0 ? null : RULES.legendre(points, 0, 1);
        waiting = Cells.ofSize(cells.columns().length, batchRows);
        destinations = new double[batchRows][];
        places = new int[batchRows];
    }

    /** Takes differences over every two-sided cell. */
    static RowResults differences(ClosedForm closedForm, Cells cells, int batchRows, Effort effort) {
        return new InclusionExclusion(closedForm, cells, 0, batchRows, effort).sums();
    }

    /** Integrates the narrow cells, and takes differences over the others. */
    static RowResults withQuadrature(ClosedForm closedForm, Cells cells, int batchRows, Effort effort) {
        RowResults fine = new InclusionExclusion(closedForm, cells, GAUSS_POINTS, batchRows, effort).sums();
        RowResults coarse = new InclusionExclusion(closedForm, cells, GAUSS_POINTS - 1, batchRows, effort).sums();
        for (int i = 0; i < cells.rows(); i++) {
            fine.error[i] +=
                    Math.abs(fine.factor[i] - coarse.factor[i] * Math.exp(coarse.logScale[i] - fine.logScale[i]));
        }
        return fine;
    }

    private RowResults sums() {
        RowResults results = new RowResults(cells.rows());
        List<Runnable> unfinished = new ArrayList<>();
        long held = 0;
        for (int i = 0; i < cells.rows(); i++) {
            int row = i;
            int[] integrated = cells.where(i, this::integrates);
            int[] differenced = cells.where(i, (column, r) -> column.isTwoSided(r) && !integrates(column, r));
            double[] logTerms = new double
                    [(int) Math.pow(rule == null ? 1 : rule.getNumberOfPoints(), integrated.length)
                            << differenced.length];
            for (int term = 0; term < logTerms.length; term++) {
                add(i, differenced, integrated, logTerms, term);
            }
            unfinished.add(() -> sum(row, logTerms, differenced.length, integrated.length, results));
            held += logTerms.length;
            if (held > 16L * places.length || i == cells.rows() - 1) {
                evaluateWaiting();
                unfinished.forEach(Runnable::run);
                unfinished.clear();
                held = 0;
            }
        }
        return results;
    }

    private boolean integrates(CellColumn column, int row) {
        return rule != null && column.isTwoSided(row) && column.relativeWidth(row) < RowPattern.NARROW;
    }

    /**
     * The low bits of a term's number choose the ends of the differenced cells, and the rest the points of the
     * integrated ones.
     */
    private void add(int row, int[] differenced, int[] integrated, double[] logTerms, int term) {
        CellColumn[] from = cells.columns();
        CellColumn[] to = waiting.columns();
        for (int j = 0; j < from.length; j++) {
            to[j].copy(count, from[j], row);
        }
        int digits = term;
        for (int j : differenced) {
            double end = (digits & 1) == 1 ? from[j].logLower()[row] : from[j].logUpper()[row];
            to[j].set(count, Double.NEGATIVE_INFINITY, end, end);
            digits >>= 1;
        }
        for (int j : integrated) {
            GaussIntegrator gauss = Objects.requireNonNull(rule);
            int point = digits % gauss.getNumberOfPoints();
            to[j].setWithin(
                    count,
                    from[j],
                    row,
                    gauss.getPoint(point),
                    from[j].logWeight()[row] + Math.log(gauss.getWeight(point)));
            digits /= gauss.getNumberOfPoints();
        }
        destinations[count] = logTerms;
        places[count++] = term;
        if (count == places.length) {
            evaluateWaiting();
        }
    }

    private void evaluateWaiting() {
        double[] logs = new double[count];
        if (count > 0) {
            closedForm.logLikelihood(new Cells(waiting.columns(), count), logs, effort);
        }
        for (int k = 0; k < count; k++) {
            destinations[k][places[k]] = logs[k];
        }
        count = 0;
    }

    private void sum(int row, double[] logTerms, int differenced, int integrated, RowResults results) {
        double top = Arrays.stream(logTerms).max().orElseThrow();
        if (top == Double.NEGATIVE_INFINITY) {
            results.set(row, top, 1, 0);
            return;
        }
        double sizeOfValues = SIZE_OF_VALUE * (integrated + cells.where(row, CellColumn::isValue).length);
        double[] terms = new double[logTerms.length];
        double rounding = 0;
        for (int term = 0; term < terms.length; term++) {
            // The signs of differences add up to 0, so 1 may be taken from every term. Near the corner they then stay
            // small.
            double excess = LogScale.expm1(logTerms[term] - top);
            terms[term] = differenced == 0 ? 1 + excess : sign(term & ((1 << differenced) - 1)) * excess;
            rounding += (excess > -1 ? (Math.abs(logTerms[term]) + sizeOfValues) * (1 + excess) : 0) - excess;
        }
        results.set(row, top, Arrays.stream(terms).sum(), ROUNDING * rounding);
    }

    /** −1 to the number of bits in a set. */
    static int sign(int set) {
        return 1 - 2 * (Integer.bitCount(set) & 1);
    }
}
