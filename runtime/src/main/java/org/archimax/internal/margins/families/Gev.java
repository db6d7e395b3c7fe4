package org.archimax.internal.margins.families;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.special.Gamma;
import org.archimax.api.Parameters;
import org.archimax.internal.margins.ExtremeValueMargin;
import org.archimax.margin.MarginLaw;

/** The generalised extreme-value law, F(x) = exp(−(1 + ξ (x − location) / scale)^(−1/ξ)), with the shape ξ. */
final class Gev extends BuiltInMargin implements FrequencyFamily {

    Gev() {
        super(List.of("gev"), real("location"), positive("scale"), real("shape"));
    }

    @Override
    public MarginLaw create(Parameters p) {
        return new ExtremeValueMargin(true, p.get("location"), p.get("scale"), p.get("shape"));
    }

    @Override
    double[] start(SampleMoments x) { // The three levels have y = 1, 1/2 and 1/4.
        double shape = x.extremeShape(Math.exp(-1), Math.exp(-0.5), Math.exp(-0.25));
        double location = x.quantile(Math.exp(-1));
        return new double[] {
            location, (x.quantile(Math.exp(-0.25)) - location) * shape / (Math.pow(4, shape) - 1), shape
        };
    }

    @Override
    public LMoments standardLMoments(double shape) {
        // (k^ξ − 1) / ξ, which tends to log k.
        DoubleUnaryOperator growth = k -> shape == 0 ? Math.log(k) : Math.expm1(shape * Math.log(k)) / shape;
        return new LMoments(
                new ExtremeValueMargin(true, 0, 1, shape).mean(),
                growth.applyAsDouble(2) * Gamma.gamma(1 - shape),
                2 * growth.applyAsDouble(3) / growth.applyAsDouble(2) - 3);
    }
}
