package org.archimax.internal.margins.families;

import java.util.List;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.archimax.api.Parameters;
import org.archimax.internal.margins.ScaledMargin;
import org.archimax.margin.MarginLaw;

/** The normal law. */
final class Normal extends BuiltInMargin {

    Normal() {
        super(List.of("normal", "gaussian"), real("mean"), positive("sd"));
    }

    @Override
    public MarginLaw create(Parameters p) {
        return ScaledMargin.of(NormalDistribution.of(0, 1), p.get("mean"), p.get("sd"));
    }

    @Override
    double[] start(SampleMoments x) {
        return new double[] {x.mean(), x.sd()};
    }
}
