package org.archimax.fit;

/**
 * A figure of the data beside that of the fitted model.
 *
 * @param figure what it is, in words
 * @param observed its value in the data
 * @param expected its value in the model
 * @param low the lowest value that chance allows, given how many figures are checked
 * @param high the highest
 * @param missed whether the data lie outside that range, and far enough from the model to matter
 */
public record FigureCheck(String figure, double observed, double expected, double low, double high, boolean missed) {}
