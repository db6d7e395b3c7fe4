package com.example.copulas;

import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.toolkit.IndependentFamily;
import org.archimax.toolkit.WeightLaw;

public final class UnequalBeta extends IndependentFamily {
    public UnequalBeta() {
        super(
                "unequal-beta",
                "each W is a power of a uniform variable",
                Parameter.of("spread", Range.above(0), 1, "that power").shaped(Parameter.Shape.VECTOR));
    }

    @Override
    protected WeightLaw law(Parameters p) {
        double a = p.get("spread");
        return WeightLaw.of(w -> Math.pow(w, 1 / a), w -> Math.pow(w, 1 / a - 1) / a, u -> Math.pow(u, a));
    }
}
