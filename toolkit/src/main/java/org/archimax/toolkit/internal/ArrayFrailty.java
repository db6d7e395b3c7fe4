package org.archimax.toolkit.internal;

import java.util.random.RandomGenerator;
import org.archimax.api.Frailty;
import org.archimax.numerics.SibuyaSum;

/** A frailty that implements only the array form. A single draw is an array of one. */
public interface ArrayFrailty extends Frailty {
    @Override
    void drawLog(RandomGenerator random, double[] logParent, double[] out, int n);

    @Override
    default double drawLog(RandomGenerator random, double logParent) {
        double[] out = new double[1];
        drawLog(random, new double[] {logParent}, out, 1);
        return out[0];
    }

    /** The sum of V₀ Sibuya variables, tilted by (1 − e^−θ)^k. */
    static ArrayFrailty of(SibuyaSum sum, double theta) {
        return new ArrayFrailty() {
            @Override
            public void drawLog(RandomGenerator random, double[] logParent, double[] out, int n) {
                sum.drawLog(random, theta, logParent, out, n);
            }

            @Override
            public double errorBound() {
                return SibuyaSum.ERROR_BOUND;
            }
        };
    }
}
