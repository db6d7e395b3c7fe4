package org.archimax.internal.fit.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.gradient.TreeGradient;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Columns;

/**
 * The derivatives of each row's full log-likelihood by all coordinates of a template, from one reverse sweep.
 * Thread-safe.
 */
final class SweptScores {
    /** The step of the differences that carry a coordinate to the quantities of the sweep. They involve no data. */
    private static final double STEP = 1e-6;

    private final TreeGradient gradient;
    private final CompiledModel here;
    private final List<CompiledModel> moved = new ArrayList<>();

    /** For each coordinate, the derivative of each quantity. */
    private final double[][] jacobian;

    private final BitSet wanted = new BitSet();

    /** For each coordinate, and on request for each end of each variable's cell, one derivative for each row. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    record Rows(double[][] byCoordinate, double[][] byLower, double[][] byUpper) {}

    private SweptScores(TreeGradient gradient, CompiledModel here, int size) {
        this.gradient = gradient;
        this.here = here;

        jacobian = new double[size][];
    }

    /**
     * The scores at a point, if the model allows a sweep. On a face of the box, where nodes merge, they are those just
     * inside it. With {@code central}, the coordinates are followed to ten digits and not to six.
     */
    static Optional<SweptScores> at(CompiledTemplate template, double[] point, boolean central) {
        double[] z = IntStream.range(0, point.length)
                .mapToDouble(k ->
                        Math.max(template.lowest[k] + 2 * STEP, Math.min(template.highest[k] - 2 * STEP, point[k])))
                .toArray();
        return template.validAt(z)
                .flatMap(here -> TreeGradient.of(here).map(gradient -> new SweptScores(gradient, here, z.length)))
                .filter(scores -> scores.follow(template, z, central));
    }

    private boolean follow(CompiledTemplate template, double[] z, boolean central) {
        Optional<double[]> centre = gradient.quantitiesOf(here);
        for (int k = 0; k < z.length; k++) {
            Optional<CompiledModel> ahead = template.validAt(Objective.shifted(z, k, STEP));
            Optional<double[]> after = ahead.flatMap(gradient::quantitiesOf);
            Optional<double[]> before =
                    central ? template.validAt(Objective.shifted(z, k, -STEP)).flatMap(gradient::quantitiesOf) : centre;
            if (after.isEmpty() || before.isEmpty()) {
                return false;
            }
            moved.add(ahead.orElseThrow());

            jacobian[k] = after.get();
            for (int q = 0; q < jacobian[k].length; q++) {
                double change = jacobian[k][q] - before.get()[q];
                // A ratio of two values that move together may change in its last bit.
                jacobian[k][q] =
                        Math.abs(change) > 4 * Math.ulp(jacobian[k][q]) ? change / (central ? 2 * STEP : STEP) : 0;
                wanted.set(q, wanted.get(q) || jacobian[k][q] != 0);
            }
        }
        return true;
    }

    /**
     * The derivatives for one batch. Rows that the sweep does not serve are differenced by the coordinates, and stay
     * NaN by the levels.
     */
    Rows of(Cells cells, boolean byLevels, Workers workers) {
        int n = cells.rows();
        TreeGradient.Result swept = PluginFaults.guarded(here, () -> gradient.of(cells, wanted, byLevels));
        double[][] scores = new double[jacobian.length][n];
        double[] total = new double[n];
        for (int k = 0; k < scores.length; k++) {
            for (int q = wanted.nextSetBit(0); q >= 0; q = wanted.nextSetBit(q + 1)) {
                if (jacobian[k][q] != 0) {
                    Columns.combine(1, scores[k], jacobian[k][q], swept.byQuantity()[q], 0, scores[k], n);
                }
            }
            Columns.add(total, scores[k], total, n);
        }
        int[] left =
                IntStream.range(0, n).filter(i -> !Double.isFinite(total[i])).toArray();
        if (left.length > 0) {
            Cells rest = cells.select(left);
            Precision precision = new Precision(Double.NaN, workers);
            RowResults centre = new RowLikelihood(here).withoutSimulation(rest, precision);
            for (int k = 0; k < scores.length; k++) {
                if (Arrays.stream(scores[k]).allMatch(Double::isFinite)) {
                    continue;
                }
                RowResults there = new RowLikelihood(moved.get(k)).withoutSimulation(rest, precision);
                for (int i = 0; i < left.length; i++) {
                    scores[k][left[i]] = (there.logForSearch(i) - centre.logForSearch(i)) / STEP;
                }
            }
        }
        return new Rows(scores, swept.byLower(), swept.byUpper());
    }
}
