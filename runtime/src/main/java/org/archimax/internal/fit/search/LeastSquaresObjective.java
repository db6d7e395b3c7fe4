package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Matrices;

/** Weighted least squares between statistics of the data and their values under the model. */
abstract class LeastSquaresObjective implements Objective {
    /** The most statistics for which the weights allow for their correlation. */
    private static final int MAX_CORRELATED = 300;

    final CompiledTemplate template;
    final Workers workers;
    private final double rows;
    private double[] observed = {};
    private double[][] influences = {};
    private double[][] modelInfluences = {};
    private UnaryOperator<double[]> weigh = UnaryOperator.identity();
    private double[] residuals = {};

    LeastSquaresObjective(CompiledTemplate template, double rows, Workers workers) {
        this.template = template;
        this.rows = rows;
        this.workers = workers;
    }

    /** The statistics under a model. */
    abstract double[] expected(CompiledModel model);

    /** Half the width of the difference that gives the derivatives in one coordinate. */
    abstract double step(int k);

    /** The variance of the expected statistics as a share of that of the observed ones. */
    abstract double simulationShare();

    /** Sets the data's statistics, each row's influence on them, and a weight for each statistic. */
    final void observe(double[] statistics, double[][] rowInfluences, double[] weights) {
        observed = statistics;
        influences = rowInfluences;
        weigh = vector -> IntStream.range(0, vector.length)
                .mapToDouble(k -> weights[k] * vector[k])
                .toArray();
    }

    /**
     * The same with weights by precision, from the influences of rows drawn from the starting model. Weights from the
     * data's own rows would follow their noise, which biases the estimates and shrinks their errors.
     */
    final void observe(double[] statistics, double[][] rowInfluences, double[][] otherInfluences) {
        observe(
                statistics,
                rowInfluences,
                Arrays.stream(otherInfluences)
                        .mapToDouble(
                                column -> rows / (Matrices.covariance(new double[][] {column.clone()})[0][0] + 1e-14))
                        .toArray());
        modelInfluences = otherInfluences;
        if (statistics.length <= MAX_CORRELATED) {
            // The ridge keeps the weights from leaning on differences that only the starting model makes precise.
            Matrices.inverse(
                            Matrices.covariance(Arrays.stream(otherInfluences)
                                    .map(double[]::clone)
                                    .toArray(double[][]::new)),
                            0.002 + 2.0 * statistics.length / Math.min(rows, otherInfluences[0].length))
                    .ifPresent(inverse -> weigh = inverse.scalarMultiply(rows)::operate);
        }
    }

    @Override
    public final double value(double[] z) {
        Optional<double[]> expected = template.validAt(z).map(this::expected);
        if (expected.isEmpty()) {
            return Double.NEGATIVE_INFINITY;
        }
        residuals = expected.get();
        Columns.subtract(observed, residuals, residuals, observed.length);
        return -0.5 * Cholesky.dot(residuals, weigh.apply(residuals), observed.length);
    }

    /** One column of derivatives for each coordinate. The difference narrows until both its ends are valid. */
    private double[][] jacobian(double[] z, int[] coordinates) {
        return workers.quiet()
                .map("", coordinates.length, index -> {
                    int k = coordinates[index];
                    double[] column = new double[observed.length];
                    for (double h = step(k); h > 1e-9; h /= 4) {
                        double[] low = z.clone();
                        double[] high = z.clone();
                        low[k] = Math.max(template.lowest[k], z[k] - h);
                        high[k] = Math.min(template.highest[k], z[k] + h);
                        Optional<CompiledModel> below = template.validAt(low);
                        Optional<CompiledModel> above = template.validAt(high);
                        if (below.isPresent() && above.isPresent()) {
                            double inverse = 1 / (high[k] - low[k]);
                            Columns.combine(
                                    inverse,
                                    expected(above.get()),
                                    -inverse,
                                    expected(below.get()),
                                    0,
                                    column,
                                    column.length);
                            break;
                        }
                    }
                    return column;
                })
                .toArray(double[][]::new);
    }

    private double[][] normalMatrix(double[][] jacobian) {
        return Arrays.stream(jacobian)
                .map(column -> Matrices.times(jacobian, weigh.apply(column)))
                .toArray(double[][]::new);
    }

    @Override
    public Slope slope(double[] z) {
        double[][] jacobian = jacobian(z, IntStream.range(0, z.length).toArray());
        return new Slope(Matrices.times(jacobian, weigh.apply(residuals)), normalMatrix(jacobian));
    }

    @Override
    public final Optional<double[][]> covariance(double[] z, int[] free) {
        double[][] jacobian = jacobian(z, free);
        Optional<double[][]> byModel =
                modelInfluences.length == 0 ? Optional.empty() : sandwich(jacobian, modelInfluences);
        // The data's own sandwich is noisy in a short table, so the model's bounds it.
        return sandwich(jacobian, influences).map(byData -> Matrices.atLeast(byData, byModel.orElse(byData)));
    }

    private Optional<double[][]> sandwich(double[][] jacobian, double[][] influences) {
        int n = influences[0].length;
        double[][] projected = new double[jacobian.length][n];
        for (int a = 0; a < jacobian.length; a++) {
            double[] loadings = weigh.apply(jacobian[a]);
            for (int k = 0; k < loadings.length; k++) {
                Columns.combine(1, projected[a], loadings[k], influences[k], 0, projected[a], n);
            }
        }
        return Matrices.sandwich(normalMatrix(jacobian), projected, rows / (1 + simulationShare()));
    }

    @Override
    public final boolean leastSquares() {
        return true;
    }
}
