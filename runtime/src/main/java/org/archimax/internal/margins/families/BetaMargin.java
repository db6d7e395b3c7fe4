package org.archimax.internal.margins.families;

import java.util.List;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.archimax.api.Parameters;
import org.archimax.internal.margins.LibraryMargin;
import org.archimax.margin.MarginLaw;

/** The beta law, with mean α / (α + β). */
final class BetaMargin extends BuiltInMargin {

    BetaMargin() {
        super(List.of("beta"), positive("alpha"), positive("beta"));
    }

    @Override
    public MarginLaw create(Parameters p) {
        return new LibraryMargin(BetaDistribution.of(p.get("alpha"), p.get("beta")), 0);
    }

    @Override
    double[] start(SampleMoments x) {
        double sum = Math.max(0.1, x.mean() * (1 - x.mean()) / (x.sd() * x.sd()) - 1);
        return new double[] {x.mean() * sum, (1 - x.mean()) * sum};
    }

    @Override
    public boolean stretchesToBounds() {
        return true;
    }
}
