package org.archimax.fit;

import java.util.Optional;
import org.archimax.result.Estimate;

/**
 * A copula's mean log-likelihood for a row that it was not fitted to, relative to independence. Higher is better. The
 * scores of one fit share their rows, so their differences are more precise than their errors suggest.
 *
 * @param model the copula: "fitted model", "Gaussian copula", "t copula" or "best Archimax copula"
 * @param pairs the mean over the pairs of variables
 * @param joint that of the variables together; empty without an affordable likelihood
 */
public record HeldOutScore(String model, Estimate pairs, Optional<Estimate> joint) {}
