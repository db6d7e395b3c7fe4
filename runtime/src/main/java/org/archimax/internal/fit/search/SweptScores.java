package org.archimax.internal.fit.search;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.gradient.TreeGradient;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.internal.fit.data.TupleCells;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Vectors;

/**
 * The derivatives of each row's full log-likelihood by all coordinates of a template, by one pass of reverse-mode
 * differentiation. Thread-safe.
 */
final class SweptScores {
    /** The step of the differences that carry a coordinate to the quantities of the sweep. They involve no data. */
    private static final double STEP = 1e-6;

    private final TreeGradient gradient;
    private final CompiledModel here;

    /** For each coordinate, the model a step ahead, and the derivative of each quantity. */
    private final List<CompiledModel> moved = new ArrayList<>();

    private final List<double[]> jacobian = new ArrayList<>();
    private final BitSet wanted = new BitSet();

    private SweptScores(TreeGradient gradient, CompiledModel here) {
        this.gradient = gradient;
        this.here = here;
    }

    /**
     * The scores at a point, if the model allows a sweep. On a face of the box, where nodes merge, they are those just
     * inside it. With {@code central}, the coordinates are followed to ten digits and not to six.
     */
    static Optional<SweptScores> at(CompiledTemplate template, double[] point, boolean central) {
        double[] z = Vectors.of(
                point.length,
                k -> Math.max(template.lowest[k] + 2 * STEP, Math.min(template.highest[k] - 2 * STEP, point[k])));
        return template.validAt(z)
                .flatMap(here -> TreeGradient.of(here).map(gradient -> new SweptScores(gradient, here)))
                .filter(scores -> scores.follow(template, z, central));
    }

    private boolean follow(CompiledTemplate template, double[] z, boolean central) {
        Optional<double[]> centre = gradient.quantitiesOf(here);
        for (int k = 0; k < z.length; k++) {
            Optional<CompiledModel> ahead = template.validAt(Objective.shifted(z, k, STEP));
            double[] after = ahead.flatMap(gradient::quantitiesOf).orElse(null);
            Optional<double[]> before =
                    central ? template.validAt(Objective.shifted(z, k, -STEP)).flatMap(gradient::quantitiesOf) : centre;
            if (after == null || before.isEmpty()) {
                return false;
            }
            moved.add(ahead.orElseThrow());
            jacobian.add(after);
            for (int q = 0; q < after.length; q++) {
                double change = after[q] - before.get()[q];
                // A ratio of two values that move together may change in its last bit.
                after[q] = Math.abs(change) > 4 * Math.ulp(after[q]) ? change / (central ? 2 * STEP : STEP) : 0;
                wanted.set(q, wanted.get(q) || after[q] != 0);
            }
        }
        return true;
    }

    /**
     * The derivatives by the coordinates, and on request then those by the lower and by the upper ends of the cells.
     */
    double[][] of(TupleCells cells, boolean byLevels, Workers workers) {
        return cells.byRow(batch -> of(batch, byLevels, workers), workers);
    }

    /**
     * The same for one batch. Rows that the sweep does not serve are differenced by the coordinates, and stay NaN by
     * the levels.
     */
    double[][] of(Cells cells, boolean byLevels, Workers workers) {
        int n = cells.rows();
        TreeGradient.Result swept = PluginFaults.guarded(here, () -> gradient.of(cells, wanted, byLevels));
        double[][] scores = new double[moved.size()][n];
        Precision precision = new Precision(Double.NaN, workers);
        for (int k = 0; k < scores.length; k++) {
            double[] score = scores[k];
            double[] derivatives = jacobian.get(k);
            for (int q : Vectors.where(derivatives.length, quantity -> derivatives[quantity] != 0)) {
                Vectors.add(score, derivatives[q], swept.byQuantity()[q]);
            }
            if (!Columns.within(score, -Double.MAX_VALUE, Double.MAX_VALUE, n)) {
                int[] left = Vectors.where(n, i -> !Double.isFinite(score[i]));
                RowResults centre = new RowLikelihood(here).withoutSimulation(cells.select(left), precision);
                RowResults there = new RowLikelihood(moved.get(k)).withoutSimulation(cells.select(left), precision);
                for (int i = 0; i < left.length; i++) {
                    score[left[i]] = (there.logForSearch(i) - centre.logForSearch(i)) / STEP;
                }
            }
        }
        return Stream.of(scores, swept.byLower(), swept.byUpper())
                .flatMap(Stream::of)
                .toArray(double[][]::new);
    }
}
