package org.archimax.internal.fit.search;

import com.google.common.primitives.Doubles;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.internal.fit.data.TupleCells;
import org.archimax.numerics.Vectors;

/**
 * The covariance of a pseudo-likelihood estimate. It allows for a model that is only nearly right, and for the error of
 * the ranks themselves (Genest, Ghoudi and Rivest 1995). Both matrices of the sandwich come from the rows' derivatives,
 * by the coordinates and by the levels, at the estimate and one step along each coordinate.
 */
final class Sandwich {
    /** If the rows within the budget do not determine the parameters, this many times as many are tried. */
    private static final int GROWTH = 4;

    /** The step of a coordinate. A quadrature has fewer digits than a closed form, and needs the longer one. */
    private static final double STEP = 2e-4;

    private static final double QUADRATURE_STEP = 4e-3;

    /**
     * The step of a level, as a share of its distance from the nearer end of (0, 1). The likelihoods of intervals have
     * fewer digits.
     */
    private static final double VALUE_STEP = 1e-4;

    private static final double INTERVAL_STEP = 1e-3;

    /** A difference is accurate only if this many steps stay among the valid models. */
    private static final int ROOM = 20;

    private final Function<double[], Optional<CompiledModel>> models;
    private final LikelihoodTerms terms;
    private final double[] z;
    private final int[] free;
    private double step;

    /** The mean of minus the second derivatives, and each row's influence on the gradient, by the free coordinates. */
    final double[][] information;

    final double[][] influences;

    /**
     * Fills the two matrices at a point well inside the box. The functions give the model at a point, and a sweep if it
     * allows one.
     */
    Sandwich(
            Function<double[], Optional<CompiledModel>> modelAt,
            Function<double[], Optional<SweptScores>> sweepAt,
            LikelihoodTerms terms,
            double[] z,
            int[] free) {
        models = memoized(modelAt);
        this.terms = terms;
        this.z = z;
        this.free = free;
        Optional<CompiledModel> here = models.apply(z);
        boolean intervals = terms.data().hasIntervals();
        Predicate<CompiledModel> integrates = own -> !own.isArchimax() && (!own.root.constant() || intervals);
        step = here.filter(integrates).isPresent() ? QUADRATURE_STEP : STEP;
        // Near a singular matrix the long step may leave the valid models, and is then cut.
        IntPredicate cramped = a -> moved(a, ROOM).isEmpty() || moved(a, -1).isEmpty();
        while (step != STEP && Vectors.any(free.length, cramped)) {
            step = step > STEP / 25 ? step / 4 : STEP;
        }
        information = new double[free.length][free.length];
        influences = new double[free.length][terms.data().rows];
        for (int t : Vectors.indices(terms.classes().size())) {
            Optional<CompiledModel> own = terms.submodel(t, here);
            int[] active = Vectors.where(free.length, a -> terms.differ(own, terms.submodel(t, moved(a, 1))));
            Function<double[], Optional<RowLikelihood>> likelihoods =
                    memoized(point -> terms.submodel(t, models.apply(point)).map(RowLikelihood::new));
            for (int[] tuple : terms.classes().get(t).tuples()) {
                TupleCells cells = terms.data().cells(tuple);
                Function<double[], double[][]> derivatives = point -> sweepAt.apply(point)
                        .map(sweep -> sweep.of(cells, true, terms.workers()))
                        .filter(found -> Double.isFinite(terms.sum(terms.added(List.of(found)))))
                        .orElseGet(() -> differences(cells, point, active, likelihoods));
                add(tuple, active, derivatives);
            }
        }
    }

    /** The covariance at an estimate, from as many rows as the budget of work allows. */
    static Optional<double[][]> covariance(CompiledTemplate template, LikelihoodTerms all, double[] z, int[] free) {
        PseudoObservations data = all.data();
        TupleClass first = all.classes().get(0);
        int[] tuple = first.tuples().get(0);
        boolean swept = tuple.length > LikelihoodObjective.FEW_PARAMETERS
                && SweptScores.at(template, z, false).isPresent();
        // A sweep costs about five likelihoods.
        double perPoint = swept ? 5 : (data.hasIntervals() ? 2 : 1) * tuple.length + 1 + free.length;
        double rowCost = data.head(Tuning.SAMPLE_ROWS).cells(tuple).cost(first.submodel(template.at(z)));
        double affordable =
                Tuning.SANDWICH_BUDGET / (rowCost * perPoint * (free.length + 1) * TupleClass.count(all.classes()));
        double rows = Math.max(Tuning.SAMPLE_ROWS, Math.min(Tuning.SANDWICH_ROWS, affordable));
        Function<double[], Optional<SweptScores>> sweeps =
                at -> swept ? SweptScores.at(template, at, false) : Optional.empty();
        DoubleFunction<Optional<double[][]>> from = count -> {
            LikelihoodTerms some = all.with(all.classes(), data.head(count));
            Sandwich found = new Sandwich(template::validAt, sweeps, some, inside(template, z, free), free);
            return some.data().weights.sandwich(found.information, found.influences, data.rows);
        };
        // In a direction that the data barely determine, a part of the rows may show no information.
        return from.apply(rows).or(() -> rows < data.rows ? from.apply(GROWTH * rows) : Optional.empty());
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
        Map<List<Double>, T> known = new ConcurrentHashMap<>();
        return point -> known.computeIfAbsent(Doubles.asList(point), key -> function.apply(point));
    }

    private Optional<CompiledModel> moved(int a, int steps) {
        return models.apply(Objective.shifted(z, free[a], steps * step));
    }

    /**
     * Adds one tuple's part of both matrices. The derivatives are by the coordinates, then the lower ends, and then the
     * upper ends.
     */
    private void add(int[] tuple, int[] active, Function<double[], double[][]> derivatives) {
        double[][] centre = derivatives.apply(z);
        double n = terms.data().effectiveRows();
        terms.workers().forEach("", active.length, index -> {
            int a = active[(int) index];
            double[][] moved = derivatives.apply(Objective.shifted(z, free[a], step));
            IntFunction<double[]> second = k -> Vectors.differenceQuotients(centre[k], moved[k], step);
            for (int b : active) {
                information[a][b] -= terms.sum(second.apply(free[b])) / n;
            }
            Vectors.add(influences[a], 1, centre[free[a]]);
            for (int k = 0, lower = z.length; k < tuple.length; k++, lower++) {
                double[] byUpper = second.apply(lower + tuple.length);
                Vectors.add(influences[a], 1, terms.data().rankEffect(tuple[k], second.apply(lower), byUpper));
            }
        });
    }

    /** A tuple's derivatives from its likelihoods alone. A value has half its derivative at each end. */
    private double[][] differences(
            TupleCells cells, double[] point, int[] active, Function<double[], Optional<RowLikelihood>> likelihoods) {
        PseudoObservations data = cells.data;
        int d = data.dimension;
        Optional<RowLikelihood> here = likelihoods.apply(point);
        double[][] found = new double[z.length + 2 * d][];
        double[] centre = terms.logs(cells, here);
        // These differences look back and those of the information ahead, so that its errors of first order cancel.
        for (int b : active) {
            double[] behind = terms.logs(cells, likelihoods.apply(Objective.shifted(point, free[b], -step)));
            found[free[b]] = Vectors.differenceQuotients(behind, centre, step);
        }
        for (int k : Vectors.indices(d)) {
            RankedColumn column = data.column(k);
            Function<RankedColumn, double[]> logs =
                    nudged -> terms.logs(new TupleCells(data.with(j -> j == k ? nudged : data.column(j))), here);
            double[] upper = byLevel(column, true, centre, logs);
            double[] lower = byLevel(column, false, centre, logs);
            found[z.length + k] = Vectors.of(upper.length, i -> column.isValue(i) ? upper[i] / 2 : lower[i]);
            found[z.length + d + k] = Vectors.of(upper.length, i -> column.isValue(i) ? upper[i] / 2 : upper[i]);
        }
        return found;
    }

    /** The derivatives by a column's values and upper ends, or by the lower ends of its intervals. */
    private static double[] byLevel(
            RankedColumn column, boolean up, double[] centre, Function<RankedColumn, double[]> logs) {
        int n = centre.length;
        double[] ends = up ? column.upper : column.lower;
        double share = column.hasIntervals ? INTERVAL_STEP : VALUE_STEP;
        double[] steps =
                Vectors.of(n, i -> (up ? share : column.isValue(i) ? 0 : -share) * Math.min(ends[i], 1 - ends[i]));
        IntToDoubleFunction lower = i -> column.lower[i] + (column.isValue(i) || !up ? steps[i] : 0);
        RankedColumn nudged = RankedColumn.of(n, lower, i -> column.upper[i] + (up ? steps[i] : 0));
        double[] moved = Vectors.any(n, i -> steps[i] != 0) ? logs.apply(nudged) : centre;
        return Vectors.of(n, i -> steps[i] == 0 ? 0 : (moved[i] - centre[i]) / steps[i]);
    }
}
