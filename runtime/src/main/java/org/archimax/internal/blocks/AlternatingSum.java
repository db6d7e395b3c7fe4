package org.archimax.internal.blocks;

import com.google.common.primitives.Doubles;
import org.archimax.numerics.LogScale;

/**
 * The sum of inclusion and exclusion over the corners of a box, as exp(logScale) × (factor ± error).
 *
 * @param logScale the log of the largest term
 * @param error a bound on what the rounding of the terms leaves in the factor
 */
public record AlternatingSum(double logScale, double factor, double error) {
    /** The rounding error of a closed form, relative to the size of its logarithm. */
    public static final double ROUNDING = 4e-15;

    /** Each value adds terms of about this size to the logarithm, whose rounding remains where they cancel. */
    private static final double SIZE_OF_VALUE = 4;

    /**
     * Sums some terms, of which the one at index k has the {@link #sign} of k.
     *
     * @param values the number of values by which each term has been differentiated
     * @param rounding the relative error of the logarithm of a term
     */
    public static AlternatingSum of(double[] logTerms, int values, double rounding) {
        double top = Doubles.max(logTerms);
        if (top == Double.NEGATIVE_INFINITY) {
            return new AlternatingSum(top, 1, 0);
        }
        double sum = logTerms.length == 1 ? 1 : 0;
        double error = 0;
        for (int k = 0; k < logTerms.length; k++) {
            // The signs add up to 0, so 1 may be taken from every term. Near a corner of the cube they then stay small.
            double excess = LogScale.expm1(logTerms[k] - top);
            sum += sign(k) * excess;
            error += (excess > -1 ? rounding * (Math.abs(logTerms[k]) + SIZE_OF_VALUE * values) * (1 + excess) : 0)
                    - ROUNDING * excess;
        }
        return new AlternatingSum(top, sum, error);
    }

    /** −1 to the number of bits in a set. */
    public static int sign(int set) {
        return 1 - 2 * (Integer.bitCount(set) & 1);
    }
}
