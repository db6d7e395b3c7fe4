package org.archimax.internal.risk;

import java.io.Serializable;
import org.archimax.result.Estimate;

/**
 * The moments of a sum's parts over the rows beyond, at and near its value at risk, and the Euler contributions that
 * follow from them.
 */
record TailMoments(Quantile quantile, PartMoments beyond, PartMoments at, PartMoments near) implements Serializable {
    void merge(TailMoments other) {
        beyond.merge(other.beyond);
        at.merge(other.at);
        near.merge(other.near);
    }

    /** The weighted sum of squares of s in the rows near the value at risk. */
    private double spread() {
        return near.wxs[near.excess] - near.wx[near.excess] * near.mean(near.excess);
    }

    /** The slope of the regression of a part on the sum in those rows. */
    private double slope(int part) {
        return spread() > 0 ? (near.wxs[part] - near.wx[part] * near.mean(near.excess)) / spread() : 0;
    }

    /**
     * E[X | S = VaR] by local linear regression. A regression is linear in X, so the contributions of the variables add
     * up to the value at risk exactly. The error is that of the intercept together with that of the value at risk.
     */
    Estimate atQuantile(int part) {
        double slope = slope(part);
        double offCentre = near.mean(near.excess);
        double intercept = near.mean(part) - slope * offCentre;
        double leverage = 1 + (spread() > 0 ? near.weight() * offCentre * offCentre / spread() : 0);
        double error = Math.sqrt(near.squaredResiduals(part, intercept, slope) * leverage) / near.weight();
        return new Estimate(
                intercept,
                isResolved() ? Math.hypot(error, slope * quantile.standardError()) : Double.POSITIVE_INFINITY);
    }

    /**
     * The mean of a part over the tail. Rows at the quantile itself count as much as is needed to fill the tail's share
     * (Acerbi and Tasche 2002). The error comes from each row's influence, w (X − E[X | S = VaR]) 1{S &gt; VaR}, which
     * allows for the error of the quantile.
     */
    Estimate overTail(int part, long rows) {
        double tail = quantile.tail();
        double mean = (beyond.wx[part] + (tail - beyond.weight()) * at.mean(part)) / tail;
        double centre = atQuantile(part).value();
        double influence = beyond.wx[part] - centre * beyond.weight();
        double variance = Math.max(0, beyond.squaredResiduals(part, centre, 0) - influence * influence / rows);
        // Rows at an atom of the sum differ in their parts.
        double filled = (tail - beyond.weight()) / at.weight();
        variance += filled * filled * at.squaredResiduals(part, at.mean(part), 0);
        return new Estimate(mean, isResolved() ? Math.sqrt(variance) / tail : Double.POSITIVE_INFINITY);
    }

    /**
     * Whether a part has the same value in every row of the tail, so that its variance there says nothing of its error.
     */
    boolean isConstantInTail(int part) {
        return beyond.weight() == 0 ? at.isConstant(part) : beyond.isConstant(part);
    }

    double effectiveTailRows() {
        return quantile.tail() * quantile.tail() / quantile.variance();
    }

    private boolean isResolved() {
        return Double.isFinite(quantile.standardError());
    }
}
