package org.archimax.fit;

import org.archimax.result.Estimate;

/**
 * A parametric bootstrap test of the fitted copula.
 *
 * @param statistic n times the mean squared difference between the empirical and fitted copulas of pairs, on a grid
 * @param pValue the share of replicates with a statistic as large, with its Monte Carlo error
 * @param replicates how many there were
 */
public record GoodnessOfFit(double statistic, Estimate pValue, int replicates) {}
