package org.archimax.internal.fit.search;

import com.google.common.collect.Lists;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.CellBatch;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.numerics.Vectors;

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
            if (Math.abs(values[k] - value) > STEP * (1 + Math.abs(value))) {
                throw new InputException(template.free.get(k).name
                        + " lies outside the range that a fit searches, so it has no gradient. Choose a milder value");
            }
        }
        swept = SweptScores.at(template, z, true);
        jacobian = differences(template::values);
    }

    /** The derivatives of some numbers by each coordinate. */
    private double[][] differences(UnaryOperator<double[]> function) {
        return Vectors.columns(z.length, k -> {
            double[] low = template.clamp(Objective.shifted(z, k, -STEP));
            double[] high = template.clamp(Objective.shifted(z, k, STEP));
            return Vectors.differenceQuotients(function.apply(low), function.apply(high), high[k] - low[k]);
        });
    }

    private double[] sums(List<Cell[]> rows, Workers workers) {
        Cells cells = CellBatch.of(model, rows.size(), (i, j) -> rows.get(i)[j], false).cells;
        Precision precision = new Precision(Double.NaN, workers);
        UnaryOperator<double[]> logs = point -> Vectors.of(
                rows.size(), new RowLikelihood(template.at(point)).withoutSimulation(cells, precision)::logForSearch);
        double[][] scores = swept.isPresent() ? swept.get().of(cells, false, workers) : differences(logs);
        return Vectors.of(z.length, k -> Arrays.stream(scores[k]).sum());
    }

    /** The derivatives of the sum over some checked rows on the unit cube, by name. */
    public Map<String, Double> of(List<Cell[]> rows, Workers workers) {
        List<List<Cell[]>> batches = Lists.partition(rows, BATCH_ROWS);
        double[] sum = new double[z.length];
        workers.map("differentiating", batches.size(), k -> sums(batches.get(k), workers))
                .forEach(part -> Vectors.add(sum, 1, part));
        double[] solved = new double[z.length];
        for (int k = z.length - 1; k >= 0; k--) {
            solved[k] = (sum[k] - Vectors.dot(jacobian[k], solved)) / jacobian[k][k];
        }
        Map<String, Double> derivatives = new LinkedHashMap<>();
        template.free.forEach(parameter -> derivatives.put(parameter.name, solved[derivatives.size()]));
        return derivatives;
    }
}
