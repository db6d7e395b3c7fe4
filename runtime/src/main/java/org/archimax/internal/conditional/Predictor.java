package org.archimax.internal.conditional;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.fit.Observations;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.ConditionalLaw;
import org.archimax.internal.evaluation.Evaluator;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.sampling.Sampler;
import org.archimax.numerics.Exp;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.archimax.result.Prediction;

/** Finds the quantiles of each missing or censored cell, given the rest of its row. */
public final class Predictor {
    private Predictor() {}

    /** The predictions, by row and then by variable. The table's columns are found by the names of the variables. */
    public static List<Prediction> predict(
            CompiledModel model, Evaluator evaluator, Observations data, double[] levels, Precision precision) {
        if (levels.length == 0 || !Arrays.stream(levels).allMatch(level -> level > 0 && level < 1)) {
            throw new InputException("the levels are " + Arrays.toString(levels)
                    + ". Each must lie strictly between 0 and 1, such as 0.95");
        }
        Method density = evaluator.method(Operation.DENSITY);
        if (density.kind() == Method.Kind.UNAVAILABLE) {
            throw new InputException("a prediction needs a density, but " + density.description());
        }
        Observations table = data.select(model.names);
        return precision
                .workers()
                .map("predicting", table.rows(), i -> predictRow(model, evaluator, table, i, levels, precision.quiet()))
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    private static List<Prediction> predictRow(
            CompiledModel model,
            Evaluator evaluator,
            Observations table,
            int row,
            double[] levels,
            Precision precision) {
        int[] unknown = IntStream.range(0, model.dimension)
                .filter(j -> !table.cell(row, j).isValue())
                .toArray();
        if (unknown.length == 0) {
            return List.of();
        }
        Conditions conditions;
        try {
            conditions = new Conditions(
                    model,
                    evaluator,
                    IntStream.range(0, model.dimension)
                            .mapToObj(j -> Map.entry(model.name(j), table.cell(row, j)))
                            .toList(),
                    precision);
        } catch (InputException e) {
            Optional<String> reason =
                    Optional.of(table.location(row) + ": the row gets no prediction, because " + e.getMessage());
            return Arrays.stream(unknown)
                    .mapToObj(j -> new Prediction(row, model.name(j), List.of(), Double.NaN, reason))
                    .toList();
        }
        Cells cells = conditions.row.select(new int[levels.length]);
        return Arrays.stream(unknown)
                .mapToObj(j -> {
                    ConditionalLaw law = ConditionalLaw.of(evaluator.likelihood(), cells, j, precision);
                    double[] values = law.logQuantiles(Arrays.stream(levels)
                            .map(p -> (model.flipped[j] ? -1 : 1) * Math.log(p / (1 - p)))
                            .toArray());
                    Exp.exp(values, values, values.length);
                    Sampler.finish(model, j, values, values.length, values.length);
                    ConditionalSampler.keepInside(model, j, table.cell(row, j), values, values.length);
                    return new Prediction(
                            row,
                            model.name(j),
                            Arrays.stream(values).boxed().toList(),
                            Arrays.stream(law.errors).max().orElseThrow());
                })
                .toList();
    }
}
