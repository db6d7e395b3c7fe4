package org.archimax.fit;

import java.util.Optional;
import org.archimax.result.Estimate;

/**
 * A copula's mean log-likelihood for a row that it was not fitted to, relative to independence. Higher is better. The
 * scores of one fit share their rows, so compare two of them by the lead, whose error allows for that.
 *
 * @param model the copula: "fitted model", "Gaussian copula", "t copula", "best Archimax copula", or the name of a
 *     {@linkplain FitOptions#withRival rival}
 * @param pairs the mean over the pairs of variables
 * @param joint that of the variables together; empty without an affordable likelihood
 * @param lead the fitted model's score minus this one's, with the standard error of that difference. It is that of the
 *     variables together if both have such a score, and otherwise that of the pairs. The fitted model has none
 */
public record HeldOutScore(String model, Estimate pairs, Optional<Estimate> joint, Optional<Estimate> lead) {
    /** A score without a lead. */
    public HeldOutScore(String model, Estimate pairs, Optional<Estimate> joint) {
        this(model, pairs, joint, Optional.empty());
    }
}
