package org.archimax.internal.evaluation.rows;

import com.google.common.primitives.Doubles;
import java.util.Arrays;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/**
 * The likelihoods of a batch of rows with their errors. Each is held as exp(logScale) × (factor ± error), so that
 * neither a tiny value nor a noisy estimate of 0 is lost.
 */
public final class RowResults {
    /** A bound on the rounding that is below this share of the result counts as no error. */
    public static final double NEGLIGIBLE = 1e-9;

    /**
     * Two quadrature rules whose results differ by more than this share have not resolved the integrand, so their
     * distance is no bound on the error.
     */
    public static final double CONVERGED = 3e-3;

    /** Two results contradict each other if they differ by more than this many times the sum of their errors. */
    private static final double SIGNIFICANT_Z = 4;

    /** The log of the smallest positive double. */
    private static final double LOG_SMALLEST = Math.log(Double.MIN_VALUE);

    public final double[] logScale;
    public final double[] factor;
    public final double[] error;

    /** Results of 0 whose errors are infinite, until a method sets them. */
    public RowResults(int rows) {
        logScale = new double[rows];
        factor = new double[rows];
        error = new double[rows];
        Arrays.fill(error, Double.POSITIVE_INFINITY);
    }

    /** The result of one row. */
    public static RowResults of(double logScale, double factor, double error) {
        RowResults result = new RowResults(1);
        result.set(0, logScale, factor, error);
        return result;
    }

    /** The mean of all rows, as one row. Their errors are bounds, and so are averaged too. */
    public RowResults mean() {
        int n = error.length;
        double top = Math.max(-Double.MAX_VALUE, Doubles.max(logScale));
        return of(
                top,
                Vectors.sum(n, i -> Math.exp(logScale[i] - top) * factor[i]) / n,
                Vectors.sum(n, i -> Math.exp(logError(i) - top)) / n);
    }

    public void set(int i, double scale, double value, double absoluteError) {
        logScale[i] = scale;
        factor[i] = value;
        error[i] = absoluteError;
    }

    /** Sets a result from an estimate of its logarithm. */
    public void setLog(int i, Estimate log) {
        set(i, log.value(), 1, log.standardError());
    }

    public void copy(int i, RowResults source, int row) {
        set(i, source.logScale[row], source.factor[row], source.error[row]);
    }

    /** Marks the logarithms that have been written to {@link #logScale} as exact. */
    public RowResults exact() {
        Arrays.fill(factor, 1);
        Arrays.fill(error, 0);
        return this;
    }

    /** The error over the result. It is infinite if the result is not a number, so that another algorithm is tried. */
    public double relativeError(int i) {
        double relative = error[i] == 0 ? 0 : error[i] / Math.max(0, factor[i]);
        return Double.isNaN(relative + factor[i]) || Double.isNaN(logScale[i]) ? Double.POSITIVE_INFINITY : relative;
    }

    private boolean hasKnownError(int i) {
        return !Double.isNaN(logScale[i]) && Double.isFinite(factor[i] + error[i]);
    }

    /**
     * Replaces a result by another of the same row if that has a smaller error. If the two contradict each other, one
     * of the errors is wrong, and their distance becomes the error.
     */
    public void improve(int i, RowResults other, int row) {
        double own = logarithm(i).value();
        double theirs = other.logarithm(row).value();
        if (hasKnownError(i) && other.hasKnownError(row)) {
            takeMoreAccurate(i, other, row);
        } else if (!hasKnownError(i)) {
            copy(i, other, row);
        }
        // A result that only gives a bound takes the value of the other, if that lies within the bound.
        double logValue = own > Double.NEGATIVE_INFINITY ? own : theirs;
        if (factor[i] <= 0 && hasKnownError(i) && logValue < logError(i)) {
            set(i, logScale[i], Math.exp(logValue - logScale[i]), error[i]);
        }
    }

    private void takeMoreAccurate(int i, RowResults other, int row) {
        double top = Math.max(-Double.MAX_VALUE, Math.max(logScale[i], other.logScale[row]));
        double own = Math.exp(logScale[i] - top);
        double theirs = Math.exp(other.logScale[row] - top);
        double distance = Math.abs(own * factor[i] - theirs * other.factor[row]);
        double allowed = own * (error[i] + NEGLIGIBLE * factor[i])
                + theirs * (other.error[row] + NEGLIGIBLE * other.factor[row]);
        if (other.logError(row) < logError(i)) {
            copy(i, other, row);
        }
        if (distance > SIGNIFICANT_Z * allowed) {
            set(i, top, factor[i] * Math.exp(logScale[i] - top), distance);
        }
    }

    /** Limits each probability and its error to the probability of the row's rarest cell, in place. */
    public RowResults bounded(Cells cells) {
        for (int i = 0; i < cells.rows(); i++) {
            double logBound = cells.logBound(i);
            if (logBound == Double.POSITIVE_INFINITY) {
                continue;
            }
            if (error[i] > 0 && logError(i) > logBound) {
                set(i, logBound, Math.min(1, Math.exp(logScale[i] - logBound) * factor[i]), 1);
            } else {
                factor[i] = Math.min(Math.exp(logBound - logScale[i]), factor[i]);
            }
        }
        return this;
    }

    /** Gives an error to each result of 0, in place, since an algorithm cannot tell a true 0 from an underflow. */
    public RowResults withoutExactZeros() {
        for (int i = 0; i < error.length; i++) {
            if (logScale[i] == Double.NEGATIVE_INFINITY || (factor[i] <= 0 && error[i] == 0)) {
                set(i, LOG_SMALLEST, 0, error[i] == Double.POSITIVE_INFINITY ? error[i] : 1);
            }
        }
        return this;
    }

    public double logError(int i) {
        return error[i] == Double.POSITIVE_INFINITY ? error[i] : logScale[i] + Math.log(error[i]);
    }

    /** The likelihood itself, over a divisor that is given by its logarithm. One that underflows has an error. */
    public Estimate likelihood(int i, double logDivisor) {
        double value = Math.exp(logScale[i] - logDivisor) * Math.max(0, factor[i]);
        boolean exact = error[i] == 0 && (value >= Double.MIN_NORMAL || logScale[i] == Double.NEGATIVE_INFINITY);
        return new Estimate(value, exact ? 0 : Math.max(Double.MIN_VALUE, Math.exp(logError(i) - logDivisor)));
    }

    /** The likelihood of a row without values, which rounding must not take above 1. */
    public Estimate probability(int i) {
        Estimate result = likelihood(i, 0);
        return result.value() > 1 ? new Estimate(1, result.standardError()) : result;
    }
    /** The logarithm of the likelihood. */
    public Estimate logarithm(int i) {
        return new Estimate(
                factor[i] == 1 ? logScale[i] : logScale[i] + Math.log(Math.max(0, factor[i])), relativeError(i));
    }

    /** The logarithm for a search, in which a value that was lost to rounding counts as the size of that rounding. */
    public double logForSearch(int i) {
        if (error[i] == Double.POSITIVE_INFINITY) {
            return Double.NEGATIVE_INFINITY;
        }
        return factor[i] == 1 ? logScale[i] : logScale[i] + Math.log(Math.max(error[i], factor[i]));
    }

    /** Sets the errors that are {@link #NEGLIGIBLE} to 0. */
    public RowResults withoutNegligibleErrors() {
        Arrays.setAll(error, i -> relativeError(i) <= NEGLIGIBLE ? 0 : error[i]);
        return this;
    }

    /** The products with independent results for the same rows, in place. */
    public RowResults times(RowResults other) {
        for (int i = 0; i < error.length; i++) {
            double a = Math.max(0, factor[i]);
            double b = Math.max(0, other.factor[i]);
            boolean unknown = Double.isInfinite(error[i] + other.error[i]);
            set(
                    i,
                    logScale[i] + other.logScale[i],
                    a * b,
                    unknown ? Double.POSITIVE_INFINITY : a * other.error[i] + b * error[i] + error[i] * other.error[i]);
        }
        return this;
    }
}
