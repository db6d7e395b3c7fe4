package org.archimax.toolkit;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.archimax.api.ParameterException;
import org.archimax.api.Parameters;
import org.archimax.numerics.Draws;

/** One {@link WeightLaw} with its mean, and with draws from its size-biased law. Immutable. */
final class ScaledWeight {
    /** The largest share of the mean that may lie beyond the quantiles that a double can ask for. */
    private static final double LOST_MEAN = 1e-7;

    /** The levels whose quantiles show a quadrature where the law has its mass. */
    private static final double[] MARKS = {0, 1e-15, 1e-4, 0.1, 0.5, 0.9, 0.9999, 1 - 1e-15, 1};

    /** The envelope of the size-biased law halves the probability above at each step. */
    private static final int STEPS = 52;

    final WeightLaw law;
    final double mean;
    /** The logs of those quantiles, from one end of the support to the other. */
    final double[] logMarks;

    private final double[] heights = new double[STEPS];
    private final double[] areas = new double[STEPS];

    ScaledWeight(WeightLaw law, Parameters node) {
        this.law = law;
        logMarks = Arrays.stream(MARKS).map(p -> Math.log(law.quantile(p))).toArray();
        for (int k = 0; k < STEPS; k++) {
            heights[k] = law.quantile(1 - Math.scalb(0.5, -k));
            areas[k] = (k == 0 ? 0 : areas[k - 1]) + Math.scalb(heights[k] / 2, -k);
        }
        if (!(Math.scalb(heights[STEPS - 1], 4 - STEPS) < LOST_MEAN * areas[STEPS - 1])
                || Arrays.stream(logMarks).anyMatch(Double::isNaN)) {
            throw new ParameterException(
                    node,
                    "with (" + node
                            + ") the law of W is negative, or has so heavy a tail that its mean is out of reach. Choose milder values");
        }
        mean = LogAxis.integrate(
                logW -> Math.exp(2 * logW) * density(Math.exp(logW), logW),
                logMarks,
                logMarks[0],
                logMarks[MARKS.length - 1]);
    }

    double cdf(double w, double logW) {
        return logW <= logMarks[0] ? 0 : logW >= logMarks[MARKS.length - 1] ? 1 : law.cdf(w);
    }

    double density(double w, double logW) {
        return logW <= logMarks[0] || logW >= logMarks[MARKS.length - 1] ? 0 : law.density(w);
    }

    /** A draw with mean 1. */
    double draw(RandomGenerator random) {
        return law.quantile(Draws.uniform(random)) / mean;
    }

    /** A draw from the law weighted by W, by rejection under a staircase above the quantile function. */
    double drawWeighted(RandomGenerator random) {
        while (true) {
            int k = Draws.chooseByRunningSums(random, areas, STEPS);
            double w = law.quantile(1 - Math.scalb((1 + Draws.uniform(random)) / 2, -k));
            if (Draws.uniform(random) * heights[k] < w) {
                return w / mean;
            }
        }
    }
}
