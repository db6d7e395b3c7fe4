package org.archimax.numerics;

import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;

/**
 * A triangular table of the non-negative coefficients that repeated differentiation gives, held as logarithms. They
 * follow T(1, 1) = step and T(n + 1, k) = stay(n, k) T(n, k) + step T(n, k − 1). Rows are computed when asked for, and
 * kept. Thread-safe.
 */
public final class ChainRuleTable {
    private final DoubleBinaryOperator stay;
    private final double logStep;
    private final ConcurrentSkipListMap<Integer, double[]> rows = new ConcurrentSkipListMap<>();

    private ChainRuleTable(DoubleBinaryOperator stay, double step) {
        this.stay = stay;
        this.logStep = Math.log(step);
        rows.put(1, new double[] {logStep});
    }

    /** The a(n, k) in (−d/dt)^n g(t^α) = Σ_k a(n, k) t^(αk − n) |g⁽ᵏ⁾(t^α)|, for 0 &lt; α ≤ 1. */
    public static ChainRuleTable power(double alpha) {
        return new ChainRuleTable((n, k) -> (n - k) + k * (1 - alpha), alpha);
    }

    /** The Stirling numbers of the second kind, the S(n, k) in (z d/dz)^n = Σ_k S(n, k) z^k (d/dz)^k. */
    public static ChainRuleTable stirling() {
        return new ChainRuleTable((n, k) -> k, 1);
    }

    /**
     * The c(n, k) a^k in (−d/dt)^n g(a log t) = t^−n Σ_k c(n, k) a^k |g⁽ᵏ⁾|, with Stirling numbers c of the first kind.
     */
    public static ChainRuleTable logarithm(double a) {
        return new ChainRuleTable((n, k) -> n, a);
    }

    /** log T(n, k) at index k − 1. The caller must not change it. */
    public double[] row(int n) {
        double[] row = Objects.requireNonNull(rows.floorEntry(n)).getValue();
        if (row.length < n) {
            while (row.length < n) {
                row = next(row);
            }
            rows.put(n, row);
        }
        return row;
    }

    private double[] next(double[] row) {
        int n = row.length;
        double[] next = new double[n + 1];
        for (int k = 1; k <= n; k++) {
            double kept = Math.log(stay.applyAsDouble(n, k)) + row[k - 1];
            next[k - 1] = k == 1 ? kept : LogScale.add(kept, logStep + row[k - 2]);
        }
        next[n] = logStep + row[n - 1];
        return next;
    }

    /** out[m − lowest] = log Σ_k T(m, k) exp(terms[k − 1]) for m = lowest, …, highest. */
    public void apply(double[][] terms, int lowest, int highest, double[][] out, int n) {
        ScaledSums.transform(
                IntStream.rangeClosed(lowest, highest).mapToObj(this::row).toArray(double[][]::new),
                any -> 0,
                Arrays.copyOf(terms, Math.max(0, highest)),
                Arrays.copyOf(out, Math.max(0, highest - lowest + 1)),
                n);
    }

    /** The same for terms of the form logWeights[k − 1] + k log x, which is much quicker. */
    public void applyToPowers(double[] logWeights, double[] logX, int lowest, int highest, double[][] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            PowerSum sum = new PowerSum(logX, n, scratch);
            double[] coefficients = scratch.doubles(highest);
            for (int m = lowest; m <= highest; m++) {
                Columns.add(row(m), logWeights, coefficients, m);
                sum.log(coefficients, m, out[m - lowest]);
            }
        }
    }
}
