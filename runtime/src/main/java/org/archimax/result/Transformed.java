package org.archimax.result;

/**
 * Rows that a transform has given.
 *
 * @param rows one array for each row, which belongs to the caller
 * @param standardError the largest standard error of a conditional probability behind them; 0 if all are exact
 */
@SuppressWarnings("ArrayRecordComponent") // a large result, which is neither copied nor compared
public record Transformed(double[][] rows, double standardError) {}
