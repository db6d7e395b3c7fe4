package org.archimax.internal.fit.margins;

import com.google.common.collect.Iterables;
import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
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
import org.archimax.internal.fit.search.IntervalScale;
import org.archimax.internal.fit.search.QuasiNewtonSearch;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.internal.work.Workers;
import org.archimax.margin.MarginProvider;
import org.archimax.numerics.Vectors;

/**
 * Maximum likelihood for the parameters that a parametric margin leaves out. The likelihood has kinks where an end of
 * the support meets a value, so such an end is profiled out.
 */
final class ParametricMarginFit implements MarginEstimates {
    /** A search starts afresh from its result until it gains less log-likelihood than this, or this many times. */
    private static final double LEAST_GAIN = 1e-6;

    private static final int MAX_SEARCHES = 12;

    /** One search stops at a gain of this share of the log-likelihood, a little above its rounding. */
    private static final double RELATIVE_GAIN = 1e-13;

    /** Under cells without a lower end, the support may start this many spreads below the data. */
    private static final double FARTHEST_START = 20;

    /** The error of a start among intervals is taken this share of the way inside its range, clear of the kinks. */
    private static final double CLEAR_OF_KINKS = 0.01;

    /** An end of the support within this share of the spread from the data is profiled, out to ten times as far. */
    private static final double CLOSE_END = 0.01;

    /** The log-likelihood falls by this much at the end of a 95% interval. */
    private static final double FALL_AT_LIMIT = Math.pow(IntervalScale.NORMAL_QUANTILE, 2) / 2;

    final MarginFamily family;
    final ColumnCells cells;
    final Parameters fixed;
    private final MarginLikelihood likelihood;

    /** The start of the support if it is left out, and the other parameters that are. */
    private final List<Parameter> edge = new ArrayList<>();

    private final List<Parameter> free = new ArrayList<>();

    /** The parameter that a constraint holds on its boundary, if there is one. */
    private final Optional<Parameter> constrained;

    private final double[] typical;
    private final double spread;

    /** The start of the support lies between these. Above the ceiling some cell is impossible. */
    private final double floor;

    private final double ceiling;

    /** The best point so far, and the end that was held to reach it. */
    private Parameters best;

    private Optional<HeldEnd> held = Optional.empty();

    /** Its log-likelihood, which is −∞ if the family cannot hold the column, and whether it is a maximum. */
    double value = Double.NEGATIVE_INFINITY;

    boolean converged;

    ParametricMarginFit(ColumnCells cells, double[] limits, MarginFamily family, Parameters fixed) {
        this(cells, new MarginLikelihood(cells, limits, family, fixed), fixed, Optional.empty());
    }

    private ParametricMarginFit(
            ColumnCells cells, MarginLikelihood likelihood, Parameters fixed, Optional<Parameter> constrained) {
        this.cells = cells;
        this.likelihood = likelihood;
        this.fixed = fixed;
        this.constrained = constrained;
        family = likelihood.family;
        typical = Vectors.of(cells.size(), cells::typical);
        double minimum = fixed.has(MarginFamily.MINIMUM) ? family.minimum(fixed) : Double.NEGATIVE_INFINITY;
        double[] sorted =
                Arrays.stream(typical).filter(x -> x > minimum).sorted().toArray();
        int n = sorted.length;
        double quartiles = sorted[3 * n / 4] - sorted[n / 4];
        spread = quartiles > 0 ? quartiles : sorted[n - 1] > sorted[0] ? sorted[n - 1] - sorted[0] : 1;
        best = start(sorted);
        ceiling = likelihood.bounded().mapToDouble(Cell::upper).min().orElse(sorted[n / 2]);
        double farthest = ceiling - FARTHEST_START * spread;
        double lowest = likelihood.bounded().mapToDouble(Cell::lower).min().orElse(ceiling);
        floor = Doubles.max(
                lowest,
                farthest,
                minimum,
                edge.isEmpty() ? farthest : edge.get(0).range().lower());
        edge.stream().findAny().ifPresentOrElse(this::profile, () -> climb(best, Optional.empty()));
        if (Double.isFinite(value) && !family.isDiscrete()) {
            Stream.of(false, true).forEach(this::profileCloseEnd);
        }
    }

    /** Sorts the parameters that are left out into their two lists, and returns their starting point. */
    private Parameters start(double[] sorted) {
        Parameters guess = family.start(sorted, fixed);
        Parameters start = fixed;
        for (Parameter parameter : Iterables.filter(family.parameters, own -> !fixed.has(own.name()))) {
            boolean startsSupport =
                    family.provider.flatMap(MarginProvider::supportStart).equals(Optional.of(parameter.name()));
            (startsSupport ? edge : free).add(parameter);
            double x = guess.get(parameter.name());
            start = start.with(parameter.name(), family.searchRange(parameter).contains(x) ? x : parameter.typical());
        }
        if (fixed.has(MarginFamily.MINIMUM) && !fixed.has(MarginFamily.ATOM.name())) {
            double atom = shareAtMinimum();
            free.addAll(atom > 0 ? List.of(MarginFamily.ATOM) : List.of());
            start = start.with(MarginFamily.ATOM.name(), atom);
        }
        return start;
    }

    /** The share of the cells that equal the stated minimum. */
    double shareAtMinimum() {
        return likelihood.weights.sum(Vectors.map(cells.upper(), x -> x == family.minimum(fixed) ? 1 : 0))
                / likelihood.weights.total;
    }

    private static void maximise(DoubleUnaryOperator function, double from, double to, double tolerance) {
        new BrentOptimizer(1e-14, tolerance)
                .optimize(
                        MaxEval.unlimited(),
                        new UnivariateObjectiveFunction(x -> Math.max(-Double.MAX_VALUE, function.applyAsDouble(x))),
                        GoalType.MAXIMIZE,
                        new SearchInterval(from, to));
    }

    /** Maximises over the parameter at which the support starts. */
    private void profile(Parameter start) {
        DoubleUnaryOperator profile = x -> start.range().contains(x)
                ? climb(best.with(start.name(), x), Optional.empty())
                : Double.NEGATIVE_INFINITY;
        // Each value of the profile keeps its point if that is the best so far.
        double unused = profile.applyAsDouble(ceiling);
        if (floor < ceiling) {
            maximise(profile, floor, ceiling, 1e-5 * (ceiling - floor));
            unused = profile.applyAsDouble(floor);
        }
    }

    /** Maximises over the logarithm of the distance between an end of the support and the data, if that is short. */
    private void profileCloseEnd(boolean upper) {
        double extreme = upper ? likelihood.largest : likelihood.smallest;
        double shortest = Math.max(1e-3 * likelihood.resolution, 1e-12 * (Math.abs(extreme) + spread));
        double longest = 10 * CLOSE_END * spread;
        HeldEnd.of(family, upper, best, free)
                .filter(end -> Math.abs(end.place() - extreme) < CLOSE_END * spread && shortest < longest)
                .ifPresent(end -> maximise(
                        logDistance -> {
                            HeldEnd moved = end.at(extreme + (upper ? 1 : -1) * Math.exp(logDistance));
                            return climb(moved.solved(best), Optional.of(moved));
                        },
                        Math.log(shortest),
                        Math.log(longest),
                        0.01));
    }

    private static List<Parameter> without(List<Parameter> parameters, Optional<HeldEnd> end) {
        return parameters.stream()
                .filter(own -> !end.map(HeldEnd::key).equals(Optional.of(own.name())))
                .toList();
    }

    /** Searches from a point, keeps the result if it is the best so far, and returns its log-likelihood. */
    private double climb(Parameters start, Optional<HeldEnd> end) {
        List<Parameter> moving = without(free, end);
        Parameters point = end.isPresent() ? start : possible(start);
        double reached = new MarginObjective(likelihood, point, List.of(), spread, end).value(new double[0]);
        double gain = reached == Double.NEGATIVE_INFINITY ? 0 : Double.POSITIVE_INFINITY;
        for (int round = 0; round < MAX_SEARCHES && gain >= LEAST_GAIN; round++) {
            MarginObjective objective = new MarginObjective(likelihood, point, moving, spread, end);
            QuasiNewtonSearch search = new QuasiNewtonSearch(
                    objective,
                    objective.corner(Range::lower),
                    objective.corner(Range::upper),
                    new double[moving.size()]);
            search.climb(RELATIVE_GAIN * Math.abs(reached), Tuning.FINAL.steps(), Workers.ONE_THREAD);
            point = objective.at(search.z);
            gain = search.value - reached;
            reached = search.value;
        }
        if (reached > value) {
            best = point;
            held = end;
            value = reached;
            converged = gain < Tuning.CAREFUL.tolerance();
        }
        return reached;
    }

    /** The point, or if it makes a cell impossible, the first that does not as one parameter is doubled or halved. */
    private Parameters possible(Parameters start) {
        for (int power : new int[] {0, 1, -1, 2, -2, 4, -4, 8, -8, 16, -16}) {
            for (Parameter parameter : free) {
                double x = Math.scalb(start.get(parameter.name()), power);
                if (family.searchRange(parameter).contains(x)
                        && Double.isFinite(likelihood.at(start.with(parameter.name(), x)))) {
                    return start.with(parameter.name(), x);
                }
            }
        }
        return start;
    }

    /** The row to name if the family cannot hold the column: of the impossible ones, the farthest from the median. */
    int impossibleRow() {
        double[] logs = likelihood.rows(best);
        double median = StatUtils.percentile(typical, 50);
        Comparator<Integer> order = Comparator.<Integer, Boolean>comparing(i -> !Double.isFinite(logs[i]))
                .thenComparing(i -> typical[i] <= 0)
                .thenComparingDouble(i -> Math.abs(typical[i] - median));
        return Collections.max(Vectors.list(logs.length, i -> i), order);
    }

    @Override
    public Parameters values() {
        return best;
    }

    MarginDistribution law() {
        return family.create(best);
    }

    double bic() {
        return (free.size() + edge.size()) * Math.log(likelihood.weights.total) - 2 * value;
    }

    /** The fit with one more parameter fixed. */
    private ParametricMarginFit with(Parameter parameter, double x) {
        return new ParametricMarginFit(cells, likelihood, fixed.with(parameter.name(), x), Optional.of(parameter));
    }

    @Override
    public ParametricMarginFit withShapeZero() {
        return with(family.parameters.get(2), 0);
    }

    private boolean atBoundary(Parameter parameter) {
        Range range = family.searchRange(parameter);
        double x = best.get(parameter.name());
        return constrained.equals(Optional.of(parameter))
                || (!edge.contains(parameter) && Math.min(x - range.lower(), range.upper() - x) <= 1e-6 * Math.abs(x));
    }

    @Override
    public List<FittedParameter> parameters() {
        List<Parameter> all = Stream.concat(family.parameters.stream(), Stream.of(MarginFamily.ATOM))
                .filter(own -> edge.contains(own) || free.contains(own) || constrained.equals(Optional.of(own)))
                .toList();
        boolean startsAtValue = !edge.isEmpty() && best.get(edge.get(0).name()) >= ceiling;
        List<Parameter> moving = all.stream()
                .filter(own -> edge.contains(own) ? !startsAtValue : !atBoundary(own))
                .toList();
        Parameters centre = best;
        for (Parameter start : Iterables.filter(edge, moving::contains)) {
            double clear = floor + CLEAR_OF_KINKS * Math.min(spread, ceiling - floor);
            centre = best.with(start.name(), Math.max(clear, best.get(start.name())));
        }
        // An end that is held lies so close to the data that its own error is negligible, unless the density is 0
        // there.
        Optional<HeldEnd> known = held.filter(this::hasDensityRisingTo);
        double[] errors = new MarginObjective(likelihood, centre, without(moving, known), spread, known).errors(all);
        if (errors.length > 0 && Doubles.max(errors) == 0 && held.isPresent()) {
            errors = new MarginObjective(likelihood, centre, without(moving, held), spread, held).errors(all);
        }
        List<FittedParameter> found = new ArrayList<>();
        for (Parameter own : all) {
            found.add(
                    atBoundary(own)
                            ? onBoundary(own)
                            : startsAtValue && edge.contains(own)
                                    ? startAtValue(own)
                                    : IntervalScale.ofMargin(own)
                                            .parameter(
                                                    own.name(),
                                                    best.get(own.name()),
                                                    errors[found.size()],
                                                    own.range(),
                                                    false));
        }
        return found;
    }

    private boolean hasDensityRisingTo(HeldEnd end) {
        double extreme = end.upper() ? likelihood.largest : likelihood.smallest;
        return law().logDensity(extreme) > law().logDensity(extreme + (end.upper() ? -1 : 1) * CLOSE_END * spread);
    }

    /** The smallest of n values lies above the start of the support by an exponential distance with mean 1 / (n f). */
    private FittedParameter startAtValue(Parameter start) {
        double x = best.get(start.name());
        double mean = 1 / (Math.exp(law().logDensity(ceiling)) * likelihood.weights.total);
        return new FittedParameter(
                start.name(),
                x,
                OptionalDouble.of(Math.sqrt(2) * mean),
                false,
                Math.max(start.range().lower(), x + Math.log(0.05) * mean),
                x);
    }

    /**
     * An estimate on a boundary has no standard error. Its one-sided interval ends where the profile likelihood does.
     */
    private FittedParameter onBoundary(Parameter parameter) {
        double x = best.get(parameter.name());
        double inside = x == 0 ? 2 : parameter.typical();
        DoubleUnaryOperator path = share -> x * inside > 0 ? x * Math.pow(inside / x, share) : x + share * (inside - x);
        UnivariateFunction excess =
                share -> Math.min(1e6, value - with(parameter, path.applyAsDouble(share)).value) - FALL_AT_LIMIT;
        Range range = parameter.range();
        double limit = excess.value(0) < 0 && excess.value(1) > 0
                ? path.applyAsDouble(new BrentSolver(1e-3).solve(Integer.MAX_VALUE, excess, 0, 1))
                : inside > x ? range.upper() : range.lower();
        double end = x == 0 ? 0 : inside > x ? range.lower() : range.upper();
        return new FittedParameter(
                parameter.name(), x, OptionalDouble.empty(), true, Math.min(limit, end), Math.max(limit, end));
    }
}
