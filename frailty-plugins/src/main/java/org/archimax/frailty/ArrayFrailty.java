package org.archimax.frailty;

import java.util.random.RandomGenerator;
import org.archimax.api.Frailty;

/** A frailty that implements only the array form. A single draw is an array of one. */
interface ArrayFrailty extends Frailty {
    @Override
    void drawLog(RandomGenerator random, double[] logParent, double[] out, int n);

    @Override
    default double drawLog(RandomGenerator random, double logParent) {
        double[] out = new double[1];
        drawLog(random, new double[] {logParent}, out, 1);
        return out[0];
    }
}
