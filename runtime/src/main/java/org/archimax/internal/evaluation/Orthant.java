package org.archimax.internal.evaluation;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The event that each variable, before any flip, lies at or below its level, or above it where {@code upper} is set.
 * A lower variable with log level 0 is free.
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Orthant(double[] logLevel, boolean[] upper) {
    int[] uppers() {
        return IntStream.range(0, upper.length).filter(j -> upper[j]).toArray();
    }

    int[] constrained() {
        return IntStream.range(0, upper.length).filter(j -> logLevel[j] < 0).toArray();
    }

    /** The probability of variable j's own part of the event. */
    double marginal(int j) {
        return upper[j] ? -Math.expm1(logLevel[j]) : Math.exp(logLevel[j]);
    }

    /** The Fréchet upper bound. */
    double bound() {
        return IntStream.range(0, upper.length)
                .mapToDouble(this::marginal)
                .min()
                .orElseThrow();
    }

    /** The same with variable j made a lower one, at its level or, to free it, at 1. */
    Orthant lowered(int j, boolean free) {
        Orthant copy = new Orthant(logLevel.clone(), upper.clone());
        copy.upper[j] = false;
        copy.logLevel[j] = free ? 0 : logLevel[j];
        return copy;
    }

    Orthant on(int[] columns) {
        boolean[] sides = new boolean[columns.length];
        for (int k = 0; k < columns.length; k++) {
            sides[k] = upper[columns[k]];
        }
        return new Orthant(Arrays.stream(columns).mapToDouble(j -> logLevel[j]).toArray(), sides);
    }
}
