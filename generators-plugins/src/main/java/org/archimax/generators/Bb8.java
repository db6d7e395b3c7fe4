package org.archimax.generators;

import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.toolkit.Law;
import org.archimax.toolkit.LawFamily;

/** The Joe–Frank family BB8, ψ(t) = (1 − (1 − η e^−t)^(1/θ)) / δ for η = 1 − (1 − δ)^θ. */
public final class Bb8 extends LawFamily {
    /** Creates the provider. */
    public Bb8() {
        super(
                "bb8",
                "psi(t) = (1 - (1 - eta exp(-t))^(1/theta))/delta; between Frank and Joe",
                Parameter.of("theta", Range.atLeast(1), 3, "strength of dependence")
                        .ordered(Parameter.Order.RISING),
                Parameter.of("delta", new Range(0, false, 1, true), 0.7, "1 is Joe, near 0 is Frank")
                        .ordered(Parameter.Order.INHERITED));
    }

    @Override
    protected Law law(Parameters values) {
        return Law.tiltedSibuya(1 / values.get("theta"), values.get("delta"));
    }
}
