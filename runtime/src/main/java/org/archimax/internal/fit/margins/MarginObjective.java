package org.archimax.internal.fit.margins;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.primitives.Doubles;
import java.util.List;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.linear.RealMatrix;
import org.archimax.api.Derivatives;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.internal.fit.search.Covariance;
import org.archimax.internal.fit.search.Objective;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Vectors;

/**
 * A margin's log-likelihood around one point, in coordinates that are 0 there and have no ends: logarithms, logits, or
 * multiples of a unit.
 */
final class MarginObjective implements Objective {
    /** The step of a difference, and the shortest that rounding allows for a second one. */
    private static final double STEP = 1e-4;

    private static final double SHORTEST_STEP = 3e-7;

    /** Variances that differ by less than this share have settled. */
    private static final double SETTLED = 0.1;

    /**
     * About the change in the mean log-likelihood when a location moves by one scale. It defines the unit of a
     * parameter without bounds.
     */
    private static final double CLEAR_CHANGE = 0.3;

    /** One search moves no coordinate further than this, so that nothing overflows. */
    private static final double REACH = 40;

    private final MarginLikelihood likelihood;
    private final RowWeights weights;
    private final Parameters centre;
    private final List<Parameter> free;
    private final double[] units;
    private final Optional<HeldEnd> held;

    /** The free parameters leave out the one that a held end solves for. */
    MarginObjective(
            MarginLikelihood likelihood,
            Parameters centre,
            List<Parameter> free,
            double spread,
            Optional<HeldEnd> held) {
        this.held = held;
        this.likelihood = likelihood;
        this.centre = centre;
        this.free = free;
        weights = likelihood.weights;
        units = Doubles.toArray(Lists.transform(free, own -> hasNoEnds(own.range()) ? unit(own.name(), spread) : 1));
    }

    private static boolean hasNoEnds(Range range) {
        return Double.isInfinite(range.lower()) && Double.isInfinite(range.upper());
    }

    private double unit(String key, double spread) {
        double here = likelihood.at(centre);
        DoublePredicate clear = move -> Math.abs(valueAt(completed(centre.with(key, centre.get(key) + move))) - here)
                > CLEAR_CHANGE * weights.total;
        for (double step = Math.min(spread, 1 / spread) / 64; step < 64 * Math.max(spread, 1 / spread); step *= 4) {
            if (clear.test(step) && clear.test(-step)) {
                return step;
            }
        }
        return spread;
    }

    /** The scale on which a range has no ends. */
    private static double unbounded(Range range, double x) {
        double above = Double.isFinite(range.lower()) ? Math.log(x - range.lower()) : 0;
        return hasNoEnds(range) ? x : above - (Double.isFinite(range.upper()) ? Math.log(range.upper() - x) : 0);
    }

    /** The corner of the box at one end of the ranges that are searched. */
    double[] corner(ToDoubleFunction<Range> end) {
        return Vectors.of(units.length, k -> {
            Parameter own = free.get(k);
            double x = end.applyAsDouble(likelihood.family.searchRange(own));
            double distance = unbounded(own.range(), x) - unbounded(own.range(), centre.get(own.name()));
            return Math.max(-REACH, Math.min(REACH, distance / units[k]));
        });
    }

    /** The parameters at a point. */
    Parameters at(double[] z) {
        Parameters values = centre;
        for (int k = 0; k < z.length; k++) {
            Range range = free.get(k).range();
            double y = unbounded(range, centre.get(free.get(k).name())) + units[k] * z[k];
            double above = Double.isInfinite(range.upper())
                    ? Math.exp(y)
                    : (range.upper() - range.lower()) / (1 + Math.exp(-y));
            double x = Double.isFinite(range.lower()) ? range.lower() + above : range.upper() - Math.exp(-y);
            values = values.with(free.get(k).name(), hasNoEnds(range) ? y : x);
        }
        return completed(values);
    }

    private Parameters completed(Parameters values) {
        return held.isPresent() ? held.get().solved(values) : values;
    }

    private boolean isValid(Parameters values) {
        return Iterables.all(
                Iterables.concat(likelihood.family.parameters, free),
                own -> own.range().contains(values.get(own.name())));
    }

    private double valueAt(Parameters values) {
        return isValid(values) ? likelihood.at(values) : Double.NEGATIVE_INFINITY;
    }

    private double[] rows(double[] z) {
        Parameters values = at(z);
        return isValid(values)
                ? likelihood.rows(values)
                : Vectors.of(weights.values.length, i -> Double.NEGATIVE_INFINITY);
    }

    @Override
    public double value(double[] z) {
        return valueAt(at(z));
    }

    /** The rows' derivatives by one coordinate. The step is cut until it stays clear of the end of the support. */
    private double[] scores(double[] z, int k, double step) {
        double[] behind = rows(Objective.shifted(z, k, -step));
        double[] scores = Vectors.differenceQuotients(behind, rows(Objective.shifted(z, k, step)), 2 * step);
        if (Double.isFinite(weights.sum(scores))) {
            return scores;
        }
        return step > SHORTEST_STEP * STEP ? scores(z, k, step / 30) : new double[scores.length];
    }

    @Override
    public Derivatives derivatives(double[] z) {
        return new Derivatives(z.length).plus(Vectors.list(z.length, k -> scores(z, k, SHORTEST_STEP)), 1, weights);
    }

    /**
     * Differences mislead where the end of the support lies close to a value, so their step shrinks until the variances
     * settle.
     */
    @Override
    public Optional<double[][]> covariance(double[] z, int[] all) {
        Optional<double[][]> coarse = sandwich(z, STEP);
        for (double step = STEP / 4; step >= SHORTEST_STEP; step /= 4) {
            Optional<double[][]> fine = sandwich(z, step);
            if (coarse.isPresent() && fine.isPresent() && haveSettled(coarse.get(), fine.get())) {
                return coarse;
            }
            coarse = fine;
        }
        return Optional.empty();
    }

    private static boolean haveSettled(double[][] coarse, double[][] fine) {
        return !Vectors.any(coarse.length, k -> Math.abs(coarse[k][k] / fine[k][k] - 1) > SETTLED);
    }

    /**
     * In a short column the sandwich is noisy and tends to be too small, so the inverse Fisher information is its lower
     * bound.
     */
    private Optional<double[][]> sandwich(double[] z, double step) {
        double[][] information = Matrices.of(z.length, (a, b) -> {
            double behind = weights.sum(scores(Objective.shifted(z, a, -step), b, step));
            return (behind - weights.sum(scores(Objective.shifted(z, a, step), b, step))) / (2 * step * weights.total);
        });
        Optional<RealMatrix> byModel =
                Matrices.inverse(information, 0).map(inverse -> inverse.scalarMultiply(1 / weights.total));
        return weights.sandwich(information, Vectors.columns(z.length, k -> scores(z, k, step)), weights.values.length)
                .map(byData -> Matrices.atLeast(byData, byModel.orElseThrow().getData()));
    }

    /** The standard errors of some parameters at the centre, by the delta method. They are 0 without a covariance. */
    double[] errors(List<Parameter> wanted) {
        double[] z = new double[free.size()];
        UnaryOperator<double[]> values = point ->
                Vectors.of(wanted.size(), k -> at(point).get(wanted.get(k).name()));
        Covariance ofCoordinates = new Covariance(Optional.of(z)
                .filter(any -> z.length > 0)
                .flatMap(any -> covariance(z, Vectors.indices(z.length)))
                .orElse(new double[z.length][z.length]));
        return ofCoordinates.of(values, z).errors();
    }
}
