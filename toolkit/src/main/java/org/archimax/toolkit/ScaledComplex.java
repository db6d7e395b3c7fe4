package org.archimax.toolkit;

import org.archimax.numerics.LogScale;

/**
 * A complex number times e^logScale, so that it can lie far outside the range of a double. A real number keeps an
 * imaginary part of exactly 0.
 */
record ScaledComplex(double re, double im, double logScale) {
    static final ScaledComplex ZERO = new ScaledComplex(0, 0, 0);

    /** Within exp(PLAIN), a number is held without a scale. */
    private static final double PLAIN = 200;

    static ScaledComplex of(double x) {
        return of(x, 0, 0);
    }

    static ScaledComplex of(double re, double im, double logScale) {
        double size = Math.abs(re) + Math.abs(im);
        if (size == 0 || logScale == Double.NEGATIVE_INFINITY) {
            return ZERO;
        }
        if (logScale == 0 && size > 1e-86 && size < 1e86) {
            return new ScaledComplex(re, im, 0);
        }
        double log = logScale + Math.log(size);
        double factor = Math.abs(log) < PLAIN ? Math.exp(log) : 1;
        return new ScaledComplex(re / size * factor, im / size * factor, Math.abs(log) < PLAIN ? 0 : log);
    }

    boolean isZero() {
        return re == 0 && im == 0;
    }

    double logAbs() {
        return logScale + (im == 0 ? Math.log(Math.abs(re)) : 0.5 * Math.log(re * re + im * im));
    }

    ScaledComplex times(ScaledComplex other) {
        return of(re * other.re - im * other.im, re * other.im + im * other.re, logScale + other.logScale);
    }

    ScaledComplex plus(ScaledComplex other) {
        if (isZero() || other.isZero()) {
            return isZero() ? other : this;
        }
        if (other.logScale > logScale) {
            return other.plus(this);
        }
        double factor = other.logScale == logScale ? 1 : Math.exp(other.logScale - logScale);
        return of(re + factor * other.re, im + factor * other.im, logScale);
    }

    ScaledComplex log() {
        return of(logAbs(), im == 0 && re > 0 ? 0 : Math.atan2(im, re), 0);
    }

    ScaledComplex exp() {
        double x = logScale == 0 ? re : re * Math.exp(logScale);
        double y = im == 0 ? 0 : im * Math.exp(logScale);
        return x == Double.NEGATIVE_INFINITY ? ZERO : y == 0 ? of(1, 0, x) : of(Math.cos(y), Math.sin(y), x);
    }

    /** exp(z) − 1, for |z| below 1. */
    ScaledComplex expm1() {
        if (logScale < 0) {
            return this;
        }
        double half = im == 0 ? 0 : Math.sin(im / 2);
        double rise = LogScale.expm1(re);
        return of(rise - 2 * half * half * (1 + rise), im == 0 ? 0 : (1 + rise) * Math.sin(im), 0);
    }

    /** log(1 + z), for |z| below 1. */
    ScaledComplex log1p() {
        if (logScale < 0) {
            return this;
        }
        return im == 0
                ? of(LogScale.log1p(re))
                : of(0.5 * LogScale.log1p(re * (2 + re) + im * im), Math.atan2(im, 1 + re), 0);
    }
}
