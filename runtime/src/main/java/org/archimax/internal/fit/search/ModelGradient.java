package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.CellBatch;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.numerics.Columns;

/** The gradient of a complete model's log-likelihood by its own parameters. Thread-safe. */
public final class ModelGradient {
    /** The step of the differences, where there is no sweep. */
    private static final double STEP = 1e-5;

    private static final int BATCH_ROWS = 256;

    private final CompiledModel model;
    private final CompiledTemplate template;
    private final double[] z;
    private final Optional<SweptScores> swept;

    /** Column k holds the derivatives of the parameters by coordinate k. It is 0 above the diagonal. */
    private final double[][] jacobian;

    /** Prepares the gradient, or refuses a model without an exact likelihood. */
    public ModelGradient(CompiledModel model, Catalog catalog) {
        this.model = model;
        Model described = model.describe();
        template = new CompiledTemplate(CompiledTemplate.freed(described, true), catalog);
        z = template.nearest(described, 0, 0);
        double[] values = template.values(z);
        for (int k = 0; k < z.length; k++) {
            double value = template.free.get(k).valueIn(described).orElseThrow();
            if (Math.abs(values[k] - value) > 1e-5 * (1 + Math.abs(value))) {
                throw new InputException(template.free.get(k).name
                        + " lies outside the range that a fit searches, so it has no gradient. Choose a milder value");
            }
        }
        swept = SweptScores.at(template, z, true);
        jacobian = IntStream.range(0, z.length)
                .mapToObj(k -> difference(k, template::values))
                .toArray(double[][]::new);
    }

    /** The derivative of some numbers by one coordinate. */
    private double[] difference(int k, UnaryOperator<double[]> function) {
        double[] low = template.clamp(Objective.shifted(z, k, -STEP));
        double[] high = template.clamp(Objective.shifted(z, k, STEP));
        double[] slope = function.apply(high);
        Columns.combine(
                1 / (high[k] - low[k]), slope, -1 / (high[k] - low[k]), function.apply(low), 0, slope, slope.length);
        return slope;
    }

    /** The derivatives of the sum over some checked rows on the unit cube, by name. */
    public Map<String, Double> of(List<Cell[]> rows, Workers workers) {
        Precision precision = new Precision(Double.NaN, workers);
        double[] sum = new double[z.length];
        workers.<double[]>inOrder(
                "differentiating",
                (rows.size() + BATCH_ROWS - 1) / BATCH_ROWS,
                index -> {
                    List<Cell[]> part = rows.subList(
                            (int) index * BATCH_ROWS, Math.min(rows.size(), ((int) index + 1) * BATCH_ROWS));
                    CellBatch batch = CellBatch.of(model, part.size(), (i, j) -> part.get(i)[j], false);
                    double[][] scores = swept.map(sweep ->
                                    sweep.of(batch.cells, false, workers).byCoordinate())
                            .orElseGet(() -> IntStream.range(0, z.length)
                                    .mapToObj(k -> difference(k, point -> {
                                        RowResults results = new RowLikelihood(template.at(point))
                                                .withoutSimulation(batch.cells, precision);
                                        return IntStream.range(0, part.size())
                                                .mapToDouble(results::logForSearch)
                                                .toArray();
                                    }))
                                    .toArray(double[][]::new));
                    return Arrays.stream(scores)
                            .mapToDouble(score -> Arrays.stream(score).sum())
                            .toArray();
                },
                part -> Columns.add(sum, part, sum, sum.length));
        for (int k = z.length - 1; k >= 0; k--) {
            for (int later = k + 1; later < z.length; later++) {
                sum[k] -= jacobian[k][later] * sum[later];
            }
            sum[k] /= jacobian[k][k];
        }
        Map<String, Double> derivatives = new LinkedHashMap<>();
        IntStream.range(0, z.length).forEach(k -> derivatives.put(template.free.get(k).name, sum[k]));
        return derivatives;
    }
}
