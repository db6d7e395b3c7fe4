package org.archimax.internal.evaluation.closed;

import java.util.HashMap;
import java.util.Map;
import org.archimax.api.Effort;
import org.archimax.internal.blocks.AlternatingSum;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.numerics.Interrupts;

/**
 * The likelihood of rows with two-sided cells, as the {@link AlternatingSum} of the closed form over the corners of
 * those cells. The error is a bound on the rounding. It belongs to one thread.
 */
final class InclusionExclusion {
    /** The terms of finished rows are summed once there are this many batches of them, which bounds the memory. */
    private static final int BATCHES_HELD = 16;

    private final ClosedForm closedForm;
    private final Cells cells;
    private final Effort effort;

    /** The terms that wait to be evaluated together, and where each one's result goes. */
    private final Cells waiting;

    private final double[][] destinations;
    private final int[] places;
    private int count;

    /** Prepares the sums of some rows, whose terms are evaluated in batches of a size. */
    InclusionExclusion(ClosedForm closedForm, Cells cells, int batchRows, Effort effort) {
        this.closedForm = closedForm;
        this.cells = cells;
        this.effort = effort;
        waiting = Cells.ofSize(cells.columns().length, batchRows);
        destinations = new double[batchRows][];
        places = new int[batchRows];
    }

    /** The sums, given the relative error of the logarithm of one term. */
    RowResults sums(double rounding) {
        RowResults results = new RowResults(cells.rows());
        Map<Integer, double[]> unfinished = new HashMap<>();
        long held = 0;
        int[] twoSided = {};
        for (int i = 0; i < cells.rows(); i++) {
            twoSided = cells.repeatsIntervals(i) ? twoSided : cells.where(i, CellColumn::isTwoSided);
            double[] logTerms = new double[1 << twoSided.length];
            for (int corner = 0; corner < logTerms.length; corner++) {
                add(i, twoSided, logTerms, corner);
            }
            unfinished.put(i, logTerms);
            held += logTerms.length;
            if (held > (long) BATCHES_HELD * places.length || i == cells.rows() - 1) {
                evaluateWaiting();
                unfinished.forEach((row, terms) -> {
                    AlternatingSum sum =
                            AlternatingSum.of(terms, cells.where(row, CellColumn::isValue).length, rounding);
                    results.set(row, sum.logScale(), sum.factor(), sum.error());
                });
                unfinished.clear();
                held = 0;
            }
        }
        return results;
    }

    /** Each bit of a corner's number chooses the lower end of one two-sided cell. */
    private void add(int row, int[] twoSided, double[] logTerms, int corner) {
        CellColumn[] from = cells.columns();
        CellColumn[] to = waiting.columns();
        for (int j = 0; j < from.length; j++) {
            to[j].copy(count, from[j], row);
        }
        for (int k = 0; k < twoSided.length; k++) {
            int j = twoSided[k];
            double end = (corner >> k & 1) == 1 ? from[j].logLower()[row] : from[j].logUpper()[row];
            to[j].set(count, Double.NEGATIVE_INFINITY, end, end);
        }
        destinations[count] = logTerms;
        places[count++] = corner;
        if (count == places.length) {
            evaluateWaiting();
        }
    }

    private void evaluateWaiting() {
        Interrupts.check();
        double[] logs = new double[count];
        if (count > 0) {
            closedForm.logLikelihood(new Cells(waiting.columns(), count), logs, effort);
        }
        for (int k = 0; k < count; k++) {
            destinations[k][places[k]] = logs[k];
        }
        count = 0;
    }
}
