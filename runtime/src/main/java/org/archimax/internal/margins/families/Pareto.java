package org.archimax.internal.margins.families;

import java.util.List;
import java.util.Optional;
import org.archimax.api.Parameters;
import org.archimax.internal.margins.ExtremeValueMargin;
import org.archimax.margin.MarginLaw;

/** P(X &gt; x) = (scale / x)^shape, from the scale on. */
final class Pareto extends BuiltInMargin {

    Pareto() {
        super(List.of("pareto"), positive("scale"), positive("shape"));
    }

    @Override
    public MarginLaw create(Parameters p) {
        return new ExtremeValueMargin(false, p.get("scale"), p.get("scale") / p.get("shape"), 1 / p.get("shape"));
    }

    @Override
    double[] start(SampleMoments x) {
        return new double[] {x.quantile(0), 1 / (x.logMean() - Math.log(x.quantile(0)))};
    }

    @Override
    public Optional<String> supportStart() {
        return Optional.of("scale");
    }
}
