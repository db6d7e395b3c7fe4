package org.archimax.internal.risk;

import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.archimax.fault.InputException;
import org.archimax.risk.Contour;

/**
 * The curves of joint return periods of two variables. A point is a pair of exceedance probabilities (s, t). A curve is
 * a function of a ray's number, which runs from 0 at large x to 1 at large y.
 *
 * @param both the probability that both variables are exceeded, for a point
 */
public record LevelCurves(ToDoubleFunction<double[]> both) {
    /** The strips into which the region beyond a curve is cut. They give its probability to about four digits. */
    private static final int STRIPS = 120;

    private static final double ACCURACY = 1e-10;

    /** The Kendall level is found to this relative accuracy, which is finer than the strips. */
    private static final double KENDALL_ACCURACY = 1e-5;

    /** The curve of an event with some probability. */
    public DoubleFunction<double[]> of(Contour.Joint joint, double probability) {
        double level = joint == Contour.Joint.KENDALL ? kendallLevel(probability) : probability;
        return ray -> joint == Contour.Joint.AND ? whereBoth(level, ray) : whereEither(level, ray);
    }

    /** Along the ray s = exp(−r cos φ), t = exp(−r sin φ), the probability of both falls with r. */
    private double[] whereBoth(double probability, double ray) {
        double cos = Math.cos(Math.PI / 2 * ray);
        double sin = Math.sin(Math.PI / 2 * ray);
        DoubleFunction<double[]> point = r -> new double[] {Math.exp(-r * cos), Math.exp(-r * sin)};
        // At this distance one margin alone is rarer than the event.
        double farthest = -1.001 * Math.log(probability) / Math.max(cos, sin);
        return point.apply(new BrentSolver(ACCURACY)
                .solve(
                        Integer.MAX_VALUE,
                        r -> Math.log((both.applyAsDouble(point.apply(r)) + Double.MIN_NORMAL) / probability),
                        0,
                        farthest));
    }

    /**
     * Along the ray (s, t) = r p (ray, 1 − ray), the probability of either is p for some r between 1 and 1 / max(ray, 1
     * − ray).
     */
    private double[] whereEither(double probability, double ray) {
        DoubleFunction<double[]> point = r -> new double[] {r * probability * ray, r * probability * (1 - ray)};
        UnivariateFunction excess = r -> r - both.applyAsDouble(point.apply(r)) / probability - 1;
        double farthest = 1 / Math.max(ray, 1 - ray);
        // Perfect dependence puts the root at the far end, where rounding may hide it.
        return point.apply(
                excess.value(farthest) <= 0
                        ? farthest
                        : new BrentSolver(ACCURACY).solve(Integer.MAX_VALUE, excess, 1, farthest));
    }

    /**
     * The probability of a point beyond the curve on which either is exceeded with some probability, by the midpoint
     * rule.
     */
    private double beyond(double either) {
        double sum = 0;
        double from = 0;
        for (int k = 0; k < STRIPS; k++) {
            double to = k == STRIPS - 1 ? either : whereEither(either, (k + 1.0) / STRIPS)[0];
            double height = whereEither(either, (k + 0.5) / STRIPS)[1];
            sum += both.applyAsDouble(new double[] {to, height})
                    - (k == 0 ? 0 : both.applyAsDouble(new double[] {from, height}));
            from = to;
        }
        return sum;
    }

    /**
     * The probability of either on the curve beyond which a point lies with some probability. It is at least that one.
     */
    private double kendallLevel(double probability) {
        UnivariateFunction excess =
                log -> Math.log((Math.max(0, beyond(Math.exp(log))) + Double.MIN_NORMAL) / probability);
        double least = Math.log(probability);
        double most = Math.log1p(-ACCURACY);
        if (excess.value(most) < 0) {
            throw new InputException(
                    "the two variables are so negatively dependent that no curve has this Kendall return period. Use Contour.Joint.AND");
        }
        return excess.value(least) >= 0
                ? probability
                : Math.exp(new BrentSolver(KENDALL_ACCURACY).solve(Integer.MAX_VALUE, excess, least, most));
    }
}
