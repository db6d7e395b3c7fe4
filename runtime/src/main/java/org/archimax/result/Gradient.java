package org.archimax.result;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The log-likelihood of some rows, and its derivatives by the copula's parameters.
 *
 * @param logLikelihood the sum over the rows
 * @param derivatives by each parameter, under the name that a fit gives it, such as {@code frailty.2.theta}
 */
public record Gradient(double logLikelihood, Map<String, Double> derivatives) {
    /** Copies the map, and keeps its order. */
    public Gradient {
        derivatives = Collections.unmodifiableMap(new LinkedHashMap<>(derivatives));
    }
}
