package org.archimax.generators;

import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.toolkit.Law;
import org.archimax.toolkit.LawFamily;

/** The Joe–Clayton family BB7, ψ(t) = 1 − (1 − (1 + t)^(−1/δ))^(1/θ). */
public final class Bb7 extends LawFamily {
    /** Creates the provider. */
    public Bb7() {
        super(
                "bb7",
                "psi(t) = 1 - (1 - (1 + t)^(-1/delta))^(1/theta); a parameter for each tail",
                Parameter.of("theta", Range.atLeast(1), 1.2, "strength in the upper tail")
                        .ordered(Parameter.Order.INHERITED),
                Parameter.of("delta", Range.above(0), 0.8, "strength in the lower tail")
                        .ordered(Parameter.Order.RISING));
    }

    @Override
    protected Law law(Parameters values) {
        return Law.sibuya(1 / values.get("theta")).then(Law.gamma(1 / values.get("delta")));
    }
}
