package org.archimax.internal.margins.families;

import java.util.List;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.internal.margins.ExtremeValueMargin;
import org.archimax.margin.MarginLaw;

/** The generalised extreme-value law, F(x) = exp(−(1 + ξ (x − location) / scale)^(−1/ξ)), with the shape ξ. */
final class Gev extends BuiltInMargin {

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
    public Range searchRange(Parameter parameter) {
        return parameter.name().equals("shape") ? EXTREME_SHAPES : parameter.range();
    }
}
