package com.example.copulas;

import java.util.function.DoubleUnaryOperator;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.toolkit.DensityFamily;

/** The Archimedean family of a lognormal frailty, from its density alone. */
public final class LognormalFrailty extends DensityFamily {
    public LognormalFrailty() {
        super("lognormal", "log V is normal", Parameter.of("sigma", Range.above(0), 1, "its standard deviation"));
    }

    @Override
    protected DoubleUnaryOperator logDensity(Parameters p) {
        double sigma = p.get("sigma");
        return v -> -Math.log(v) - Math.pow(Math.log(v) / sigma, 2) / 2;
    }
}
