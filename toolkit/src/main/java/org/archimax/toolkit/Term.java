package org.archimax.toolkit;

import java.util.function.ObjIntConsumer;

/**
 * A value in the formula of a generator: t itself, or something computed from it. The toolkit evaluates the formula
 * with terms that carry derivatives, complex values and their own rounding errors. Write it plainly: differences such
 * as 1 − (1 + t)^−a keep their digits. Immutable.
 */
public final class Term {
    /** A factor exp(c t) is kept apart while |log c| is below this. */
    private static final double MAX_LOG_RATE = 50;

    final Split value;

    /**
     * Near t the term is exp(rate × h) times this series in h. Expanding that factor early would make 1 / (e^t − a)
     * cancel.
     */
    private final Series series;

    private final double rate;

    private Term(Split value, Series series, double rate) {
        this.value = value;
        this.series = series;
        this.rate = rate;
    }

    /** The argument t, with derivatives up to an order. */
    static Term argument(ScaledComplex t, int order, double noise) {
        Series series = new Series(order, noise).startingAt(t);
        if (order > 0) {
            series.set(1, 1, 0);
        }
        return new Term(new Split(0, t, Double.NEGATIVE_INFINITY), series, 0);
    }

    /** The term's own Taylor series. */
    Series expanded() {
        return seriesAt(0);
    }

    /** The series that goes with another rate. */
    private Series seriesAt(double other) {
        if (other == rate) {
            return series;
        }
        Series factor = series.startingAt(ScaledComplex.of(1));
        for (int k = 1; k < factor.logs.length; k++) {
            factor.set(k, factor.signs[k - 1] * (rate - other) / k, factor.logs[k - 1]);
        }
        return next(value, other, (next, k) -> next.convolve(k, 0, j -> 1, series, factor, null)).series;
    }

    /** A term with a value and a rate, whose further coefficients a rule sets in rising order. */
    private Term next(Split result, double nextRate, ObjIntConsumer<Series> rule) {
        Series next = series.logs.length == 1 ? series : series.startingAt(result.whole());
        for (int k = 1; k < next.logs.length; k++) {
            rule.accept(next, k);
        }
        return new Term(result, next, nextRate);
    }

    private Term constant(double c) {
        return next(Split.of(c), 0, (next, k) -> {});
    }

    /** {@return this + other} */
    public Term plus(Term other) {
        double larger = Math.max(rate, other.rate);
        Series first = seriesAt(larger);
        Series second = other.seriesAt(larger);
        return next(value.plus(other.value), larger, (next, k) -> next.add(k, first, second));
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
        return next(
                value.times(other.value),
                rate + other.rate,
                (next, k) -> next.convolve(k, 0, j -> 1, series, other.series, null));
    }

    /** {@return this × c} */
    public Term times(double c) {
        return next(value.times(Split.of(c)), rate, (next, k) -> next.set(k, c * series.signs[k], series.logs[k]));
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
                p * rate,
                (next, k) -> next.convolve(k, 1, j -> (p * j - (k - j)) / k, series, next, series));
    }

    /** {@return the exponential} */
    public Term exp() {
        Series own = expanded();
        if (own.logs.length > 2 && own.isLinear() && Math.abs(own.logs[1]) < MAX_LOG_RATE) {
            return next(value.exp(), own.signs[1] * Math.exp(own.logs[1]), (next, k) -> {});
        }
        return next(value.exp(), 0, (next, k) -> next.convolve(k, 1, j -> (double) j / k, own, next, null));
    }

    /** {@return the natural logarithm} */
    public Term log() {
        Series reciprocal = series.logs.length == 1 ? series : pow(-1).series;
        Term log =
                next(value.log(), 0, (next, k) -> next.convolve(k, 1, j -> (double) j / k, series, reciprocal, null));
        return rate == 0 ? log : log.plus(next(Split.of(0), 0, (next, k) -> next.set(k, k == 1 ? rate : 0, 0)));
    }
}
