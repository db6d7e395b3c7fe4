package org.archimax.internal.fit.search;

/**
 * How hard a search tries.
 *
 * @param pairRows about how many pairs times rows a pair method uses
 * @param tolerance the log-likelihood that it may leave ungained, for each parameter; p entries of a matrix count as √p
 * @param steps the most steps that it takes
 */
public record SearchEffort(double pairRows, double tolerance, int steps) {}
