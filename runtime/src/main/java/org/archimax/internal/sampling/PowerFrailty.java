package org.archimax.internal.sampling;

import java.util.random.RandomGenerator;
import org.archimax.api.Frailty;
import org.archimax.api.Nesting;
import org.archimax.numerics.Columns;
import org.archimax.numerics.PositiveStable;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.TiltedStable;

/**
 * The frailty of a nesting h(t) = (c + t)^a − c^a given its parent's: a stable variable, which is tilted if c is
 * positive.
 */
final class PowerFrailty implements Frailty {
    private final double alpha;
    private final double logShift;
    private final PositiveStable stable;
    private final TiltedStable tilted;

    PowerFrailty(Nesting.Power power) {
        alpha = power.exponent();
        logShift = Math.log(power.shift());
        stable = new PositiveStable(alpha);
        tilted = new TiltedStable(alpha);
    }

    @Override
    public double drawLog(RandomGenerator random, double logParent) {
        double[] out = new double[1];
        drawLog(random, new double[] {logParent}, out, 1);
        return out[0];
    }

    @Override
    public void drawLog(RandomGenerator random, double[] logParent, double[] out, int n) {
        if (Double.isInfinite(logShift)) {
            stable.drawScaledLog(random, out, n);
            Columns.combine(1 / alpha, out, 1 / alpha, logParent, 0, out, n);
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            double[] logTime = scratch.doubles(n);
            Columns.affine(1, logParent, alpha * logShift, logTime, n);
            tilted.drawLog(random, logTime, out, n);
            Columns.affine(1, out, -logShift, out, n);
        }
    }
}
