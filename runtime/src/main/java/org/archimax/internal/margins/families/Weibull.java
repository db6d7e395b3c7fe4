package org.archimax.internal.margins.families;

import java.util.List;
import org.apache.commons.statistics.distribution.WeibullDistribution;
import org.archimax.api.Parameters;
import org.archimax.internal.margins.ScaledMargin;
import org.archimax.margin.MarginLaw;

/** P(X &gt; x) = exp(−(x / scale)^shape). Its logarithm has the standard deviation π / (√6 shape). */
final class Weibull extends BuiltInMargin {

    Weibull() {
        super(List.of("weibull"), positive("shape"), positive("scale"));
    }

    @Override
    public MarginLaw create(Parameters p) {
        return ScaledMargin.of(WeibullDistribution.of(p.get("shape"), 1), 0, p.get("scale"));
    }

    @Override
    double[] start(SampleMoments x) {
        return new double[] {Math.PI / Math.sqrt(6) / x.logSd(), Math.exp(x.logMean())};
    }
}
