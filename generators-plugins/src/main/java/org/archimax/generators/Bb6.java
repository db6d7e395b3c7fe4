package org.archimax.generators;

import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.toolkit.Law;
import org.archimax.toolkit.LawFamily;

/** Joe's BB6 family, ψ(t) = 1 − (1 − exp(−t^(1/δ)))^(1/θ): Joe's with an outer power. */
public final class Bb6 extends LawFamily {
    /** Creates the provider. */
    public Bb6() {
        super(
                "bb6",
                "psi(t) = 1 - (1 - exp(-t^(1/delta)))^(1/theta); upper tail dependence",
                Parameter.of("theta", Range.atLeast(1), 1.2, "strength in the upper tail alone")
                        .ordered(Parameter.Order.INHERITED),
                Parameter.of("delta", Range.atLeast(1), 1.4, "strength throughout")
                        .ordered(Parameter.Order.RISING));
    }

    @Override
    protected Law law(Parameters values) {
        return Law.sibuya(1 / values.get("theta")).then(Law.stable(1 / values.get("delta")));
    }
}
