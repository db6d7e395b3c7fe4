package org.archimax.internal.conditional;

import com.google.common.base.Suppliers;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.LogisticFrailties;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.evaluation.Evaluator;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.rows.CellBatch;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.Points;
import org.archimax.internal.margins.Levels;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;

/**
 * What is assumed about each variable of a model, checked, and the probabilities that follow. Immutable and
 * thread-safe.
 */
public final class Conditions {
    final CompiledModel model;

    /** One cell for each variable in its margin's units, which is missing where nothing is assumed. */
    final Cell[] cells;

    /** The same as one row on the unit cube, before any flip. */
    final Cells row;

    final Evaluator evaluator;
    final Precision precision;

    /**
     * The number of values that a block with too many keeps. Each further one doubles the work of preparing the draws.
     */
    private static final int KEPT_VALUES = 10;

    /** The accuracy with which the conditions are checked to be possible. */
    private static final double ROUGH = 0.5;

    private final Supplier<Estimate> roughLogLikelihood;
    private final Supplier<Estimate> logLikelihood;

    /**
     * The variables whose values are kept in the rows, but say nothing of the others because their block has too many.
     */
    private final BitSet unused;

    private final Optional<String> approximation;

    /** Checks some cells, given with their variables. Several on one variable must all hold. */
    public static Conditions checked(
            CompiledModel model,
            Evaluator evaluator,
            ConditioningSubset conditioningSubset,
            List<Map.Entry<String, Cell>> given,
            Precision precision) {
        Conditions conditions = new Conditions(model, evaluator, conditioningSubset, given, precision);
        conditions.requirePossibleTogether();
        return conditions;
    }

    /** Checks each cell, but not yet that they can all hold, which takes a likelihood. */
    Conditions(
            CompiledModel model,
            Evaluator evaluator,
            ConditioningSubset conditioningSubset,
            List<Map.Entry<String, Cell>> given,
            Precision precision) {
        this.model = model;
        this.evaluator = evaluator;
        this.precision = precision;
        Cell[] all = new Cell[model.dimension];
        Arrays.fill(all, Cell.missing());
        for (Map.Entry<String, Cell> condition : given) {
            int j = model.index(condition.getKey());
            requirePossible(model, j, condition.getValue());
            Cell earlier = all[j];
            all[j] = both(model, j, earlier, condition.getValue())
                    .filter(cell -> isPossible(model, j, cell))
                    .orElseThrow(() -> new InputException("the conditions " + earlier + " and " + condition.getValue()
                            + " on " + Names.quote(model.name(j)) + " contradict each other. Remove one"));
        }
        cells = all;
        unused = conditioningSubset.surplus(
                j -> all[j].isValue(),
                IntStream.range(0, all.length).filter(j -> !all[j].isValue()).toArray(),
                KEPT_VALUES);
        approximation = unused.isEmpty()
                ? Optional.empty()
                : Optional.of(
                        conditioningSubset.describe(j -> all[j].isValue() && !unused.get(j), unused.cardinality()));
        Cell[] used = withoutUnused(all);
        row = CellBatch.of(model, 1, (i, j) -> used[j], true).cells;
        Function<Precision, Estimate> likelihood = wanted -> evaluator
                .logLikelihoods(1, i -> used, Points.Domain.DATA, wanted.quiet())
                .get(0);
        boolean none = given.isEmpty();
        roughLogLikelihood = Suppliers.memoize(
                () -> none ? Estimate.exact(0) : likelihood.apply(new Precision(ROUGH, precision.workers())));
        logLikelihood = Suppliers.memoize(
                () -> roughLogLikelihood.get().isExact() ? roughLogLikelihood.get() : likelihood.apply(precision));
    }

    void requirePossibleTogether() {
        if (roughLogLikelihood.get().value() == Double.NEGATIVE_INFINITY
                && logLikelihood.get().value() == Double.NEGATIVE_INFINITY) {
            throw new InputException("the conditions together have probability 0 in this model"
                    + (logLikelihood.get().isExact() ? "" : ", or too little to compute") + ". Loosen or remove one");
        }
    }

    private Cell[] withoutUnused(Cell[] all) {
        return IntStream.range(0, all.length)
                .mapToObj(j -> unused.get(j) ? Cell.missing() : all[j])
                .toArray(Cell[]::new);
    }

    /** Which values are used, if not all of them are. */
    public Optional<String> approximation() {
        return approximation;
    }

    /** The places in a block of the variables that have values. */
    int[] valuesOf(StdfBlock block) {
        return IntStream.range(0, block.columns.length)
                .filter(k -> block.columns[k] >= 0 && row.columns()[block.columns[k]].isValue(0))
                .toArray();
    }

    private static boolean isPossible(CompiledModel model, int j, Cell cell) {
        Levels levels = Levels.of(cell, model.margins[j]);
        return levels.logWeight() > Double.NEGATIVE_INFINITY && levels.upper() > 0 && levels.lowerComplement() > 0;
    }

    static void requirePossible(CompiledModel model, int j, Cell cell) {
        MarginDistribution margin = model.margins[j];
        boolean outsideCube = margin == null
                && DoubleStream.of(cell.lower(), cell.upper())
                        .anyMatch(end -> Double.isFinite(end) && (end < -Double.MIN_VALUE || end > 1));
        if (outsideCube || !isPossible(model, j, cell)) {
            throw new InputException("the condition " + cell + " on " + Names.quote(model.name(j))
                    + (cell.isValue() || outsideCube ? " lies outside the values that it takes" : " has probability 0")
                    + ": "
                    + (margin == null
                            ? "on the unit cube it lies strictly between 0 and 1"
                            : "its margin runs from " + Decimal.of(margin.quantile(0)) + " to "
                                    + Decimal.of(margin.quantile(1)) + ", perhaps in steps")
                    + ". Choose another value, or a quantile such as 99%");
        }
    }

    /** The values that lie in both of two cells, if there are any. */
    private static Optional<Cell> both(CompiledModel model, int j, Cell a, Cell b) {
        double upper = Math.min(a.upper(), b.upper());
        if (upper == Double.POSITIVE_INFINITY) {
            return Optional.of(a.lower() > b.lower() ? a : b);
        }
        MarginDistribution margin = model.margins[j];
        // "More than x" leaves x out, and the result includes its ends. That matters at an atom, and where the other
        // cell is x itself.
        ToDoubleFunction<Cell> included = cell -> cell.upper() == Double.POSITIVE_INFINITY
                        && !cell.isMissing()
                        && (cell.lower() == upper || (margin != null && margin.mass(cell.lower()) > 0))
                ? Math.nextUp(cell.lower())
                : cell.lower();
        double lower = Math.max(included.applyAsDouble(a), included.applyAsDouble(b));
        boolean touching =
                lower == upper && !a.isValue() && !b.isValue() && (margin == null || margin.mass(lower) == 0);
        return lower > upper || touching ? Optional.empty() : Optional.of(new Cell(lower, upper));
    }

    /** The model in which each frailty is drawn in one step. */
    CompiledModel withPowersApart() {
        return LogisticFrailties.withPowersApart(model);
    }

    /** Whether nothing is assumed. */
    public boolean isEmpty() {
        return Arrays.stream(cells).allMatch(Cell::isMissing);
    }

    /** The probability of the conditions, unless one is a value of a continuous variable. */
    public Optional<Estimate> probability() {
        return Arrays.stream(row.columns()).anyMatch(column -> column.isValue(0))
                ? Optional.empty()
                : Optional.of(Replicates.exp(logLikelihood.get()));
    }

    /** The error of a probability that is a ratio to the likelihood of the conditions. It is 1 if that is not known. */
    private double errorOfRatio(Estimate ratio) {
        double relative = logLikelihood.get().standardError();
        return relative < 1 ? Math.min(1, Math.hypot(ratio.standardError(), ratio.value() * relative)) : 1;
    }

    /** For each of some rows of intervals, the probability of that row given the conditions. */
    public List<Estimate> probabilities(int count, IntFunction<Cell[]> events) {
        boolean[] excluded = new boolean[count];
        List<Estimate> ratios = evaluator.likelihoods(
                count,
                i -> {
                    Cell[] event = events.apply(i);
                    Cell[] joint = cells.clone();
                    for (int j = 0; j < joint.length; j++) {
                        Optional<Cell> cell = both(model, j, cells[j], event[j]);
                        excluded[i] |= cell.isEmpty()
                                || (cell.get().isValue()
                                        && Double.isInfinite(cell.get().lower()));
                        joint[j] = cell.orElse(cells[j]);
                    }
                    return withoutUnused(excluded[i] ? cells : joint);
                },
                Points.Domain.DATA,
                logLikelihood.get().value(),
                precision);
        return IntStream.range(0, count)
                .mapToObj(i -> excluded[i]
                        ? Estimate.exact(0)
                        : new Estimate(Math.min(1, ratios.get(i).value()), errorOfRatio(ratios.get(i))))
                .toList();
    }
}
