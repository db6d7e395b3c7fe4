package org.archimax.toolkit;

import java.util.function.ObjIntConsumer;

/**
 * A value in the formula of a generator: t itself, or something computed from it. The toolkit evaluates the formula
 * with terms that carry derivatives, complex values and their own rounding errors. Write it plainly: differences such
 * as 1 − (1 + t)^−a keep their digits. Immutable.
 */
public final class Term {
    final Split value;
    final Series series;

    private Term(Split value, Series series) {
        this.value = value;
        this.series = series;
    }

    /** The argument t, with derivatives up to an order. */
    static Term argument(Wide t, int order, double noise) {
        Series series = new Series(order, noise).startingAt(t);
        if (order > 0) {
            series.set(1, 1, 0);
        }
        return new Term(new Split(0, t, Double.NEGATIVE_INFINITY), series);
    }

    /** A term with a value, whose further coefficients a rule sets in rising order. */
    private Term next(Split result, ObjIntConsumer<Series> rule) {
        Series next = series.logs.length == 1 ? series : series.startingAt(result.whole());
        for (int k = 1; k < next.logs.length; k++) {
            rule.accept(next, k);
        }
        return new Term(result, next);
    }

    private Term constant(double c) {
        return next(Split.of(c), (next, k) -> {});
    }

    /** {@return this + other} */
    public Term plus(Term other) {
        return next(value.plus(other.value), (next, k) -> next.add(k, series, other.series));
    }

    /** {@return this + c} */
    public Term plus(double c) {
        return plus(constant(c));
    }

    /** {@return this − other} */
    public Term minus(Term other) {
        return plus(other.times(-1));
    }

    /** {@return c − this} */
    public Term subtractedFrom(double c) {
        return times(-1).plus(c);
    }

    /** {@return this × other} */
    public Term times(Term other) {
        return next(value.times(other.value), (next, k) -> next.convolve(k, 0, j -> 1, series, other.series, null));
    }

    /** {@return this × c} */
    public Term times(double c) {
        return next(value.times(Split.of(c)), (next, k) -> next.set(k, c * series.signs[k], series.logs[k]));
    }

    /** {@return this / other} */
    public Term over(Term other) {
        return times(other.pow(-1));
    }

    /** {@return this to a power, which must be whole if this is negative} */
    public Term pow(double p) {
        if (p == 1) {
            return this;
        }
        if (p == Math.rint(p) && value.whole().re() < 0) {
            return times(-1).pow(p).times(p % 2 == 0 ? 1 : -1);
        }
        return next(
                value.log().times(Split.of(p)).exp(),
                (next, k) -> next.convolve(k, 1, j -> (p * j - (k - j)) / k, series, next, series));
    }

    /** {@return the exponential} */
    public Term exp() {
        return next(value.exp(), (next, k) -> next.convolve(k, 1, j -> (double) j / k, series, next, null));
    }

    /** {@return the natural logarithm} */
    public Term log() {
        Series reciprocal = series.logs.length == 1 ? series : pow(-1).series;
        return next(value.log(), (next, k) -> next.convolve(k, 1, j -> (double) j / k, series, reciprocal, null));
    }
}
