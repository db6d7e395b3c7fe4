package org.archimax.numerics;

import java.util.Arrays;
import java.util.random.RandomGenerator;

/**
 * Draws from the law proportional to v^k exp(−s v) dF(v), where F has the Laplace transform exp(−v₀ t^α). Such a
 * variable is a tilted stable one plus j jumps that together carry the k factors v. The jumps add up to a gamma
 * variable of shape k − j α. Immutable.
 */
public final class StablePosterior {
    private final double alpha;
    private final PositiveStable stable;
    private final TiltedStable tilted;
    private final ChainRuleTable table;

    /** The sampler for an index 0 &lt; α ≤ 1. */
    public StablePosterior(double alpha) {
        this.alpha = alpha;
        stable = new PositiveStable(alpha);
        tilted = new TiltedStable(alpha);
        table = ChainRuleTable.power(alpha);
    }

    /**
     * Draws log V for each log v₀, k and log s, which is finite unless k is 0. The output may be none of the inputs.
     */
    public void drawLog(RandomGenerator random, double[] logParent, int[] order, double[] logS, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] logRate = scratch.doubles(n);
            double[] weights = scratch.doubles(Arrays.stream(order, 0, n).max().orElse(0));
            Columns.combine(1, logParent, alpha, logS, 0, logRate, n);
            tilted.drawLog(random, logRate, out, n);
            double[] row = {};
            for (int i = 0; i < n; i++) {
                int k = order[i];
                if (k > 0) {
                    row = row.length == k ? row : table.row(k);
                    for (int j = 1; j <= k; j++) {
                        weights[j - 1] = row[j - 1] + j * logRate[i];
                    }
                    out[i] = LogScale.add(
                            out[i], Draws.logGamma(random, k - alpha * (1 + Draws.choose(random, weights, k))));
                }
            }
            for (int i = 0; i < n; i++) {
                // With s = 0 nothing has been observed, and the law is F itself.
                out[i] = logS[i] > Double.NEGATIVE_INFINITY
                        ? out[i] - logS[i]
                        : (logParent[i] + stable.drawScaledLog(random)) / alpha;
            }
        }
    }
}
