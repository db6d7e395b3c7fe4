package org.archimax.internal.margins.families;

import java.util.List;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.archimax.api.Parameters;
import org.archimax.internal.margins.ScaledMargin;
import org.archimax.margin.MarginLaw;

/** The gamma law, with mean shape × scale. */
final class GammaMargin extends BuiltInMargin {

    GammaMargin() {
        super(List.of("gamma"), positive("shape"), positive("scale"));
    }

    @Override
    public MarginLaw create(Parameters p) {
        return ScaledMargin.of(GammaDistribution.of(p.get("shape"), 1), 0, p.get("scale"));
    }

    @Override
    double[] start(SampleMoments x) {
        return new double[] {Math.pow(x.mean() / x.sd(), 2), x.sd() * x.sd() / x.mean()};
    }
}
