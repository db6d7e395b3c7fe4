package org.archimax.fit;

import org.archimax.result.Estimate;

/**
 * One pair in the data and in the fitted model. A tail figure is the probability that one variable lies in its most
 * extreme {@link #TAIL} given that the other does. Where a column has censored cells or ties that count as intervals,
 * the model's figures are simulated with the same ties and censoring, so that the two can be compared.
 *
 * @param first one variable
 * @param second the other
 * @param empiricalTau Kendall's tau-b of the data
 * @param fittedTau Kendall's tau of the model
 * @param empiricalLower the lower tail figure of the data
 * @param fittedLower that of the model
 * @param empiricalUpper the upper tail figure of the data
 * @param fittedUpper that of the model
 */
public record PairFit(
        String first,
        String second,
        double empiricalTau,
        Estimate fittedTau,
        double empiricalLower,
        Estimate fittedLower,
        double empiricalUpper,
        Estimate fittedUpper) {
    /** The width of the tails. */
    public static final double TAIL = 0.05;
}
