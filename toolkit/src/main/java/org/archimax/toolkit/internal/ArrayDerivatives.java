package org.archimax.toolkit.internal;

import org.archimax.api.Derivatives;

/** Derivatives that implement only the array form. A single value is an array of one. */
@FunctionalInterface
public interface ArrayDerivatives extends Derivatives {
    @Override
    void logDerivatives(int lowest, int highest, double[] logT, double[][] out, int n);

    @Override
    default double logDerivative(int order, double logT) {
        return single(this, order, logT);
    }

    static double single(Derivatives derivatives, int order, double logT) {
        double[][] out = new double[1][1];
        derivatives.logDerivatives(order, order, new double[] {logT}, out, 1);
        return out[0][0];
    }
}
