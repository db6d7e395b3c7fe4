package org.archimax.internal.margins;

/**
 * A variable that is rounded up to a multiple of a whole step. Rounding up keeps the distribution function at those
 * multiples as it is.
 */
public record RoundedMargin(MarginDistribution smooth, double step) implements MarginDistribution {
    /** The number of steps that the mean sums over. Beyond them, rounding adds half a step on average. */
    private static final int SUMMED_STEPS = 100_000;

    private double down(double x) {
        return step * Math.floor(x / step);
    }

    private double up(double x) {
        return step * Math.ceil(x / step) + 0;
    }

    @Override
    public double cdf(double x) {
        return smooth.cdf(down(x));
    }

    @Override
    public double survival(double x) {
        return smooth.survival(down(x));
    }

    @Override
    public double below(double x) {
        return smooth.cdf(up(x) - step);
    }

    @Override
    public double mass(double x) {
        if (x != down(x) || Double.isInfinite(x)) {
            return 0;
        }
        return cdf(x) <= 0.5 ? cdf(x) - below(x) : smooth.survival(x - step) - survival(x);
    }

    @Override
    public boolean smoothBetween(double a, double b) {
        return false;
    }

    @Override
    public double logDensity(double x) {
        return Double.NEGATIVE_INFINITY;
    }

    @Override
    public double quantile(double p) {
        return up(smooth.quantile(p));
    }

    @Override
    public void quantiles(double[] values, int n) {
        smooth.quantiles(values, n);
        for (int i = 0; i < n; i++) {
            values[i] = up(values[i]);
        }
    }

    /**
     * Between two multiples the rounded variable gains the gap between the survival function at the lower one and its
     * mean over the step.
     */
    @Override
    public double mean() {
        double first = quantile(1e-12) - step;
        double gain = step / 2 * survival(first + SUMMED_STEPS * step);
        for (int k = 0; k < SUMMED_STEPS && survival(first + k * step) > 0; k++) {
            gain += step * (survival(first + k * step) - smooth.survival(first + (k + 0.5) * step));
        }
        return smooth.mean() + gain;
    }

    @Override
    public double tailIndex(boolean upper) {
        return smooth.tailIndex(upper);
    }
}
