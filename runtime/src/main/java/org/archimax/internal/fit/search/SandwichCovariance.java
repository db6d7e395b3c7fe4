package org.archimax.internal.fit.search;

import com.google.common.base.Suppliers;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Matrices;

/**
 * The covariance of a pseudo-likelihood estimate. It allows for a model that is only nearly right, and for the error of the
 * ranks themselves (Genest, Ghoudi and Rivest 1995). Both matrices of the sandwich come from the rows' derivatives, by the
 * coordinates and by the levels, at the estimate and one step along each coordinate.
 */
final class SandwichCovariance {
    /** The step of a coordinate. A quadrature has fewer digits than a closed form, and needs the longer one. */
    private static final double STEP = 2e-4;

    private static final double QUADRATURE_STEP = 4e-3;

    /** The step of a level, as a share of its distance from the nearer end of (0, 1). Intervals need a longer one, because their likelihoods have fewer digits. */
    private static final double VALUE_STEP = 1e-4;

    private static final double INTERVAL_STEP = 1e-3;

    /** A difference is accurate only if this many steps stay among the valid models. */
    private static final int ROOM = 20;

    private final Function<double[], Optional<CompiledModel>> models;
    private final LikelihoodTerms terms;
    private final double[] z;
    private final int[] free;
    private final int rows;
    private final double step;

    /** The mean of minus the second derivatives, and each row's influence on the gradient, by the free coordinates. */
    final double[][] curvature;

    final double[][] influences;

    /** Fills the two matrices at a point well inside the box. The functions give the model at a point, and a sweep if it allows one. */
    SandwichCovariance(
            Function<double[], Optional<CompiledModel>> models,
            Function<double[], Optional<SweptScores>> sweeps,
            LikelihoodTerms terms,
            double[] z,
            int[] free) {
        this.models = memoized(models);
        this.terms = terms;
        this.z = z;
        this.free = free;
        rows = terms.data.rows;
        boolean integrates = this.models
                .apply(z)
                .filter(model -> !model.copulaBlocks.isEmpty() && (!model.root.constant() || terms.data.hasIntervals()))
                .isPresent();
        // Near a singular matrix the long step may leave the valid models, and is then cut.
        step = DoubleStream.iterate(integrates ? QUADRATURE_STEP : STEP, h -> h > STEP / 100, h -> h / 4)
                .filter(h -> !integrates
                        || Arrays.stream(free)
                                .allMatch(k -> DoubleStream.of(ROOM * h, -h)
                                        .allMatch(move -> this.models
                                                .apply(Objective.shifted(z, k, move))
                                                .isPresent())))
                .findFirst()
                .orElse(STEP);
        curvature = new double[free.length][free.length];
        influences = new double[free.length][rows];
        for (int t = 0; t < terms.classes.size(); t++) {
            int index = t;
            Predicate<Optional<CompiledModel>> differs = terms.differsFrom(terms.submodel(index, this.models.apply(z)));
            int[] active = IntStream.range(0, free.length)
                    .filter(a -> differs.test(terms.submodel(index, this.models.apply(along(z, a)))))
                    .toArray();
            Function<double[], Optional<RowLikelihood>> likelihoods =
                    memoized(point -> Optional.ofNullable(terms.likelihood(index, this.models.apply(point))));
            for (int[] tuple : terms.classes.get(t).tuples()) {
                Function<double[], SweptScores.Rows> differences = differences(tuple, active, likelihoods);
                add(
                        tuple,
                        active,
                        point -> sweeps.apply(point)
                                .map(swept -> terms.cells(tuple).scores(swept, true, terms.workers))
                                .filter(found -> Arrays.stream(found.byUpper())
                                        .allMatch(column -> Double.isFinite(terms.sum(column))))
                                .orElseGet(() -> differences.apply(point)));
            }
        }
    }

    /** The covariance at an estimate, from as many rows as the budget of work pays for. */
    static Optional<double[][]> of(CompiledTemplate template, LikelihoodTerms all, double[] z, int[] free) {
        boolean swept = all.isWhole()
                && all.data.dimension > LikelihoodObjective.FEW_PARAMETERS
                && SweptScores.at(template, z, false).isPresent();
        int[] first = all.classes.get(0).tuples().get(0);
        double evaluations =
                all.classes.stream().mapToInt(term -> term.tuples().size()).sum()
                        * (free.length + 1.0)
                        * (swept ? 5 : (all.data.hasIntervals() ? 2 : 1) * first.length + 1 + free.length);
        double rowCost = all.with(all.classes, all.data.head(Tuning.SAMPLE_ROWS))
                .cells(first)
                .cost(new RowLikelihood(all.classes.get(0).submodel(template.at(z))).planner);
        double rows = Math.max(
                Tuning.SAMPLE_ROWS, Math.min(Tuning.SANDWICH_ROWS, Tuning.SANDWICH_BUDGET / (rowCost * evaluations)));
        DoubleFunction<Optional<double[][]>> from = count -> {
            SandwichCovariance sandwich = new SandwichCovariance(
                    template::validAt,
                    point -> swept ? SweptScores.at(template, point, false) : Optional.empty(),
                    all.with(all.classes, all.data.head(count)),
                    inside(template, z, free),
                    free);
            Arrays.stream(sandwich.influences).forEach(sandwich.terms.data.weights::scaleInfluence);
            return Matrices.sandwich(sandwich.curvature, sandwich.influences, all.data.rows);
        };
        // In a direction that the data barely determine, a part of the rows may show no curvature.
        return from.apply(rows)
                .or(() -> rows < all.data.rows ? from.apply(Tuning.ROUND_GROWTH * rows) : Optional.empty());
    }

    /** A point whose free coordinates have room for a step each way. */
    static double[] inside(CompiledTemplate template, double[] z, int[] free) {
        double[] inside = z.clone();
        double room = template.hasCopulaBlock() ? QUADRATURE_STEP : STEP;
        for (int k : free) {
            inside[k] = Math.max(template.lowest[k] + room, Math.min(template.highest[k] - 2 * room, z[k]));
        }
        return inside;
    }

    private static <T> Function<double[], T> memoized(Function<double[], T> function) {
        Map<DoubleBuffer, Supplier<T>> known = new ConcurrentHashMap<>();
        return point -> known.computeIfAbsent(
                        DoubleBuffer.wrap(point), key -> Suppliers.memoize(() -> function.apply(point)))
                .get();
    }

    private double[] along(double[] point, int a) {
        return Objective.shifted(point, free[a], step);
    }

    private double[] quotient(double[] moved, double[] centre) {
        double[] slopes = new double[centre.length];
        Columns.combine(1 / step, moved, -1 / step, centre, 0, slopes, slopes.length);
        return slopes;
    }

    /** Adds one tuple's part of both matrices. */
    private void add(int[] tuple, int[] active, Function<double[], SweptScores.Rows> derivatives) {
        SweptScores.Rows centre = derivatives.apply(z);
        terms.workers.forEach("", active.length, index -> {
            int a = active[(int) index];
            SweptScores.Rows moved = derivatives.apply(along(z, a));
            for (int b : active) {
                curvature[a][b] -= terms.sum(quotient(moved.byCoordinate()[free[b]], centre.byCoordinate()[free[b]]))
                        / terms.data.effectiveRows();
            }
            Columns.add(influences[a], centre.byCoordinate()[free[a]], influences[a], rows);
            for (int k = 0; k < tuple.length; k++) {
                terms.data.addRankEffect(
                        tuple[k],
                        quotient(moved.byLower()[k], centre.byLower()[k]),
                        quotient(moved.byUpper()[k], centre.byUpper()[k]),
                        influences[a]);
            }
        });
    }

    /** A tuple's derivatives from its likelihoods alone. A value has half its derivative at each end. */
    private Function<double[], SweptScores.Rows> differences(
            int[] tuple, int[] active, Function<double[], Optional<RowLikelihood>> likelihoods) {
        BiFunction<TupleCells, double[], double[]> logsOf =
                (cells, point) -> cells.logLikelihoods(likelihoods.apply(point).orElse(null), terms.workers);
        Function<double[], double[]> logs = memoized(point -> logsOf.apply(terms.cells(tuple), point));
        return point -> {
            SweptScores.Rows found = new SweptScores.Rows(
                    new double[z.length][], new double[tuple.length][], new double[tuple.length][]);
            double[] centre = logs.apply(point);
            // These differences look back and those of the curvature ahead, so that its errors of first order cancel.
            Arrays.stream(active)
                    .forEach(b -> found.byCoordinate()[free[b]] =
                            quotient(centre, logs.apply(Objective.shifted(point, free[b], -step))));
            for (int k = 0; k < tuple.length; k++) {
                int position = k;
                RankedColumn column = terms.data.column(tuple[k]);
                Function<RankedColumn, double[]> gains = nudged ->
                        MathArrays.ebeSubtract(logsOf.apply(terms.cells(tuple, position, nudged), point), centre);
                double[] upper = byLevel(column, true, gains);
                double[] lower = column.hasIntervals ? byLevel(column, false, gains) : new double[rows];
                Arrays.setAll(upper, i -> column.lower[i] == column.upper[i] ? upper[i] / 2 : upper[i]);
                Arrays.setAll(lower, i -> column.lower[i] == column.upper[i] ? upper[i] : lower[i]);
                found.byLower()[k] = lower;
                found.byUpper()[k] = upper;
            }
            return found;
        };
    }

    /** The derivatives by a column's values and upper ends, or by the lower ends of its intervals. */
    private double[] byLevel(RankedColumn column, boolean up, Function<RankedColumn, double[]> gains) {
        double[] lower = column.lower.clone();
        double[] upper = column.upper.clone();
        double[] steps = new double[rows];
        for (int i = 0; i < rows; i++) {
            boolean value = lower[i] == upper[i];
            double end = up ? upper[i] : lower[i];
            steps[i] = (up ? 1 : value ? 0 : -1)
                    * (column.hasIntervals ? INTERVAL_STEP : VALUE_STEP)
                    * Math.min(end, 1 - end);
            lower[i] += value || !up ? steps[i] : 0;
            upper[i] += up ? steps[i] : 0;
        }
        double[] slopes =
                Arrays.stream(steps).allMatch(step -> step == 0) ? steps : gains.apply(new RankedColumn(lower, upper));
        return IntStream.range(0, rows)
                .mapToDouble(i -> steps[i] == 0 ? 0 : slopes[i] / steps[i])
                .toArray();
    }
}
