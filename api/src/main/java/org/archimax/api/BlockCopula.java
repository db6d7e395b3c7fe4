package org.archimax.api;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.random.RandomGenerator;

/**
 * The joint law of a vector E with Exp(1) margins, which need not be max-stable. Without a frailty, U = exp(−E), so a
 * small E is a high value. Immutable and thread-safe.
 */
public interface BlockCopula {
    /** {@return the number of variables} */
    int dimension();

    /**
     * Draws E.
     *
     * @param random the random stream
     * @param e receives one column for each variable
     * @param n how many draws
     */
    void sample(RandomGenerator random, double[][] e, int n);

    /**
     * {@return the likelihood of rows in which some variables have values and some lie in intervals} Nothing is known
     * of the others. The runtime keeps the result, so this is the place to factor a matrix.
     *
     * @param values the variables with values, in rising order
     * @param intervals the variables with intervals, in rising order
     */
    Likelihood likelihood(int[] values, int[] intervals);

    /** {@return Kendall's tau in two dimensions; if empty, the runtime simulates it} */
    default OptionalDouble kendallTau() {
        return OptionalDouble.empty();
    }

    /**
     * {@return in two dimensions, the limit as p → 0 of the probability that both variables lie in tails of width p,
     * over p; if empty, the runtime estimates it}
     *
     * @param firstHigh whether the first variable's tail is that of high values, which is that of small E
     * @param secondHigh the same for the second variable
     */
    default OptionalDouble tailCoefficient(boolean firstHigh, boolean secondHigh) {
        return OptionalDouble.empty();
    }

    /**
     * What is known of E in some rows. Each array has a column for each variable, of which only those of the known
     * variables are set.
     *
     * @param logLow log E of a value, or of an interval's lower end, which is −∞ for 0
     * @param logHigh log E of an interval's upper end, which may be ∞
     * @param count the number of rows
     */
    @SuppressWarnings("ArrayRecordComponent") // a bundle of arguments, never compared
    record Rows(double[][] logLow, double[][] logHigh, int count) {}

    /** The density of E in some variables, integrated over intervals of some others. Immutable and thread-safe. */
    interface Likelihood {
        /**
         * Computes its logarithm, or that of an unbiased estimate if it is not {@link #exact()}.
         *
         * @param rows the values and the intervals
         * @param tolerance the relative error that a quadrature may leave
         * @param effort the draws that an estimate may use for each row
         * @param out receives the logarithms
         * @param errors holds zeros, and receives the relative error of any row whose quadrature misses the tolerance
         */
        void logAt(Rows rows, double tolerance, Effort effort, double[] out, double[] errors);

        /** {@return whether the results make no use of the effort} */
        default boolean exact() {
            return true;
        }

        /** {@return whether the variables with values are known to have no joint density} */
        default boolean singular() {
            return false;
        }

        /**
         * {@return about the width of the narrowest peak or dip that the likelihood has as a function of log V, when
         * every E is multiplied by V} The integral over a frailty places its points closely enough to find such a peak.
         * The default suits a likelihood with a single peak.
         */
        default double narrowestPeak() {
            return Double.POSITIVE_INFINITY;
        }

        /** {@return about the work for one row and one point of effort, in evaluations of the normal cdf} */
        default double work() {
            return 10;
        }

        /**
         * {@return a sampler of the block given such a row} The runtime asks for it with one interval at most. Without
         * one, conditional samples come from numerical inversion.
         */
        default Optional<Conditional> conditional() {
            return Optional.empty();
        }

        /**
         * {@return the derivatives by the block's correlation matrix, if it has one} With them a free matrix is fitted
         * by full likelihood, and otherwise by pairs.
         */
        default Optional<CorrelationScores> correlationScores() {
            return Optional.empty();
        }
    }

    /** Draws E given what is known of it. */
    @FunctionalInterface
    interface Conditional {
        /**
         * Draws one vector for each row.
         *
         * @param random the random stream
         * @param rows the values and the intervals
         * @param e receives one column for each variable, the known ones included
         */
        void sample(RandomGenerator random, Rows rows, double[][] e);
    }

    /** The derivatives of the log-density by the matrix R of a normal or t vector X, at fixed X. */
    @FunctionalInterface
    interface CorrelationScores {
        /**
         * Adds the weighted sum over the rows of 2 ∂ log f / ∂R, which for a normal vector is R⁻¹ X Xᵀ R⁻¹ − R⁻¹.
         *
         * @param rows the values
         * @param weights one for each row
         * @param sum a symmetric matrix with a row for each of the block's variables
         */
        void add(Rows rows, double[] weights, double[][] sum);
    }
}
