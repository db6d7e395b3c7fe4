package org.archimax.internal.margins;

/** The law of X given X &gt; limit, as of claims that are recorded only above a deductible. */
public final class TruncatedMargin implements MarginDistribution {
    private final MarginDistribution whole;
    private final double limit;
    /** P(X ≤ limit) and P(X &gt; limit) under the whole law. */
    private final double lost;

    private final double kept;
    /** The smallest value that remains. */
    private final double first;

    public TruncatedMargin(MarginDistribution whole, double limit) {
        this.whole = whole;
        this.limit = limit;
        lost = whole.cdf(limit);
        kept = whole.survival(limit);
        first = whole.mass(Math.floor(limit) + 1) > 0 && whole.cdf(Math.nextDown(Math.floor(limit) + 1)) == lost
                ? Math.floor(limit) + 1
                : Math.nextUp(limit);
    }

    @Override
    public double cdf(double x) {
        return x <= limit ? 0 : lost < 0.5 ? Math.min(1, (whole.cdf(x) - lost) / kept) : 1 - survival(x);
    }

    @Override
    public double survival(double x) {
        return x <= limit ? 1 : Math.min(1, whole.survival(x) / kept);
    }

    @Override
    public double below(double x) {
        return Math.max(0, cdf(x) - mass(x));
    }

    @Override
    public double mass(double x) {
        return x <= limit ? 0 : whole.mass(x) / kept;
    }

    @Override
    public boolean smoothBetween(double a, double b) {
        return a >= limit && whole.smoothBetween(a, b);
    }

    @Override
    public double logDensity(double x) {
        return x <= limit ? Double.NEGATIVE_INFINITY : whole.logDensity(x) - Math.log(kept);
    }

    @Override
    public double quantile(double p) {
        return lost + p * kept < 0.5 ? Math.max(first, whole.quantile(lost + p * kept)) : upperQuantile(1 - p);
    }

    @Override
    public double upperQuantile(double q) {
        return Math.max(first, whole.upperQuantile(q * kept));
    }

    @Override
    public void quantiles(double[] values, int n) {
        for (int i = 0; i < n; i++) {
            values[i] = Math.min(Math.nextDown(1.0), lost + values[i] * kept);
        }
        whole.quantiles(values, n);
        for (int i = 0; i < n; i++) {
            values[i] = Math.max(first, values[i]);
        }
    }

    /** E max(X, limit) = limit × lost + kept × E[X | X &gt; limit]. */
    @Override
    public double mean() {
        return (new BoundedMargin(whole, limit, Double.POSITIVE_INFINITY).mean() - limit * lost) / kept;
    }

    @Override
    public double tailIndex(boolean upper) {
        return upper ? whole.tailIndex(true) : 0;
    }
}
