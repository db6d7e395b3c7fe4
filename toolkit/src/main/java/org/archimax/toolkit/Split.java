package org.archimax.toolkit;

import org.archimax.numerics.LogScale;

/**
 * A number held as a constant plus a smaller rest. In 1 − (1 + t)^−a the two constants then cancel exactly, and the
 * rest keeps its digits however small t is.
 *
 * @param logError the log of a bound on the rounding in the rest
 */
record Split(double constant, ScaledComplex rest, double logError) {
    private static final double LOG_ROUNDING = Math.log(2e-16);

    /** Constants that cancel to within this share were meant to cancel exactly. */
    private static final double CANCELS = 2e-14;

    /** The rest is kept apart while it is below this share of the constant. */
    private static final double LOG_SMALL = Math.log(0.4);

    static Split of(double constant) {
        return new Split(constant, ScaledComplex.ZERO, Double.NEGATIVE_INFINITY);
    }

    /** The result of an operation, with its own rounding added. */
    private static Split of(double constant, ScaledComplex rest, double logError) {
        double logRest = rest.logAbs();
        double error = LogScale.add(logError, LOG_ROUNDING + logRest);
        return constant == 0 || logRest < LOG_SMALL + Math.log(Math.abs(constant))
                ? new Split(constant, rest, error)
                : new Split(0, rest.plus(ScaledComplex.of(constant)), error + LogScale.LN2);
    }

    ScaledComplex whole() {
        return rest.plus(ScaledComplex.of(constant));
    }

    Split plus(Split other) {
        double sum = constant + other.constant;
        return of(
                Math.abs(sum) < CANCELS * Math.abs(constant) ? 0 : sum,
                rest.plus(other.rest),
                LogScale.add(logError, other.logError));
    }

    Split times(Split other) {
        ScaledComplex first = rest.times(other.whole());
        ScaledComplex second = other.rest.times(ScaledComplex.of(constant));
        return of(
                constant * other.constant,
                first.plus(second),
                LogScale.add(logError + other.whole().logAbs(), other.logError + whole().logAbs()));
    }

    Split log() {
        double error = logError - whole().logAbs();
        return constant > 0
                ? of(
                        Math.log(constant),
                        rest.times(ScaledComplex.of(1 / constant)).log1p(),
                        error)
                : of(0, whole().log(), LogScale.add(error, LOG_ROUNDING));
    }

    Split exp() {
        double scale = Math.exp(constant);
        if (rest.logAbs() < LOG_SMALL && scale > 1e-300 && scale < 1e300) {
            return of(scale, rest.expm1().times(ScaledComplex.of(scale)), logError + constant);
        }
        ScaledComplex power = whole().exp();
        return of(0, power, power.isZero() ? Double.NEGATIVE_INFINITY : logError + power.logAbs());
    }
}
