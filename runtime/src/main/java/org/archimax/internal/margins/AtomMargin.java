package org.archimax.internal.margins;

import java.util.Arrays;
import org.archimax.numerics.Vectors;

/**
 * A variable that equals its minimum with some probability, and otherwise follows a law that lies above that minimum.
 * Daily rain is 0 on dry days, for example, and gamma on the others.
 */
public record AtomMargin(MarginDistribution above, double minimum, double atom) implements MarginDistribution {
    @Override
    public double cdf(double x) {
        return x < minimum ? 0 : atom + (1 - atom) * above.cdf(x);
    }

    @Override
    public double survival(double x) {
        return x < minimum ? 1 : (1 - atom) * above.survival(x);
    }

    @Override
    public double below(double x) {
        return x <= minimum ? 0 : atom + (1 - atom) * above.below(x);
    }

    @Override
    public double mass(double x) {
        return x == minimum ? atom : (1 - atom) * above.mass(x);
    }

    @Override
    public boolean smoothBetween(double a, double b) {
        return a > minimum && above.smoothBetween(a, b);
    }

    @Override
    public double logDensity(double x) {
        return Math.log1p(-atom) + above.logDensity(x);
    }

    @Override
    public double quantile(double p) {
        return p <= atom ? minimum : aboveMinimum(above.quantile((p - atom) / (1 - atom)));
    }

    @Override
    public double upperQuantile(double q) {
        return q >= 1 - atom ? minimum : aboveMinimum(above.upperQuantile(q / (1 - atom)));
    }

    private double aboveMinimum(double x) {
        return Math.max(Math.nextUp(minimum), x);
    }

    @Override
    public void quantiles(double[] values, int n) {
        int[] rows = Vectors.where(n, i -> values[i] > atom);
        double[] levels =
                Vectors.of(rows.length, k -> Math.min(Math.nextDown(1.0), (values[rows[k]] - atom) / (1 - atom)));
        above.quantiles(levels, levels.length);
        Arrays.fill(values, 0, n, minimum);
        for (int k = 0; k < rows.length; k++) {
            values[rows[k]] = aboveMinimum(levels[k]);
        }
    }

    @Override
    public double mean() {
        return atom * minimum + (1 - atom) * above.mean();
    }

    @Override
    public double tailIndex(boolean upper) {
        return upper ? above.tailIndex(true) : 0;
    }
}
