package org.archimax.report;

import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;

/**
 * The event that all, or any, of some thresholds are passed, with its probability in the model and under independence.
 */
record ThresholdEvent(String kind, Estimate probability, Estimate independent) {
    /** Whether the estimate stands clear of its own error. */
    boolean resolved() {
        return probability.isExact() || probability.value() > 2 * probability.standardError();
    }

    double upperBound() {
        return Math.min(1, probability.value() + 3 * probability.standardError());
    }

    String tooFew() {
        return kind
                + " thresholds: too few simulated rows reach this event to estimate its probability; it is below about "
                + Decimal.rounded(upperBound(), 2) + ". A smaller value of Copula.withAccuracy allows more work";
    }
}
