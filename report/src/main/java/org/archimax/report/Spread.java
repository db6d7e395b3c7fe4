package org.archimax.report;

import java.util.Arrays;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Matrices;

/**
 * The spread of a figure over bootstrap fits. With heavy tails a few fits dominate the standard error, and may make it
 * infinite, while the interval stays informative.
 *
 * @param lower the lower end of the 95% percentile interval
 * @param upper its upper end
 */
record Spread(double standardError, double lower, double upper) {
    private static final double TAIL = 0.025;

    static Spread of(double[] replicates) {
        double[] sorted = Arrays.stream(replicates).sorted().toArray();
        // Of B replicates, the k-th smallest has the expected level k / (B + 1).
        int k = Math.max(1, (int) Math.round(TAIL * (sorted.length + 1)));
        double error = Arrays.stream(sorted).allMatch(Double::isFinite)
                ? Math.sqrt(Matrices.covariance(new double[][] {sorted})[0][0])
                : Double.POSITIVE_INFINITY;
        return new Spread(error, sorted[k - 1], sorted[sorted.length - k]);
    }

    /** The spread of a positive multiple of the figure. */
    Spread times(double factor) {
        return new Spread(factor * standardError, factor * lower, factor * upper);
    }

    String interval() {
        return Decimal.rounded(lower, 4) + " to " + Decimal.rounded(upper, 4);
    }
}
