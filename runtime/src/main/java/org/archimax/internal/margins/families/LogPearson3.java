package org.archimax.internal.margins.families;

import java.util.List;
import org.archimax.api.Parameters;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.margins.PowerOfTenMargin;

/** The law whose logarithm to base 10 is Pearson III. The parameters are the moments of that logarithm. */
final class LogPearson3 extends Pearson3 {
    private static final double LOG_TEN = Math.log(10);

    LogPearson3() {
        super(List.of("log-pearson3"));
    }

    /** The mean is the moment generating function of the gamma law, which is infinite from a tail index of 1 on. */
    @Override
    public MarginDistribution create(Parameters p) {
        double sd = LOG_TEN * p.get("sd");
        double skew = p.get("skew");
        double index = sd * skew / 2;
        double logExcess = Math.abs(skew) < NEGLIGIBLE_SKEW
                ? sd * sd / 2
                : -4 / (skew * skew) * (index + Math.log1p(-Math.min(1, index)));
        return new PowerOfTenMargin(super.create(p), Math.exp(LOG_TEN * p.get("mean") + logExcess), index);
    }

    @Override
    double[] start(SampleMoments x) {
        double skew = Math.copySign(0.1, x.logMean() - Math.log(x.quantile(0.5)));
        return new double[] {x.logMean() / LOG_TEN, x.logSd() / LOG_TEN, skew};
    }

    @Override
    public double transformed(double x) {
        return Math.log10(x);
    }
}
