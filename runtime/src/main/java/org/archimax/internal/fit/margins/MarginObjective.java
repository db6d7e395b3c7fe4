package org.archimax.internal.fit.margins;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.internal.fit.search.Objective;
import org.archimax.margin.MarginProvider;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Matrices;

/** A margin's log-likelihood around one point, in coordinates that are 0 there and have no ends: logarithms, logits, or multiples of a unit. */
final class MarginObjective implements Objective {
    /** The step of a difference, and the shortest that rounding allows for a second one. */
    private static final double STEP = 1e-4;

    private static final double SHORTEST_STEP = 3e-7;
    /** Variances that differ by less than this share have settled. */
    private static final double SETTLED = 0.1;
    /** About the change in the mean log-likelihood when a location moves by one scale. It defines the unit of a parameter without bounds. */
    private static final double CLEAR_CHANGE = 0.3;
    /** One search moves no coordinate further than this, so that nothing overflows. */
    private static final double REACH = 40;

    private final MarginLikelihood likelihood;
    private final Parameters centre;
    private final List<Parameter> free;
    private final double[] units;
    final double[] lowest;
    final double[] highest;

    MarginObjective(MarginLikelihood likelihood, Parameters centre, List<Parameter> free, double spread) {
        this.likelihood = likelihood;
        this.centre = centre;
        this.free = free;
        units = free.stream().mapToDouble(parameter -> unit(parameter, spread)).toArray();
        MarginProvider provider = likelihood.family.provider.orElseThrow();
        lowest = IntStream.range(0, units.length)
                .mapToDouble(
                        k -> coordinate(k, provider.searchRange(free.get(k)).lower()))
                .toArray();
        highest = IntStream.range(0, units.length)
                .mapToDouble(
                        k -> coordinate(k, provider.searchRange(free.get(k)).upper()))
                .toArray();
    }

    private double unit(Parameter parameter, double spread) {
        if (Double.isFinite(parameter.range().lower())
                || Double.isFinite(parameter.range().upper())) {
            return 1;
        }
        double here = likelihood.at(centre);
        double from = centre.get(parameter.name());
        double clear = CLEAR_CHANGE * likelihood.cells.weights().total();
        return DoubleStream.iterate(
                        Math.min(spread, 1 / spread) / 64,
                        step -> step < 64 * Math.max(spread, 1 / spread),
                        step -> 4 * step)
                .filter(step -> DoubleStream.of(from + step, from - step)
                        .allMatch(moved ->
                                Math.abs(likelihood.at(centre.with(parameter.name(), moved)) - here) > clear))
                .findFirst()
                .orElse(spread);
    }

    /** The scale on which a range has no ends. */
    private static double unbounded(Range range, double x) {
        return Double.isInfinite(range.lower()) && Double.isInfinite(range.upper())
                ? x
                : (Double.isFinite(range.lower()) ? Math.log(x - range.lower()) : 0)
                        - (Double.isFinite(range.upper()) ? Math.log(range.upper() - x) : 0);
    }

    private double coordinate(int k, double x) {
        Range range = free.get(k).range();
        return Math.max(
                -REACH,
                Math.min(
                        REACH,
                        (unbounded(range, x)
                                        - unbounded(
                                                range, centre.get(free.get(k).name())))
                                / units[k]));
    }

    /** The parameters at a point. */
    Parameters at(double[] z) {
        Parameters values = centre;
        for (int k = 0; k < z.length; k++) {
            Range range = free.get(k).range();
            double y = unbounded(range, centre.get(free.get(k).name())) + units[k] * z[k];
            double x = Double.isInfinite(range.lower())
                    ? (Double.isInfinite(range.upper()) ? y : range.upper() - Math.exp(-y))
                    : range.lower()
                            + (Double.isInfinite(range.upper())
                                    ? Math.exp(y)
                                    : (range.upper() - range.lower()) / (1 + Math.exp(-y)));
            values = values.with(free.get(k).name(), x);
        }
        return values;
    }

    @Override
    public double value(double[] z) {
        Parameters values = at(z);
        return free.stream().allMatch(parameter -> parameter.range().contains(values.get(parameter.name())))
                ? likelihood.at(values)
                : Double.NEGATIVE_INFINITY;
    }

    /** The rows' derivatives by one coordinate. The step is cut until it stays clear of the end of the support. */
    private double[] scores(double[] z, int k, double step) {
        double[] scores = likelihood.rows(at(Objective.shifted(z, k, step)));
        Columns.combine(
                0.5 / step,
                scores,
                -0.5 / step,
                likelihood.rows(at(Objective.shifted(z, k, -step))),
                0,
                scores,
                scores.length);
        return Double.isFinite(likelihood.sum(scores))
                ? scores
                : step > SHORTEST_STEP * STEP ? scores(z, k, step / 30) : new double[scores.length];
    }

    /** The curvature is the outer product of the centred scores. */
    @Override
    public Slope slope(double[] z) {
        double[][] scores = IntStream.range(0, z.length)
                .mapToObj(k -> scores(z, k, SHORTEST_STEP))
                .toArray(double[][]::new);
        double[] gradient = Arrays.stream(scores).mapToDouble(likelihood::sum).toArray();
        RowWeights weights = likelihood.cells.weights();
        for (int k = 0; k < z.length; k++) {
            int a = k;
            Arrays.setAll(
                    scores[a], i -> (scores[a][i] - gradient[a] / weights.total()) * Math.sqrt(weights.values[i]));
        }
        return new Slope(gradient, Matrices.gram(scores));
    }

    /** Differences mislead where the end of the support lies close to a value, so their step shrinks until the variances settle. */
    @Override
    public Optional<double[][]> covariance(double[] z, int[] moving) {
        Optional<double[][]> coarse = sandwich(z, moving, STEP);
        for (double step = STEP / 4; step >= SHORTEST_STEP; step /= 4) {
            Optional<double[][]> fine = sandwich(z, moving, step);
            if (coarse.isPresent() && fine.isPresent() && agree(coarse.get(), fine.get())) {
                return coarse;
            }
            coarse = fine;
        }
        return Optional.empty();
    }

    private static boolean agree(double[][] first, double[][] second) {
        return IntStream.range(0, first.length)
                .allMatch(k -> Math.abs(first[k][k] - second[k][k]) <= SETTLED * second[k][k]);
    }

    /** The sandwich is noisy in a short column and more often too small, so the model's own information bounds it. */
    private Optional<double[][]> sandwich(double[] z, int[] moving, double step) {
        double total = likelihood.cells.weights().total();
        double[][] curvature = Matrices.of(
                moving.length,
                (a, b) -> (likelihood.sum(scores(Objective.shifted(z, moving[a], -step), moving[b], step))
                                - likelihood.sum(scores(Objective.shifted(z, moving[a], step), moving[b], step)))
                        / (2 * step * total));
        double[][] scores =
                Arrays.stream(moving).mapToObj(k -> scores(z, k, step)).toArray(double[][]::new);
        Arrays.stream(scores).forEach(likelihood.cells.weights()::scaleInfluence);
        return Matrices.sandwich(curvature, scores, likelihood.cells.size())
                .map(sandwich -> Matrices.atLeast(
                        sandwich,
                        Matrices.inverse(curvature, 0)
                                .orElseThrow()
                                .scalarMultiply(1 / total)
                                .getData()));
    }
}
