package org.archimax.internal.margins.families;

import java.util.List;
import org.apache.commons.statistics.distribution.LogNormalDistribution;
import org.archimax.api.Parameters;
import org.archimax.internal.margins.LibraryMargin;
import org.archimax.margin.MarginLaw;

/** The law whose logarithm is normal, with mean μ and standard deviation σ. */
final class Lognormal extends BuiltInMargin {

    Lognormal() {
        super(List.of("lognormal", "log-normal"), real("mu"), positive("sigma"));
    }

    @Override
    public MarginLaw create(Parameters p) {
        return new LibraryMargin(LogNormalDistribution.of(p.get("mu"), p.get("sigma")), 0);
    }

    @Override
    double[] start(SampleMoments x) {
        return new double[] {x.logMean(), x.logSd()};
    }
}
