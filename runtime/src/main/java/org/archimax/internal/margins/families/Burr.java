package org.archimax.internal.margins.families;

import java.util.List;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.internal.margins.BurrMargin;
import org.archimax.margin.MarginLaw;

/** P(X &gt; x) = (1 + (x / scale)^shape2)^−shape1. Its search starts at the log-logistic law. */
final class Burr extends BuiltInMargin {
    /** Beyond these no data tell the law from its limits, which are Pareto's and Weibull's. */
    private static final Range FIRST_SHAPES = new Range(1e-3, true, 1e3, true);

    Burr() {
        super(List.of("burr"), positive("shape1").withRegularLimit(), positive("shape2"), positive("scale"));
    }

    @Override
    public MarginLaw create(Parameters p) {
        return new BurrMargin(p.get("shape1"), p.get("shape2"), p.get("scale"));
    }

    @Override
    double[] start(SampleMoments x) {
        return new double[] {1, Math.PI / Math.sqrt(3) / x.logSd(), Math.exp(x.logMean())};
    }

    @Override
    public Range searchRange(Parameter parameter) {
        return parameter.name().equals("shape1") ? FIRST_SHAPES : parameter.range();
    }
}
