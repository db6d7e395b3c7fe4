package org.archimax.internal.evaluation.effort;

/**
 * The running mean of positive terms that are given by their logarithms, such as the weights of importance sampling.
 */
public final class WeightedMean {
    /**
     * If the largest term is more than this share of the sum, the terms may have a tail without a variance, and say
     * nothing about the error of their mean.
     */
    private static final double LARGEST_SHARE = 0.02;

    /**
     * An event that n draws have all missed may have a probability of 3 / n, at the 95% level. Half of that counts as a
     * standard error.
     */
    public static final double UNSEEN = 1.5;

    /** The sums of the terms and of their squares are in units of the largest term and of its square. */
    private double logLargest = -Double.MAX_VALUE;

    private double sum;
    private double squares;
    private long count;

    /** Adds n terms. */
    public void add(double[] logs, int n) {
        double top = logLargest;
        for (int i = 0; i < n; i++) {
            top = Math.max(top, logs[i]);
        }
        double shrink = Math.exp(logLargest - top);
        logLargest = top;
        sum *= shrink;
        squares *= shrink * shrink;
        for (int i = 0; i < n; i++) {
            double term = Math.exp(logs[i] - top);
            sum += term;
            squares += term * term;
        }
        count += n;
    }

    public long count() {
        return count;
    }

    /** Kish's effective sample size, (Σ w)² / Σ w². */
    public double effectiveCount() {
        return sum > 0 ? sum * sum / squares : 0;
    }

    public double logMean() {
        return logLargest + Math.log(sum / count);
    }

    /** The standard error over the mean, from the spread of the terms. It is NaN if they are all 0. */
    public double relativeSpread() {
        return Math.sqrt(Math.max(0, squares / (sum * sum) - 1.0 / count));
    }

    /** The same with an allowance for what no draw has met. It is infinite if a few terms carry the whole sum. */
    public double relativeError() {
        return sum * LARGEST_SHARE >= 1
                ? Math.max(relativeSpread(), UNSEEN / effectiveCount())
                : Double.POSITIVE_INFINITY;
    }
}
