package org.archimax.numerics;

import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;

/**
 * Exact draws from a density whose logarithm is concave. The envelope is flat between the two points where the density
 * has fallen by a factor of e, and follows the chords from the mode beyond them (Devroye 1986, VII.2). Immutable.
 */
public final class LogConcave {
    /** The mode is found only nearly, so the envelope's top is raised by this much. */
    private static final double LOG_MARGIN = 1e-3;

    private final DoubleUnaryOperator logDensity;
    private final double top;

    /** The mode, and the signed distances to those two points. */
    private final double mode;

    private final double left;
    private final double right;

    /** Takes the log of the density, up to a constant, and an interval that holds its mode. */
    public LogConcave(DoubleUnaryOperator logDensity, double from, double to) {
        this.logDensity = logDensity;
        mode = new BrentOptimizer(1e-10, 1e-12)
                .optimize(
                        new MaxEval(500),
                        new UnivariateObjectiveFunction(logDensity::applyAsDouble),
                        GoalType.MAXIMIZE,
                        new SearchInterval(from, to))
                .getPoint();
        top = logDensity.applyAsDouble(mode);
        left = reach(-1e-6);
        right = reach(1e-6);
    }

    /** The first of some growing distances at which the log-density has fallen by 1 or more. */
    private double reach(double first) {
        double distance = first;
        while (logDensity.applyAsDouble(mode + distance) > top - 1) {
            distance *= 1.25;
        }
        return distance;
    }

    /** One draw. */
    public double draw(RandomGenerator random) {
        while (true) {
            double side = random.nextDouble() * (right - left) < right ? right : left;
            double u = random.nextDouble() * (1 + 1 / Math.E);
            double steps = u < 1 ? u : 1 + random.nextExponential();
            double x = mode + side * steps;
            if (random.nextExponential() >= top + LOG_MARGIN - (u < 1 ? 0 : steps) - logDensity.applyAsDouble(x)) {
                return x;
            }
        }
    }
}
