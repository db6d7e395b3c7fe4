package org.archimax.internal.evaluation.effort;

import org.archimax.result.Estimate;
import org.jspecify.annotations.Nullable;

/**
 * The running mean of terms factor · exp(log), which may lie far outside the range of a double. It can use a control
 * variate whose mean is 1.
 */
public final class WeightedMean {
    /** With fewer effective terms than this, the sample says nothing about its own error. */
    private static final double FEWEST = 10;

    /**
     * An event that n draws have all missed may have a probability of 3 / n, at the 95% level. Half of that counts as a
     * standard error.
     */
    static final double UNSEEN = 1.5;

    private double logScale = -Double.MAX_VALUE;
    private long count;
    private double sum;
    private double absolute;
    private double squares;
    private double control;
    private double controlSquares;
    private double cross;

    public void add(double[] log, double[] factor, double @Nullable [] controls, int n) {
        double top = logScale;
        for (int i = 0; i < n; i++) {
            top = Math.max(top, log[i] + Math.log(Math.abs(factor[i])));
        }
        double shrink = Math.exp(logScale - top);
        logScale = top;
        sum *= shrink;
        absolute *= shrink;
        cross *= shrink;
        squares *= shrink * shrink;
        for (int i = 0; i < n; i++) {
            double y = factor[i] == 0 ? 0 : factor[i] * Math.exp(Math.min(700, log[i] - top));
            double c = controls == null ? 0 : controls[i] - 1;
            sum += y;
            absolute += Math.abs(y);
            squares += y * y;
            control += c;
            controlSquares += c * c;
            cross += y * c;
        }
        count += n;
    }

    public long count() {
        return count;
    }

    /**
     * The log of the mean, with its relative error. The error is infinite if a few terms carry the whole sum. If the
     * control variate misses its known mean, the draws have missed a rare event, and the missing probability is added
     * to the error.
     */
    public Estimate result(double logControlMean) {
        double mean = sum / count;
        double variance = squares / count - mean * mean;
        double offset = control / count;
        double controlVariance = controlSquares / count - offset * offset;
        boolean missed = offset * offset > 25 * controlVariance / count + 1e-12;
        if (controlVariance > 1e-14 && !missed) {
            double covariance = cross / count - mean * offset;
            mean -= covariance / controlVariance * offset;
            variance -= covariance * covariance / controlVariance;
        }
        if (Double.isNaN(mean)) {
            return Estimate.exact(mean);
        }
        boolean reliable = mean > 0 && absolute * absolute >= FEWEST * squares;
        double log = logScale + Math.log(Math.max(0, mean));
        double error = Math.max(UNSEEN / count, Math.sqrt(Math.max(0, variance) / count) / mean)
                + (missed ? Math.abs(offset) * Math.exp(logControlMean - log) : 0);
        return new Estimate(log, reliable ? error : Double.POSITIVE_INFINITY);
    }
}
