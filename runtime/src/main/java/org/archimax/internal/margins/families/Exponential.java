package org.archimax.internal.margins.families;

import java.util.List;
import org.archimax.api.Parameters;
import org.archimax.internal.margins.ExtremeValueMargin;
import org.archimax.margin.MarginLaw;

/** P(X &gt; x) = exp(−rate × x). */
final class Exponential extends BuiltInMargin {

    Exponential() {
        super(List.of("exponential"), positive("rate"));
    }

    @Override
    public MarginLaw create(Parameters p) {
        return new ExtremeValueMargin(false, 0, 1 / p.get("rate"), 0);
    }

    @Override
    double[] start(SampleMoments x) {
        return new double[] {1 / x.mean()};
    }
}
