package org.archimax.internal.margins.families;

import java.util.List;
import org.apache.commons.math3.special.Gamma;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.archimax.api.Parameters;
import org.archimax.api.Range;
import org.archimax.internal.margins.LargeGamma;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.margins.ScaledMargin;

/**
 * Pearson's law of type III: a gamma law of shape 4 / skew², moved to a mean and a standard deviation, and mirrored if
 * the skew is negative.
 */
class Pearson3 extends BuiltInMargin implements FrequencyFamily {
    /** A smaller skew moves no probability by 1e-6, and the gamma law would lose its digits. */
    static final double NEGLIGIBLE_SKEW = 1e-5;

    /** Below this skew, the L-moments are linear in it to six digits. */
    private static final double SMALL_SKEW = 5e-3;

    Pearson3() {
        this(List.of("pearson3"));
    }

    Pearson3(List<String> names) {
        super(names, real("mean"), positive("sd"), real("skew"));
    }

    @Override
    public MarginDistribution create(Parameters p) {
        double skew = p.get("skew");
        double sd = p.get("sd");
        return Math.abs(skew) < NEGLIGIBLE_SKEW
                ? ScaledMargin.of(NormalDistribution.of(0, 1), p.get("mean"), sd)
                : new ScaledMargin(
                        LargeGamma.orOrdinary(4 / (skew * skew)), p.get("mean") - 2 * sd / skew, sd * skew / 2);
    }

    @Override
    double[] start(SampleMoments x) {
        return new double[] {x.mean(), x.sd(), Math.copySign(0.1, x.mean() - x.quantile(0.5))};
    }

    @Override
    public LMoments standardLMoments(double skew) {
        if (Math.abs(skew) < SMALL_SKEW) {
            return new LMoments(0, 1 / Math.sqrt(Math.PI), skew / Math.sqrt(12 * Math.PI));
        }
        double a = 4 / (skew * skew);
        return new LMoments(
                0,
                Math.exp(Gamma.logGamma(a + 0.5) - Gamma.logGamma(a)) / Math.sqrt(Math.PI * a),
                Math.copySign(6 * BetaDistribution.of(a, 2 * a).cumulativeProbability(1.0 / 3) - 3, skew));
    }

    @Override
    public Range shapesWithLMoments() {
        return new Range(-100, true, 100, true);
    }
}
