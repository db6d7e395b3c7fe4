package org.archimax.risk;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.archimax.result.Estimate;

/**
 * The figures of a layer, for one row.
 *
 * @param layer the layer
 * @param expectedLoss the mean of what it pays
 * @param reached the probability that it pays
 * @param exhausted the probability that it pays its limit
 * @param variables each variable's part of the expected loss, when each payment is split in proportion to the weighted
 *     values
 */
public record LayerRisk(
        Layer layer, Estimate expectedLoss, Estimate reached, Estimate exhausted, Map<String, Estimate> variables) {
    /** Copies the map, in its order. */
    public LayerRisk {
        variables = Collections.unmodifiableMap(new LinkedHashMap<>(variables));
    }
}
