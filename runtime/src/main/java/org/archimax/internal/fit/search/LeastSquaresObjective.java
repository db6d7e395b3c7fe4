package org.archimax.internal.fit.search;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.archimax.api.Derivatives;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Vectors;

/**
 * Weighted least squares between statistics of the data and their values under the model. Its own information matrix is
 * good enough for a search.
 */
abstract class LeastSquaresObjective implements Objective {
    final CompiledTemplate template;
    final List<TupleClass> classes;
    final PseudoObservations data;
    final Workers workers;
    final double rows;

    /** Half the width of the difference that gives the derivatives in each coordinate. */
    final double[] steps;

    /** The data's statistics, and the product with their weights. A subclass sets both. */
    double[] observed = {};

    UnaryOperator<double[]> weigh = UnaryOperator.identity();
    private double[] residuals = {};

    LeastSquaresObjective(
            FitState from, List<TupleClass> classes, PseudoObservations table, double step, Workers workers) {
        template = from.template();
        this.classes = classes;
        this.workers = workers;
        data = table.expanded();
        rows = table.effectiveRows();
        steps = Vectors.of(template.size(), k -> step);
    }

    /** The statistics under a model. */
    abstract double[] expected(CompiledModel model);

    @Override
    public final double value(double[] z) {
        Optional<double[]> expected = template.validAt(z).map(this::expected);
        expected.ifPresent(found -> residuals = Vectors.combined(1, observed, -1, found));
        return expected.isEmpty() ? Double.NEGATIVE_INFINITY : -0.5 * Vectors.dot(residuals, weigh.apply(residuals));
    }

    /** The derivatives by one coordinate. The difference narrows until both its ends are valid. */
    private double[] derivatives(double[] z, int k) {
        for (double h = steps[k]; h > 1e-9; h /= 4) {
            double[] low = template.clamp(Objective.shifted(z, k, -h));
            double[] high = template.clamp(Objective.shifted(z, k, h));
            Optional<CompiledModel> below = template.validAt(low);
            Optional<CompiledModel> above = template.validAt(high);
            if (below.isPresent() && above.isPresent()) {
                return Vectors.differenceQuotients(expected(below.get()), expected(above.get()), high[k] - low[k]);
            }
        }
        return new double[observed.length];
    }

    /** One column of derivatives for each of some coordinates. */
    final double[][] jacobian(double[] z, int[] coordinates) {
        return workers.map("", coordinates.length, a -> derivatives(z, coordinates[a]))
                .toArray(double[][]::new);
    }

    private double[][] normalMatrix(double[][] jacobian) {
        return Vectors.columns(jacobian.length, a -> Matrices.times(jacobian, weigh.apply(jacobian[a])));
    }

    @Override
    public Derivatives derivatives(double[] z) {
        double[][] jacobian = jacobian(z, Vectors.indices(z.length));
        return new Derivatives(Matrices.times(jacobian, weigh.apply(residuals)), normalMatrix(jacobian));
    }

    /** The covariance of an estimate from n rows, given some rows' influences on each statistic. */
    final Optional<double[][]> sandwich(double[][] jacobian, double[][] influences, double n) {
        double[][] projected = new double[jacobian.length][influences[0].length];
        for (int a = 0; a < jacobian.length; a++) {
            Columns.addCombination(
                    weigh.apply(jacobian[a]), influences, influences.length, projected[a], projected[a].length);
        }
        return Matrices.sandwich(normalMatrix(jacobian), projected, n);
    }
}
