package org.archimax.internal.margins.families;

import java.util.List;
import java.util.Optional;
import org.archimax.api.Parameters;
import org.archimax.internal.margins.ExtremeValueMargin;
import org.archimax.margin.MarginLaw;

/** The generalised Pareto law, P(X &gt; x) = (1 + ξ (x − location) / scale)^(−1/ξ), with the shape ξ. */
final class Gpd extends BuiltInMargin implements FrequencyFamily {

    Gpd() {
        super(
                List.of("gpd", "generalised-pareto", "generalized-pareto"),
                real("location"),
                positive("scale"),
                real("shape"));
    }

    @Override
    public MarginLaw create(Parameters p) {
        return new ExtremeValueMargin(false, p.get("location"), p.get("scale"), p.get("shape"));
    }

    @Override
    double[] start(SampleMoments x) {
        double shape = x.extremeShape(0, 0.5, 0.75);
        return new double[] {x.quantile(0), (x.quantile(0.75) - x.quantile(0)) * shape / (Math.pow(4, shape) - 1), shape
        };
    }

    @Override
    public Optional<String> supportStart() {
        return Optional.of("location");
    }

    @Override
    public LMoments standardLMoments(double shape) {
        return new LMoments(1 / (1 - shape), 1 / (1 - shape) / (2 - shape), (1 + shape) / (3 - shape));
    }
}
