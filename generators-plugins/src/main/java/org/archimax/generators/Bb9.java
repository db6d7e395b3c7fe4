package org.archimax.generators;

import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.toolkit.Law;
import org.archimax.toolkit.LawFamily;

/** Crowder's family BB9, ψ(t) = exp(1/δ − (δ^−θ + t)^(1/θ)): Gumbel's with a tilted frailty. */
public final class Bb9 extends LawFamily {
    /** Creates the provider. */
    public Bb9() {
        super(
                "bb9",
                "psi(t) = exp(1/delta - (delta^(-theta) + t)^(1/theta)); no tail dependence",
                Parameter.of("theta", Range.atLeast(1), 2, "strength of dependence")
                        .ordered(Parameter.Order.RISING),
                Parameter.of("delta", Range.above(0), 3, "large is Gumbel, near 0 is independence")
                        .ordered(Parameter.Order.INHERITED));
    }

    /** The tilt δ^−θ is written out in logarithms, because it can leave the range of a double. */
    @Override
    protected Law law(Parameters values) {
        double logDelta = Math.log(values.get("delta"));
        return Law.constantOfLog(-logDelta)
                .then(Law.tiltedStable(1 / values.get("theta")))
                .then(Law.constantOfLog(values.get("theta") * logDelta));
    }
}
