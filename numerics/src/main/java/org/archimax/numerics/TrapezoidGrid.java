package org.archimax.numerics;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/** The points y = anchor + u + 0.4 (1 − exp(−u / 1.6)) at equal steps of u, with their weights under a density. They spread out to the left, where the likelihood of a log frailty falls only exponentially. Thread-safe. */
final class TrapezoidGrid {
    /** The indices run from minus this to this. */
    static final int REACH = 128;

    /** On the left, the gaps grow by a factor e over this length of u. A shorter one suits gamma laws better, and stable laws worse. */
    private static final double SPREAD_LENGTH = 1.6;

    /** At the anchor, the gaps are wider than on the far right by this share. */
    private static final double SPREAD_AT_ANCHOR = 0.25;

    private final DoubleUnaryOperator logDensity;
    private final Key key;

    /** Each is NaN until its first use. A race only repeats the work. */
    private final double[] places = new double[2 * REACH + 1];

    private final double[] logWeights = new double[2 * REACH + 1];

    /** The point with the index 0, and the step of u from one index to the next. */
    record Key(double anchor, double step) {}

    TrapezoidGrid(DoubleUnaryOperator logDensity, Key key) {
        this.logDensity = logDensity;
        this.key = key;
        Arrays.fill(places, Double.NaN);
        Arrays.fill(logWeights, Double.NaN);
    }

    double y(int index) {
        double y = places[REACH + index];
        if (Double.isNaN(y)) {
            y = key.anchor + index * key.step + SPREAD_LENGTH * (SPREAD_AT_ANCHOR - spread(index));
            places[REACH + index] = y;
        }
        return y;
    }

    /** The log of a point's weight in the rule that takes every index. */
    double logWeight(int index) {
        double logWeight = logWeights[REACH + index];
        if (Double.isNaN(logWeight)) {
            logWeight = logDensity.applyAsDouble(y(index)) + Math.log(key.step * (1 + spread(index)));
            logWeights[REACH + index] = logWeight;
        }
        return logWeight;
    }

    private double spread(int index) {
        return SPREAD_AT_ANCHOR * Math.exp(-index * key.step / SPREAD_LENGTH);
    }
}
