package org.archimax.numerics;

import org.apache.commons.numbers.gamma.LogGamma;

/** The density of log S, where S has the Laplace transform exp(−t^α), to about twelve digits. Immutable. */
public final class StableDensity {
    /** Above this α the law is too close to a point for a grid, and Zolotarev's integrand overflows. */
    public static final double MAX_ALPHA = 0.97;

    /** The series in S^−α is used where that is below one half. It then needs so many terms. */
    private static final int TERMS = 60;

    /** The integral runs over the log-odds of Zolotarev's angle, between these ends. */
    private static final double FIRST_ODDS = -32;

    private static final double LAST_ODDS = 12;

    /** An exponent this far above its smallest value leaves nothing of a term. */
    private static final double EXHAUSTED = 45;

    private final double alpha;
    private final double beta;
    private final double[] series = new double[TERMS];
    private final double[] heights;
    private final double[] weights;

    /** The density for an index up to {@link #MAX_ALPHA}. */
    public StableDensity(double alpha) {
        this.alpha = alpha;
        this.beta = 1 - alpha;
        for (int k = 1; k < TERMS; k++) {
            series[k] = Math.exp(LogGamma.value(k * alpha + 1) - LogGamma.value(k + 1))
                    * Math.sin(Math.PI * k * beta)
                    / Math.PI;
        }
        PositiveStable stable = new PositiveStable(alpha);
        double step = Math.min(0.15, 0.25 * beta);
        heights = new double[(int) ((LAST_ODDS - FIRST_ODDS) / step)];
        weights = new double[heights.length];
        for (int k = 0; k < heights.length; k++) {
            double complement = 1 / (1 + Math.exp(FIRST_ODDS + k * step));
            heights[k] = Math.exp(stable.scaledLog(complement, 1) / beta);
            weights[k] = step * complement * complement * Math.exp(FIRST_ODDS + k * step) * heights[k];
        }
    }

    /** The log of the density of log S at y. */
    public double logAt(double y) {
        if (alpha * y > LogScale.LN2) {
            double power = Math.exp(-alpha * y);
            double sum = 0;
            for (int k = TERMS - 1; k >= 1; k--) {
                sum = sum * power + series[k];
            }
            return Math.log(sum) - alpha * y;
        }
        double rate = Math.exp(-alpha * y / beta);
        if (!(rate * heights[0] < 1e12)) {
            return Double.NEGATIVE_INFINITY;
        }
        double sum = 0;
        for (int k = 0; k < heights.length && rate * (heights[k] - heights[0]) < EXHAUSTED; k++) {
            sum += weights[k] * Math.exp(-rate * (heights[k] - heights[0]));
        }
        return Math.log(sum * rate * alpha / beta) - rate * heights[0];
    }

    /** The same for the law with the Laplace transform exp(−v ((c + t)^α − c^α)), given log v and the shift c. */
    public double logAt(double y, double logV, double shift) {
        double plain = logAt(y - logV / alpha);
        return shift == 0 ? plain : plain + Math.exp(logV) * Math.pow(shift, alpha) - shift * Math.exp(y);
    }
}
