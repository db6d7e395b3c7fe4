package org.archimax.result;

import java.util.List;

/**
 * The quantiles of one missing or censored cell, given what is known of it and of the rest of its row.
 *
 * @param row the row, from 0
 * @param variable the cell's variable
 * @param quantiles one for each level that was asked for, in the units of the margin
 * @param levelError the largest standard error of the levels that these quantiles really have; 0 if they are exact
 */
public record Prediction(int row, String variable, List<Double> quantiles, double levelError) {
    /** Copies the list. */
    public Prediction {
        quantiles = List.copyOf(quantiles);
    }
}
