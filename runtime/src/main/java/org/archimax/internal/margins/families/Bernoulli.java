package org.archimax.internal.margins.families;

import java.util.List;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.internal.margins.CountMargin;
import org.archimax.margin.MarginLaw;

/** The law of a variable that is 1 with the probability p, and otherwise 0. */
final class Bernoulli extends BuiltInMargin {

    Bernoulli() {
        super(List.of("bernoulli"), Parameter.of("p", new Range(0, false, 1, false), 0.5, ""));
    }

    @Override
    public Atoms atoms() {
        return Atoms.COUNTS;
    }

    @Override
    public MarginLaw create(Parameters p) {
        return CountMargin.bernoulli(p.get("p"));
    }

    @Override
    double[] start(SampleMoments x) {
        return new double[] {x.mean()};
    }
}
