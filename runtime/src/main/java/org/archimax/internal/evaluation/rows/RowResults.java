package org.archimax.internal.evaluation.rows;

import java.util.Arrays;
import org.archimax.result.Estimate;

/**
 * The likelihoods of a batch of rows with their errors. Each is held as exp(logScale) × (factor ± error), so that
 * neither a tiny value nor a noisy estimate of 0 is lost.
 */
public final class RowResults {
    /** A bound on the rounding that is below this share of the result counts as no error. */
    public static final double NEGLIGIBLE = 1e-9;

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

    public double relativeError(int i) {
        return error[i] == 0 ? 0 : error[i] / Math.max(0, factor[i]);
    }

    public double logError(int i) {
        return error[i] == Double.POSITIVE_INFINITY ? error[i] : logScale[i] + Math.log(error[i]);
    }

    /** The likelihood itself, over a divisor that is given by its logarithm. */
    public Estimate likelihood(int i, double logDivisor) {
        return new Estimate(
                Math.exp(logScale[i] - logDivisor) * Math.max(0, factor[i]),
                error[i] == 0 ? 0 : Math.max(Double.MIN_VALUE, Math.exp(logError(i) - logDivisor)));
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
