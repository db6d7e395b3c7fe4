package org.archimax.toolkit.internal;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import org.archimax.numerics.PanelLaw;

/** The frailty of a {@link Chain} at a root, where its first step runs for the time 1. */
record ChainFrailty(Chain chain) implements ArrayFrailty {
    @Override
    public void drawLog(RandomGenerator random, double[] logParent, double[] out, int n) {
        chain.drawLog(random, logParent, out, n);
    }

    @Override
    public double errorBound() {
        return chain.errorBound();
    }

    @Override
    public Optional<Posterior> posterior() {
        return chain.posterior();
    }

    @Override
    public Optional<Masses> masses() {
        return chain.steps().size() == 1 ? chain.steps().get(0).masses() : Optional.empty();
    }

    /** Each step's density is mixed over the law of the steps before it. Only the first step may be a count. */
    @Override
    public Optional<Density> density() {
        List<Step> steps = chain.steps();
        PanelLaw count = steps.get(0)
                .masses()
                .map(masses -> PanelLaw.ofLogCount(masses::logAt))
                .orElse(null);
        DoubleUnaryOperator logDensity = null;
        double logScale = 0;
        double[] logTypicalT = {0};
        for (int k = 0; k < steps.size(); k++) {
            Step step = steps.get(k);
            double shift = logScale;
            if (step instanceof ScaleStep scale) {
                logScale += scale.logFactor();
            } else if (k > 0 || count == null) {
                Density given = step.density().orElse(null);
                if (given == null) {
                    return Optional.empty();
                }
                PanelLaw time = logDensity == null ? count : PanelLaw.tabulated(logDensity, -logTypicalT[0] - shift);
                logDensity = time == null
                        ? y -> given.logAt(y, shift)
                        : time.mixing(
                                (y, logTime) -> given.logAt(y, logTime + shift),
                                y -> typicalLogTime(step, y) - shift,
                                y -> step instanceof GammaStep ? GammaStep.widthAt(y) : Double.POSITIVE_INFINITY);
                logScale = 0;
            }
            step.logInverse(logTypicalT, logTypicalT, 1);
        }
        double shift = logScale;
        return Optional.ofNullable(logDensity).map(found -> (logV, logParent) -> found.applyAsDouble(logV - shift));
    }

    /** A step reaches about v in the time 1 / h(1 / v). */
    private static double typicalLogTime(Step step, double logV) {
        double[] log = {-logV};
        step.logValue(log, log, 1);
        return -log[0];
    }
}
