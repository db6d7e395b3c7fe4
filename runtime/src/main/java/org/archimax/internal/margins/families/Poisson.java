package org.archimax.internal.margins.families;

import java.util.List;
import org.archimax.api.Parameters;
import org.archimax.internal.margins.CountMargin;
import org.archimax.margin.MarginLaw;

/** Poisson's law. */
final class Poisson extends BuiltInMargin {

    Poisson() {
        super(List.of("poisson"), positive("mean"));
    }

    @Override
    public Atoms atoms() {
        return Atoms.COUNTS;
    }

    @Override
    public MarginLaw create(Parameters p) {
        return CountMargin.poisson(p.get("mean"));
    }

    @Override
    double[] start(SampleMoments x) {
        return new double[] {x.mean()};
    }
}
