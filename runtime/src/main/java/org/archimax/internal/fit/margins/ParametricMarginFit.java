package org.archimax.internal.fit.margins;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.fit.Cell;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.fit.search.Objective;
import org.archimax.internal.fit.search.QuasiNewtonSearch;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.internal.work.Workers;
import org.archimax.margin.MarginProvider;

/** Maximum likelihood for the parameters that a parametric margin leaves out. The start of the support is profiled out, because the likelihood has kinks in it. */
final class ParametricMarginFit {
    /** A search starts afresh from its result, in the units there, until it gains less log-likelihood than this, or this many times. */
    private static final double LEAST_GAIN = 1e-6;

    /** One search stops at a gain of this share of the log-likelihood, a little above its rounding. */
    private static final double RELATIVE_GAIN = 1e-12;

    private static final int MAX_SEARCHES = 12;
    /** Under cells without a lower end, the support may start this many spreads below the data. */
    private static final double FARTHEST_START = 20;
    /** The error of a start among intervals is taken at least this share of the way inside its range, clear of the kinks at its ends. */
    private static final double CLEAR_OF_KINKS = 0.01;

    private static final double DELTA_STEP = 1e-6;

    private final MarginLikelihood likelihood;
    private final MarginProvider provider;
    private final List<Parameter> free;
    private final Optional<Parameter> edge;
    private final double median;
    private final double spread;
    /** The start of the support lies between these. Above the ceiling some cell is impossible, and below the floor every cell loses. */
    private final double floor;

    private final double ceiling;
    /** The best point so far, and its log-likelihood, which is −∞ if the family cannot hold the column. */
    Parameters best;

    double value = Double.NEGATIVE_INFINITY;
    /** Whether the search for that point ended at a maximum. */
    boolean converged;

    /** Searches. */
    ParametricMarginFit(MarginLikelihood likelihood, Parameters fixed) {
        this.likelihood = likelihood;
        MarginFamily family = likelihood.family;
        provider = family.provider.orElseThrow();
        List<Parameter> missing = family.parameters.stream()
                .filter(parameter -> !fixed.has(parameter.name()))
                .toList();
        edge = missing.stream()
                .filter(parameter -> provider.supportStart().equals(Optional.of(parameter.name())))
                .findAny();
        free = missing.stream()
                .filter(parameter -> !edge.equals(Optional.of(parameter)))
                .toList();
        double[] sorted =
                Arrays.stream(likelihood.cells.typicalValues()).sorted().toArray();
        int n = sorted.length;
        median = sorted[n / 2];
        spread = DoubleStream.of(sorted[3 * n / 4] - sorted[n / 4], sorted[n - 1] - sorted[0], 1)
                .filter(x -> x > 0)
                .findFirst()
                .orElseThrow();
        Parameters guess = family.start(sorted, fixed);
        best = fixed;
        for (Parameter parameter : missing) {
            double start = guess.get(parameter.name());
            best = best.with(
                    parameter.name(), provider.searchRange(parameter).contains(start) ? start : parameter.typical());
        }
        List<Cell> bounded = likelihood.distinct.stream()
                .map(MarginLikelihood.Recorded::cell)
                .filter(cell -> Double.isFinite(cell.upper()))
                .toList();
        ceiling = bounded.stream().mapToDouble(Cell::upper).min().orElse(median);
        floor = Math.max(
                bounded.stream()
                        .mapToDouble(
                                cell -> cell.upper() == family.minimum(fixed) ? Double.NEGATIVE_INFINITY : cell.lower())
                        .min()
                        .orElse(median),
                Math.max(
                        ceiling - FARTHEST_START * spread,
                        edge.map(parameter -> parameter.range().lower()).orElse(Double.NEGATIVE_INFINITY)));
        edge.ifPresentOrElse(this::profile, () -> climb(best));
    }

    private void profile(Parameter start) {
        UnivariateFunction profile =
                x -> start.range().contains(x) ? climb(best.with(start.name(), x)) : Double.NEGATIVE_INFINITY;
        if (floor < ceiling) {
            new BrentOptimizer(1e-14, 1e-5 * (ceiling - floor))
                    .optimize(
                            MaxEval.unlimited(),
                            new UnivariateObjectiveFunction(x -> Math.max(-Double.MAX_VALUE, profile.value(x))),
                            GoalType.MAXIMIZE,
                            new SearchInterval(floor, ceiling));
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
            QuasiNewtonSearch search =
                    new QuasiNewtonSearch(objective, objective.lowest, objective.highest, new double[free.size()]);
            search.climb(RELATIVE_GAIN * Math.abs(reached), Tuning.FINAL.steps(), Workers.ONE_THREAD);
            point = objective.at(search.z);
            double before = reached;
            reached = likelihood.at(point);
            gain = reached - before;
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
        return Stream.concat(
                        Stream.of(start),
                        IntStream.of(1, -1, 2, -2, 4, -4, 8, -8, 16, -16)
                                .boxed()
                                .flatMap(power -> free.stream()
                                        .filter(parameter -> provider.searchRange(parameter)
                                                .contains(Math.scalb(start.get(parameter.name()), power)))
                                        .map(parameter -> start.with(
                                                parameter.name(), Math.scalb(start.get(parameter.name()), power)))))
                .filter(point -> Double.isFinite(likelihood.at(point)))
                .findFirst()
                .orElse(start);
    }

    /** The row that is hardest for a family that cannot hold the column: of the impossible ones, the farthest from the median. */
    int impossibleRow() {
        double[] logs = likelihood.rows(best);
        double[] typical = likelihood.cells.typicalValues();
        boolean below = IntStream.range(0, logs.length).anyMatch(i -> !Double.isFinite(logs[i]) && typical[i] <= 0);
        return IntStream.range(0, logs.length)
                .filter(i -> !Double.isFinite(logs[i]) && (!below || typical[i] <= 0))
                .boxed()
                .max(Comparator.comparingDouble(i -> Math.abs(typical[i] - median)))
                .orElse(0);
    }

    double bic() {
        return (free.size() + (edge.isPresent() ? 1 : 0))
                        * Math.log(likelihood.cells.weights().total())
                - 2 * value;
    }

    private boolean atBoundary(Parameter parameter) {
        Range range = provider.searchRange(parameter);
        double x = best.get(parameter.name());
        return DoubleStream.of(range.lower(), range.upper())
                .anyMatch(end -> Math.abs(x - end) <= DELTA_STEP * Math.abs(x));
    }

    /** The estimates with their errors, named by their keys alone. */
    List<FittedParameter> estimates() {
        Optional<Parameter> amongIntervals = edge.filter(parameter -> best.get(parameter.name()) < ceiling);
        List<Parameter> moving = Stream.concat(
                        amongIntervals.stream(), free.stream().filter(parameter -> !atBoundary(parameter)))
                .toList();
        double room = CLEAR_OF_KINKS * Math.min(spread, ceiling - floor);
        Parameters centre = amongIntervals
                .map(Parameter::name)
                .map(name -> best.with(name, Math.max(floor + room, best.get(name))))
                .orElse(best);
        MarginObjective objective = new MarginObjective(likelihood, centre, moving, spread);
        double[] z = new double[moving.size()];
        Optional<double[][]> covariance = z.length == 0
                ? Optional.empty()
                : objective.covariance(z, IntStream.range(0, z.length).toArray());
        return Stream.concat(edge.stream(), free.stream())
                .map(parameter -> {
                    String name = parameter.name();
                    int k = moving.indexOf(parameter);
                    double error = k >= 0
                            ? covariance
                                    .map(found -> Math.sqrt(found[k][k])
                                            * (objective
                                                            .at(Objective.shifted(z, k, DELTA_STEP))
                                                            .get(name)
                                                    - centre.get(name))
                                            / DELTA_STEP)
                                    .orElse(0.0)
                            : free.contains(parameter) ? 0 : errorOfSmallestValue();
                    return new FittedParameter(
                            name,
                            best.get(name),
                            error > 0 ? OptionalDouble.of(error) : OptionalDouble.empty(),
                            k < 0 && free.contains(parameter));
                })
                .toList();
    }

    /** The smallest of n values lies above the start of the support by an exponential distance with mean 1 / (n f). This is its root mean square. */
    private double errorOfSmallestValue() {
        return Math.sqrt(2)
                / (Math.exp(likelihood.family.create(best).logDensity(ceiling))
                        * likelihood.cells.weights().total());
    }
}
