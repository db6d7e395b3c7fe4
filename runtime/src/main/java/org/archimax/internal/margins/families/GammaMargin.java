package org.archimax.internal.margins.families;

import java.util.List;
import org.archimax.api.Parameters;
import org.archimax.internal.margins.LargeGamma;
import org.archimax.internal.margins.ScaledMargin;
import org.archimax.margin.MarginLaw;

/** The gamma law, with mean shape × scale. */
final class GammaMargin extends BuiltInMargin {

    GammaMargin() {
        super(List.of("gamma"), positive("shape"), positive("scale"));
    }

    @Override
    public MarginLaw create(Parameters p) {
        return new ScaledMargin(LargeGamma.orOrdinary(p.get("shape")), 0, p.get("scale"));
    }

    @Override
    double[] start(SampleMoments x) {
        return new double[] {Math.pow(x.mean() / x.sd(), 2), x.sd() * x.sd() / x.mean()};
    }
}
