package org.archimax.internal.margins.families;

import java.util.List;
import org.archimax.api.Parameters;
import org.archimax.internal.margins.BurrMargin;
import org.archimax.margin.MarginLaw;

/** P(X &gt; x) = 1 / (1 + (x / scale)^shape). Its logarithm has the standard deviation π / (√3 shape). */
final class LogLogistic extends BuiltInMargin {

    LogLogistic() {
        super(List.of("log-logistic", "loglogistic"), positive("shape"), positive("scale"));
    }

    @Override
    public MarginLaw create(Parameters p) {
        return new BurrMargin(1, p.get("shape"), p.get("scale"));
    }

    @Override
    double[] start(SampleMoments x) {
        return new double[] {Math.PI / Math.sqrt(3) / x.logSd(), Math.exp(x.logMean())};
    }
}
