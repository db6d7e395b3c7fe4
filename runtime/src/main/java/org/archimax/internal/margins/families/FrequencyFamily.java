package org.archimax.internal.margins.families;

import org.archimax.api.Range;
import org.archimax.margin.MarginProvider;

/**
 * A family of flood frequency analysis. Its parameters are a location, a scale and a shape, in this order, and a
 * negative shape gives it an upper end. It can also be fitted by L-moments (Hosking and Wallis 1997, appendix).
 */
public interface FrequencyFamily extends MarginProvider {
    /** The first two L-moments λ₁ and λ₂, and the L-skewness τ₃ = λ₃ / λ₂. */
    record LMoments(double mean, double scale, double skewness) {}

    /** The L-moments of the member with the location 0, the scale 1 and some shape. */
    LMoments standardLMoments(double shape);

    /** The shapes whose L-moments are finite and can be computed. Their L-skewness rises over nearly all of (−1, 1). */
    default Range shapesWithLMoments() {
        return new Range(-20, true, 0.9999, true);
    }

    /** The function of a value whose L-moments those are. */
    default double transformed(double x) {
        return x;
    }

    /** The key of the shape. */
    default String shape() {
        return parameters().get(2).name();
    }
}
