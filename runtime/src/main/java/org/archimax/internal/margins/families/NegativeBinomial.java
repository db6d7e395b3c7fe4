package org.archimax.internal.margins.families;

import java.util.List;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.internal.margins.CountMargin;
import org.archimax.margin.MarginLaw;

/** The law of counts with the variance mean + mean² / size. */
final class NegativeBinomial extends BuiltInMargin {
    /** Beyond this size no data tell the law from Poisson's. */
    private static final Range SIZES = new Range(0, false, 1e6, true);

    NegativeBinomial() {
        super(List.of("negative-binomial"), positive("mean"), positive("size").withRegularLimit());
    }

    @Override
    public Atoms atoms() {
        return Atoms.COUNTS;
    }

    @Override
    public MarginLaw create(Parameters p) {
        return CountMargin.negativeBinomial(p.get("mean"), p.get("size"));
    }

    @Override
    double[] start(SampleMoments x) {
        return new double[] {x.mean(), x.mean() * x.mean() / Math.max(x.sd() * x.sd() - x.mean(), 0.01 * x.mean())};
    }

    @Override
    public Range searchRange(Parameter parameter) {
        return parameter.name().equals("size") ? SIZES : parameter.range();
    }
}
