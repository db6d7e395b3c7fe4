package org.archimax.internal.margins.families;

import java.util.List;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.archimax.api.Parameter;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.internal.margins.ScaledMargin;
import org.archimax.margin.MarginLaw;

/** Pearson's law of type III: a gamma law of shape 4 / skew², moved to a mean and a standard deviation, and mirrored if the skew is negative. */
final class Pearson3 extends BuiltInMargin {
    /** A smaller skew moves no probability by 1e-6, and the gamma law would lose its digits. */
    private static final double NEGLIGIBLE_SKEW = 1e-5;
    /** From a skew of 2 on, the density has a pole and the likelihood no maximum. */
    private static final Range SKEWS = new Range(-1.9, true, 1.9, true);

    Pearson3() {
        super(List.of("pearson3"), real("mean"), positive("sd"), real("skew"));
    }

    @Override
    public MarginLaw create(Parameters p) {
        double skew = p.get("skew");
        double sd = p.get("sd");
        return Math.abs(skew) < NEGLIGIBLE_SKEW
                ? ScaledMargin.of(NormalDistribution.of(0, 1), p.get("mean"), sd)
                : ScaledMargin.of(
                        GammaDistribution.of(4 / (skew * skew), 1), p.get("mean") - 2 * sd / skew, sd * skew / 2);
    }

    @Override
    double[] start(SampleMoments x) {
        return new double[] {x.mean(), x.sd(), Math.copySign(0.1, x.mean() - x.quantile(0.5))};
    }

    @Override
    public Range searchRange(Parameter parameter) {
        return parameter.name().equals("skew") ? SKEWS : parameter.range();
    }
}
