package org.archimax.generators;

import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.toolkit.Law;
import org.archimax.toolkit.LawFamily;

/** Joe's BB1 family, ψ(t) = (1 + t^(1/δ))^(−1/θ): Clayton's with an outer power. */
public final class Bb1 extends LawFamily {
    /** Creates the provider. */
    public Bb1() {
        super(
                "bb1",
                "psi(t) = (1 + t^(1/delta))^(-1/theta); dependence in both tails",
                Parameter.of("theta", Range.above(0), 0.3, "strength in the lower tail")
                        .ordered(Parameter.Order.INHERITED),
                Parameter.of("delta", Range.atLeast(1), 1.4, "strength in both tails")
                        .ordered(Parameter.Order.RISING));
    }

    @Override
    protected Law law(Parameters values) {
        return Law.gamma(1 / values.get("theta")).then(Law.stable(1 / values.get("delta")));
    }
}
