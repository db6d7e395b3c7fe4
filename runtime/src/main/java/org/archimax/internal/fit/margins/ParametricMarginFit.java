package org.archimax.internal.fit.margins;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.fit.Cell;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.fit.data.ColumnCells;
import org.archimax.internal.fit.search.QuasiNewtonSearch;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.internal.work.Workers;
import org.archimax.margin.MarginProvider;
import org.archimax.numerics.Vectors;

/** Maximum likelihood for the parameters that a parametric margin leaves out. The start of the support is profiled out, because the likelihood has kinks in it. */
final class ParametricMarginFit {
    /** A search starts afresh from its result, in the units there, until it gains less log-likelihood than this, or this many times. */
    private static final double LEAST_GAIN = 1e-6;

    private static final int MAX_SEARCHES = 12;

    /** One search stops at a gain of this share of the log-likelihood, a little above its rounding. */
    private static final double RELATIVE_GAIN = 1e-12;

    /** Under cells without a lower end, the support may start this many spreads below the data. */
    private static final double FARTHEST_START = 20;

    /** The error of a start among intervals is taken at least this share of the way inside its range, clear of the kinks at its ends. */
    private static final double CLEAR_OF_KINKS = 0.01;

    final MarginFamily family;
    private final MarginLikelihood likelihood;
    private final MarginProvider provider;

    /** The start of the support if it is left out, and the other parameters that are. */
    private final List<Parameter> edge = new ArrayList<>();

    private final List<Parameter> free = new ArrayList<>();
    private final double[] typical;
    private final double spread;

    /** The start of the support lies between these. Above the ceiling some cell is impossible, and below the floor every cell loses. */
    private final double floor;

    private final double ceiling;

    /** The best point so far, its log-likelihood, which is −∞ if the family cannot hold the column, and whether it is a maximum. */
    private Parameters best;

    double value = Double.NEGATIVE_INFINITY;
    boolean converged;

    ParametricMarginFit(ColumnCells cells, double[] limits, MarginFamily family, Parameters fixed) {
        this.family = family;
        likelihood = new MarginLikelihood(cells, limits, family);
        provider = family.provider.orElseThrow();
        typical = Vectors.of(cells.size(), cells::typical);
        double[] sorted = Arrays.stream(typical).sorted().toArray();
        int n = sorted.length;
        double quartiles = sorted[3 * n / 4] - sorted[n / 4];
        spread = quartiles > 0 ? quartiles : sorted[n - 1] > sorted[0] ? sorted[n - 1] - sorted[0] : 1;
        Parameters guess = family.start(sorted, fixed);
        best = fixed;
        for (Parameter parameter : Iterables.filter(family.parameters, own -> !fixed.has(own.name()))) {
            (provider.supportStart().equals(Optional.of(parameter.name())) ? edge : free).add(parameter);
            double start = guess.get(parameter.name());
            best = best.with(
                    parameter.name(), provider.searchRange(parameter).contains(start) ? start : parameter.typical());
        }
        ceiling = likelihood.bounded().mapToDouble(Cell::upper).min().orElse(sorted[n / 2]);
        double farthest = ceiling - FARTHEST_START * spread;
        ToDoubleFunction<Cell> start = cell -> cell.upper() == family.minimum(fixed) ? farthest : cell.lower();
        double lowest = likelihood.bounded().mapToDouble(start).min().orElse(ceiling);
        double allowed = edge.isEmpty() ? farthest : edge.get(0).range().lower();
        floor = Doubles.max(lowest, farthest, allowed);
        edge.stream().findAny().ifPresentOrElse(this::profile, () -> climb(best));
    }

    private void profile(Parameter start) {
        UnivariateFunction profile = x -> start.range().contains(x)
                ? Math.max(-Double.MAX_VALUE, climb(best.with(start.name(), x)))
                : -Double.MAX_VALUE;
        if (floor < ceiling) {
            BrentOptimizer brent = new BrentOptimizer(1e-14, 1e-5 * (ceiling - floor));
            SearchInterval range = new SearchInterval(floor, ceiling);
            brent.optimize(MaxEval.unlimited(), new UnivariateObjectiveFunction(profile), GoalType.MAXIMIZE, range);
        }
        DoubleStream.of(floor, ceiling).distinct().forEach(profile::value);
    }

    /** Searches from a point, keeps the result if it is the best so far, and returns its log-likelihood. */
    private double climb(Parameters start) {
        Parameters point = possible(start);
        double reached = likelihood.at(point);
        double gain = reached == Double.NEGATIVE_INFINITY ? 0 : Double.POSITIVE_INFINITY;
        for (int round = 0; round < MAX_SEARCHES && gain >= LEAST_GAIN; round++) {
            MarginObjective objective = new MarginObjective(likelihood, point, free, spread);
            QuasiNewtonSearch search = new QuasiNewtonSearch(
                    objective, objective.corner(Range::lower), objective.corner(Range::upper), new double[free.size()]);
            search.climb(RELATIVE_GAIN * Math.abs(reached), Tuning.FINAL.steps(), Workers.ONE_THREAD);
            point = objective.at(search.z);
            gain = search.value - reached;
            reached = search.value;
        }
        if (reached > value) {
            best = point;
            value = reached;
            converged = gain < Tuning.CAREFUL.tolerance();
        }
        return reached;
    }

    /** The point, or if it makes a cell impossible, the first that does not as one parameter is doubled or halved again and again. */
    private Parameters possible(Parameters start) {
        for (int power : new int[] {0, 1, -1, 2, -2, 4, -4, 8, -8, 16, -16}) {
            for (Parameter parameter : free) {
                double x = Math.scalb(start.get(parameter.name()), power);
                if (provider.searchRange(parameter).contains(x)
                        && Double.isFinite(likelihood.at(start.with(parameter.name(), x)))) {
                    return start.with(parameter.name(), x);
                }
            }
        }
        return start;
    }

    /** The row that is hardest for a family that cannot hold the column: of the impossible ones, the farthest from the median. */
    int impossibleRow() {
        double[] logs = likelihood.rows(best);
        double median = StatUtils.percentile(typical, 50);
        Comparator<Integer> order = Comparator.<Integer, Boolean>comparing(i -> !Double.isFinite(logs[i]))
                .thenComparing(i -> typical[i] <= 0)
                .thenComparingDouble(i -> Math.abs(typical[i] - median));
        return Collections.max(Vectors.list(logs.length, i -> i), order);
    }

    MarginDistribution law() {
        return family.create(best);
    }

    double bic() {
        return (free.size() + edge.size()) * Math.log(likelihood.weights.total) - 2 * value;
    }

    private boolean atBoundary(Parameter parameter) {
        Range range = provider.searchRange(parameter);
        double x = best.get(parameter.name());
        return !edge.contains(parameter) && Math.min(x - range.lower(), range.upper() - x) <= 1e-6 * Math.abs(x);
    }

    /**
     * The estimates with their errors, named by their keys alone. The smallest of n values lies above the start of the support by
     * an exponential distance with mean 1 / (n f), so a start at that value has the root mean square of this as its error.
     */
    List<FittedParameter> estimates() {
        List<Parameter> all = Lists.newArrayList(Iterables.concat(edge, free));
        List<Parameter> moving = new ArrayList<>(all);
        moving.removeIf(own -> edge.contains(own) ? best.get(own.name()) >= ceiling : atBoundary(own));
        Parameters centre = best;
        for (Parameter start : Iterables.filter(edge, moving::contains)) {
            double clear = floor + CLEAR_OF_KINKS * Math.min(spread, ceiling - floor);
            centre = best.with(start.name(), Math.max(clear, best.get(start.name())));
        }
        MarginObjective objective = new MarginObjective(likelihood, centre, moving, spread);
        UnaryOperator<double[]> values =
                z -> Vectors.of(all.size(), k -> objective.at(z).get(all.get(k).name()));
        double[] errors = objective.errors(new double[moving.size()], Vectors.indices(moving.size()), values);
        if (!edge.isEmpty() && !moving.containsAll(edge)) {
            errors[0] = Math.sqrt(2) / (Math.exp(law().logDensity(ceiling)) * likelihood.weights.total);
        }
        return Vectors.list(all.size(), k -> {
            OptionalDouble error = errors[k] > 0 ? OptionalDouble.of(errors[k]) : OptionalDouble.empty();
            return new FittedParameter(all.get(k).name(), best.get(all.get(k).name()), error, atBoundary(all.get(k)));
        });
    }
}
