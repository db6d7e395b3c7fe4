package org.archimax.result;

import java.util.List;
import java.util.Optional;

/**
 * The quantiles of one missing or censored cell, given what is known of it and of the rest of its row.
 *
 * @param row the row, from 0
 * @param variable the cell's variable
 * @param quantiles one for each level that was asked for, in the units of the margin; none if the row is impossible in
 *     the model
 * @param levelError the largest standard error of the levels that these quantiles really have; 0 if they are exact
 * @param warning why there are no quantiles, or why they are an approximation
 */
public record Prediction(
        int row, String variable, List<Double> quantiles, double levelError, Optional<String> warning) {
    /** Copies the list. */
    public Prediction {
        quantiles = List.copyOf(quantiles);
    }

    /** A prediction without a warning. */
    public Prediction(int row, String variable, List<Double> quantiles, double levelError) {
        this(row, variable, quantiles, levelError, Optional.empty());
    }
}
