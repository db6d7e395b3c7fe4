package org.archimax.internal.conditional;

import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.fit.Observations;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.CommonDraws;
import org.archimax.internal.evaluation.ConditionalLaw;
import org.archimax.internal.evaluation.ConditionalLaw.Quantiles;
import org.archimax.internal.evaluation.Evaluator;
import org.archimax.internal.evaluation.Planner;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Vectors;
import org.archimax.result.Method;
import org.archimax.result.Operation;
import org.archimax.result.Prediction;
import org.archimax.run.RandomSource;

/**
 * Finds the quantiles of each missing or censored cell, given the rest of its row. It works in the submodel of that
 * cell and the known ones. There it inverts the conditional cdf if that is quick, and otherwise takes all levels from
 * one conditional sample.
 */
public final class Predictor {
    /** The number of values that a block with too many keeps for one cell. Each further one doubles the work. */
    private static final int KEPT_VALUES = 6;

    /** Newton's method takes about this many likelihoods for a level. */
    private static final int LIKELIHOODS_PER_LEVEL = 10;

    /** The standard error of an estimated level, unless the caller asks for another. */
    private static final double LEVEL_ERROR = 2.5e-3;

    /** The relative standard error of the probability beyond an extreme level. */
    private static final double TAIL_ERROR = 0.05;

    /** The most work for a conditional sample, beyond which inverting even an estimated cdf is quicker. */
    private static final int MAX_SAMPLE_SECONDS = 4;

    private static final int MAX_ROWS = 1 << 23;
    private static final int MAX_SUBMODELS = 256;

    private final CompiledModel model;
    private final ConditioningSubset conditioningSubset;
    private final double[] levels;

    /** The standard error that each level may have. */
    private final double[] allowed;

    private final Precision precision;
    private final Map<List<Integer>, Part> parts = new ConcurrentHashMap<>();

    /** The submodel of some variables, with what it has prepared. */
    private record Part(CompiledModel model, Evaluator evaluator, ConditioningSubset conditioningSubset) {}

    /** Prepares predictions at some levels. */
    public Predictor(CompiledModel model, ConditioningSubset conditioningSubset, double[] levels, Precision precision) {
        if (levels.length == 0 || !Arrays.stream(levels).allMatch(level -> level > 0 && level < 1)) {
            throw new InputException("the levels are " + Arrays.toString(levels)
                    + ". Each must lie strictly between 0 and 1, such as 0.95");
        }
        this.model = model;
        this.conditioningSubset = conditioningSubset;
        this.levels = levels;
        this.precision = precision;
        allowed = Vectors.map(levels, p -> Math.min(precision.target(LEVEL_ERROR), TAIL_ERROR * Math.min(p, 1 - p)));
    }

    /** The predictions, by row and then by variable. The table's columns are found by the names of the variables. */
    public List<Prediction> predict(Observations data) {
        Observations table = data.select(model.names);
        return precision
                .workers()
                .map(
                        "predicting",
                        table.rows(),
                        row -> IntStream.range(0, model.dimension)
                                .filter(j -> !table.cell(row, j).isValue())
                                .mapToObj(j -> predict(table, row, j))
                                .toList())
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    private Prediction predict(Observations table, int row, int wanted) {
        BitSet unused = conditioningSubset.surplus(j -> table.cell(row, j).isValue(), new int[] {wanted}, KEPT_VALUES);
        int[] used = IntStream.range(0, model.dimension)
                .filter(j ->
                        j == wanted || !(unused.get(j) || table.cell(row, j).isMissing()))
                .toArray();
        Part part = part(used);
        int place = Arrays.binarySearch(used, wanted);
        double[] logOdds = Arrays.stream(levels)
                .map(p -> (model.flipped[wanted] ? -1 : 1) * Math.log(p / (1 - p)))
                .toArray();
        Conditions conditions;
        Optional<Quantiles> byCommonDraws;
        try {
            unused.stream().forEach(j -> Conditions.requirePossible(model, j, table.cell(row, j)));
            conditions = new Conditions(
                    part.model,
                    part.evaluator,
                    part.conditioningSubset,
                    Arrays.stream(used)
                            .mapToObj(j -> Map.entry(model.name(j), table.cell(row, j)))
                            .toList(),
                    precision.quiet());
            byCommonDraws = CommonDraws.quantiles(
                    part.evaluator.likelihood(), conditions.row, place, logOdds, allowed, conditions.precision);
            // Finding those quantiles has already shown that the row is possible.
            if (byCommonDraws.isEmpty()) {
                conditions.requirePossibleTogether();
            }
        } catch (InputException e) {
            requireDensity(part);
            return new Prediction(
                    row,
                    model.name(wanted),
                    List.of(),
                    Double.NaN,
                    Optional.of(table.location(row) + ": the row gets no prediction, because " + e.getMessage()));
        }
        Quantiles found = byCommonDraws
                .or(() -> bySample(conditions, place, row))
                .orElseGet(() -> byInversion(part, conditions, place, logOdds));
        double[] values = found.levels();
        Sampler.finish(model, wanted, values, values.length, values.length);
        ConditionalSampler.keepInside(model, wanted, table.cell(row, wanted), values, values.length);
        return new Prediction(
                row,
                model.name(wanted),
                Arrays.stream(values).boxed().toList(),
                found.error(),
                unused.isEmpty()
                        ? Optional.empty()
                        : Optional.of("the prediction of " + Names.quote(model.name(wanted)) + " is an approximation: "
                                + conditioningSubset.describe(
                                        j -> table.cell(row, j).isValue() && !unused.get(j), unused.cardinality())));
    }

    private Part part(int[] variables) {
        if (parts.size() > MAX_SUBMODELS) {
            parts.clear();
        }
        return parts.computeIfAbsent(Ints.asList(variables), unused -> {
            CompiledModel submodel = variables.length == model.dimension ? model : model.submodel(variables);
            return new Part(submodel, new Evaluator(submodel), new ConditioningSubset(submodel));
        });
    }

    private static void requireDensity(Part part) {
        Method density = part.evaluator.method(Operation.DENSITY);
        if (density.kind() == Method.Kind.UNAVAILABLE) {
            throw new InputException("a prediction needs a density, but " + density.description());
        }
    }

    private Optional<Quantiles> bySample(Conditions conditions, int place, int row) {
        CompiledModel part = conditions.model;
        double[] wanted =
                Arrays.stream(levels).map(p -> part.flipped[place] ? 1 - p : p).toArray();
        Cells cut = conditions.row.select(0);
        cut.columns()[place].set(
                0,
                cut.columns()[place].logLower()[0],
                cut.columns()[place].logUpper()[0] - Double.MIN_NORMAL,
                cut.columns()[place].logWeight()[0]);
        Planner planner = conditions.evaluator.likelihood().planner;
        double exactWork = planner.exactCost(cut) * LIKELIHOODS_PER_LEVEL * wanted.length;
        double rarest = Arrays.stream(wanted).map(p -> Math.min(p, 1 - p)).min().orElseThrow();
        double rows = Math.max(
                Math.min(MAX_ROWS, Math.pow(0.5 / precision.target(LEVEL_ERROR), 2)),
                1 / (TAIL_ERROR * TAIL_ERROR * rarest));
        if (planner.traits.frailtiesOnly
                || exactWork <= precision.steps(1)
                || rows > MAX_ROWS
                || planner.traits.sampling().kind() != Method.Kind.EXACT) {
            return Optional.empty();
        }
        ConditionalSampler sampler =
                new ConditionalSampler(conditions, false, RandomSource.standard(), Sampler.DEFAULT_TRUNCATION);
        double plainRow = Costs.frailtyDraw(part) + Costs.blockDraws(part);
        if ((sampler.method.kind() != Method.Kind.EXACT && sampler.error == 0)
                || rows * sampler.cost * plainRow > MAX_SAMPLE_SECONDS * Costs.SECOND) {
            return Optional.empty();
        }
        int batch = sampler.batchRows();
        double[][] u = new double[part.dimension][batch];
        double[] sample = new double[(int) Math.ceil(rows / batch) * batch];
        for (int from = 0; from < sample.length; from += batch) {
            precision.workers().checkCancelled();
            sampler.uniformBatch(precision.seed() + row, from / batch, u);
            System.arraycopy(u[place], 0, sample, from, batch);
        }
        Arrays.sort(sample);
        double variance = Arrays.stream(wanted)
                .map(p -> p * (1 - p) / sample.length)
                .max()
                .orElseThrow();
        return Optional.of(new Quantiles(
                Arrays.stream(wanted)
                        .map(p -> sample[(int) (p * sample.length)])
                        .toArray(),
                Math.hypot(Math.sqrt(variance), sampler.error)));
    }

    private Quantiles byInversion(Part part, Conditions conditions, int place, double[] logOdds) {
        if (conditions.row.anyValue()) {
            requireDensity(part);
        }
        return ConditionalLaw.ofOneRow(
                        conditions.evaluator.likelihood(), conditions.row, levels.length, place, conditions.precision)
                .quantiles(logOdds, logOdds.clone());
    }
}
