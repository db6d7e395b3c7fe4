package org.archimax.internal.evaluation.closed;

import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.archimax.api.Effort;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Vectors;

/**
 * The likelihood of rows with two-sided cells, as a sum of closed forms. A cell is the difference between the cdfs at
 * its two ends. On request some cells, for which that would cancel, are integrated instead. The error is a bound on the
 * rounding, and that of the integration.
 */
public final class InclusionExclusion {
    /** The points of Gauss's rule in a narrow cell. A rule with one point fewer measures its error. */
    public static final int GAUSS_POINTS = 5;

    /** The rounding error of a closed form, relative to the size of its logarithm. */
    public static final double ROUNDING = 4e-15;

    /** Each value adds terms of about this size to the logarithm, whose rounding remains where they cancel. */
    private static final double SIZE_OF_VALUE = 4;

    /**
     * The points of the tanh-sinh rule on each side of a cell's middle. A rule with half as many measures its error.
     */
    public static final int TANH_SINH_STEPS = 48;
    /** That rule's outermost points then lie within 3e-14 of the ends. */
    private static final double TANH_SINH_REACH = 3;
    /** A rule on (0, 1), and the cells of a row that it integrates. */
    private record Integration(GaussIntegrator rule, BiFunction<Cells, Integer, int[]> cells) {}

    private static final GaussIntegratorFactory RULES = new GaussIntegratorFactory();

    private final ClosedForm closedForm;
    private final Cells cells;
    private final Effort effort;
    private final Integration integration;

    /** The terms that wait to be evaluated together, and where each one's result goes. */
    private final Cells waiting;

    private final double[][] destinations;
    private final int[] places;
    private int count;

    private InclusionExclusion(
            ClosedForm closedForm, Cells cells, Integration integration, int batchRows, Effort effort) {
        this.closedForm = closedForm;
        this.cells = cells;
        this.effort = effort;
        this.integration = integration;
        waiting = Cells.ofSize(cells.columns().length, batchRows);
        destinations = new double[batchRows][];
        places = new int[batchRows];
    }

    /** Takes differences over every two-sided cell. */
    public static RowResults differences(ClosedForm closedForm, Cells cells, int batchRows, Effort effort) {
        return new InclusionExclusion(
                        closedForm,
                        cells,
                        new Integration(RULES.legendre(1), (all, row) -> new int[0]),
                        batchRows,
                        effort)
                .sums();
    }

    /** Integrates the narrow cells, and takes differences over the others. */
    public static RowResults withQuadrature(ClosedForm closedForm, Cells cells, int batchRows, Effort effort) {
        BiFunction<Cells, Integer, int[]> narrow = (all, row) ->
                all.where(row, (column, i) -> column.isTwoSided(i) && column.relativeWidth(i) < RowPattern.NARROW);
        return withError(
                points -> new InclusionExclusion(
                                closedForm,
                                cells,
                                new Integration(RULES.legendre(points, 0, 1), narrow),
                                batchRows,
                                effort)
                        .sums(),
                GAUSS_POINTS,
                GAUSS_POINTS - 1);
    }
    /** Integrates the rarest two-sided cell, even if it reaches 1, where the integrand behaves as a power. */
    public static RowResults overRarestCell(ClosedForm closedForm, Cells cells, int batchRows, Effort effort) {
        BiFunction<Cells, Integer, int[]> rarest = (all, row) -> Arrays.stream(all.where(row, CellColumn::isTwoSided))
                .boxed()
                .min(Comparator.comparingDouble(j -> all.columns()[j].logWeight()[row]))
                .stream()
                .mapToInt(j -> j)
                .toArray();
        return withError(
                steps -> new InclusionExclusion(
                                closedForm, cells, new Integration(tanhSinh(steps), rarest), batchRows, effort)
                        .sums(),
                TANH_SINH_STEPS,
                TANH_SINH_STEPS / 2);
    }

    private static GaussIntegrator tanhSinh(int steps) {
        double step = TANH_SINH_REACH / steps;
        double[] points = new double[2 * steps + 1];
        double[] weights = new double[points.length];
        for (int k = 0; k < points.length; k++) {
            double x = (k - steps) * step;
            double odds = Math.exp(Math.PI * Math.sinh(x));
            points[k] = odds / (1 + odds);
            weights[k] = step * Math.PI * Math.cosh(x) * points[k] / (1 + odds);
        }
        return new GaussIntegrator(points, weights);
    }
    /** The results of a fine rule, whose distance from those of a coarse one is added to their errors. */
    private static RowResults withError(IntFunction<RowResults> bySize, int fineSize, int coarseSize) {
        RowResults fine = bySize.apply(fineSize);
        RowResults coarse = bySize.apply(coarseSize);
        for (int i = 0; i < fine.error.length; i++) {
            if (fine.logScale[i] == Double.NEGATIVE_INFINITY) {
                continue;
            }
            fine.error[i] +=
                    Math.abs(fine.factor[i] - coarse.factor[i] * Math.exp(coarse.logScale[i] - fine.logScale[i]));
        }
        return fine;
    }

    private RowResults sums() {
        RowResults results = new RowResults(cells.rows());
        List<Runnable> unfinished = new ArrayList<>();
        long held = 0;
        int[] integrated = {};
        int[] differenced = {};
        for (int i = 0; i < cells.rows(); i++) {
            int row = i;
            if (!cells.repeatsIntervals(i)) {
                int[] own = integration.cells.apply(cells, i);
                CellColumn[] all = cells.columns();
                integrated = own;
                differenced = Vectors.where(all.length, j -> all[j].isTwoSided(row) && Arrays.binarySearch(own, j) < 0);
            }
            double[] logTerms = new double
                    [(int) Math.pow(integration.rule.getNumberOfPoints(), integrated.length) << differenced.length];
            for (int term = 0; term < logTerms.length; term++) {
                add(i, differenced, integrated, logTerms, term);
            }
            int ends = differenced.length;
            int values = integrated.length + cells.where(row, CellColumn::isValue).length;
            unfinished.add(() -> sum(row, logTerms, ends, values, results));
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
            GaussIntegrator gauss = integration.rule;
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

    private static void sum(int row, double[] logTerms, int differenced, int values, RowResults results) {
        double top = Doubles.max(logTerms);
        if (top == Double.NEGATIVE_INFINITY) {
            results.set(row, top, 1, 0);
            return;
        }
        double sizeOfValues = SIZE_OF_VALUE * values;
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
    public static int sign(int set) {
        return 1 - 2 * (Integer.bitCount(set) & 1);
    }
}
