package org.archimax.numerics;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;

/**
 * One polynomial with non-negative coefficients for each of n rows, held as columns of logarithms. The k-th coefficient
 * weighs the k-th derivative of some outer function, so the chain rule is a linear map on it. A result lasts as long as
 * the scope that is passed in.
 */
public final class LogPolynomial {
    private final int lowest;
    private final double[][] terms;
    private final int n;

    /** The polynomial whose coefficient of degree {@code lowest + k} is {@code terms[k]}. */
    public LogPolynomial(int lowest, double[][] terms, int n) {
        this.lowest = lowest;
        this.terms = terms;
        this.n = n;
    }

    /** A single term. */
    public static LogPolynomial monomial(int degree, double[] logCoefficient, int n) {
        return new LogPolynomial(degree, new double[][] {logCoefficient}, n);
    }

    /** The lowest degree. */
    public int lowest() {
        return lowest;
    }

    /** The highest degree. */
    public int highest() {
        return lowest + terms.length - 1;
    }

    /** The columns from the lowest degree up. */
    public double[][] terms() {
        return terms;
    }

    /**
     * The product of one or more factors, without the terms above a degree. The lowest term must not lie above that
     * degree.
     */
    public static LogPolynomial product(List<LogPolynomial> factors, int maxDegree, Scratch scratch) {
        if (factors.size() == 1) {
            return factors.get(0);
        }
        int half = factors.size() / 2;
        return product(factors.subList(0, half), maxDegree, scratch)
                .times(product(factors.subList(half, factors.size()), maxDegree, scratch), maxDegree, scratch);
    }

    private LogPolynomial times(LogPolynomial other, int maxDegree, Scratch scratch) {
        int low = lowest + other.lowest;
        double[][] out = scratch.columns(Math.min(highest() + other.highest(), maxDegree) - low + 1, n);
        ScaledSums.convolve(terms, other.terms, 0, out, n);
        return new LogPolynomial(low, out, n);
    }

    /** The weights of the derivatives of g, given those of t ↦ g(t^α). The lowest degree must be at least 1. */
    public LogPolynomial throughPower(double alpha, ChainRuleTable table, double[] logT, Scratch scratch) {
        if (alpha == 1) {
            return this;
        }
        int highest = highest();
        double[][] out = scratch.columns(highest, n);
        try (Scratch inner = Scratch.open()) {
            double[][] scaled = inner.columns(terms.length, n);
            double[][] rows = new double[terms.length][];
            for (int j = 0; j < terms.length; j++) {
                Columns.combine(1, terms[j], -(lowest + j), logT, 0, scaled[j], n);
                rows[j] = table.row(lowest + j);
            }
            IntUnaryOperator from = index -> Math.max(0, index + 1 - lowest);
            double[][] weights = new double[highest][];
            for (int index = 0; index < highest; index++) {
                int first = from.applyAsInt(index);
                weights[index] = new double[terms.length - first];
                for (int j = first; j < terms.length; j++) {
                    weights[index][j - first] = rows[j][index];
                }
            }
            ScaledSums.transform(weights, from, scaled, out, n);
            for (int k = 1; k <= highest; k++) {
                Columns.combine(1, out[k - 1], alpha * k, logT, 0, out[k - 1], n);
            }
        }
        return new LogPolynomial(1, out, n);
    }

    /**
     * The weights of the derivatives of g, given those of g ∘ h and the columns log |h⁽ʲ⁾| for j = 1, …, highest, which
     * are overwritten. The lowest degree must be at least 1.
     *
     * <p>By Faà di Bruno's formula, weight k is ⟨P, H^k⟩ / k! for P_m = m! p_m and H_j = |h⁽ʲ⁾| / j!. Baby steps H, …,
     * H^B and giant steps by H^B bring the cost from the cube of the degree to its power 2.5.
     */
    public LogPolynomial through(double[][] logDerivatives, Scratch scratch) {
        int highest = highest();
        double[][] out = scratch.columns(highest, n);
        try (Scratch inner = Scratch.open()) {
            double[] logFactorial = inner.filled(0, highest + 1);
            double[][] p = new double[highest + 1][];
            for (int m = 1; m <= highest; m++) {
                logFactorial[m] = logFactorial[m - 1] + Math.log(m);
                Columns.affine(1, logDerivatives[m - 1], -logFactorial[m], logDerivatives[m - 1], n);
                p[m] = inner.filled(Double.NEGATIVE_INFINITY, n);
                if (m >= lowest) {
                    Columns.affine(1, terms[m - lowest], logFactorial[m], p[m], n);
                }
            }
            int steps = Math.max(1, (int) Math.sqrt(highest / 3.0));
            LogPolynomial[] powers = new LogPolynomial[steps];
            powers[0] = new LogPolynomial(1, logDerivatives, n);
            for (int b = 1; b < steps; b++) {
                powers[b] = powers[b - 1].times(powers[0], highest, inner);
            }
            int low = lowest;
            for (int done = 0; done < highest; done += steps) {
                int top = highest - done;
                for (int b = 1; b <= Math.min(steps, top); b++) {
                    powers[b - 1].correlate(p, low, top, out[done + b - 1]);
                    Columns.affine(1, out[done + b - 1], -logFactorial[done + b], out[done + b - 1], n);
                }
                if (top > steps) {
                    try (Scratch loan = Scratch.open()) {
                        double[][] next = loan.columns(top - steps, n);
                        int length = top - steps;
                        ScaledSums.convolve(
                                ScaledSums.reversed(powers[steps - 1].terms, 0, length),
                                Arrays.copyOfRange(p, steps + 1, top + 1),
                                length - 1,
                                next,
                                n);
                        for (int m = 1; m <= length; m++) {
                            System.arraycopy(next[m - 1], 0, p[m], 0, n);
                        }
                    }
                }
                low = 1;
            }
        }
        return new LogPolynomial(1, out, n);
    }

    /** out = Σ_j this_j p_j, where p is zero outside [low, top]. */
    private void correlate(double[][] p, int low, int top, double[] out) {
        int first = Math.max(low, lowest);
        LogSum.products(p, first, terms, first - lowest, 1, top - first + 1, out, n);
    }

    /** For each row, the single term of the degree given, with coefficient 1. */
    public static LogPolynomial powers(int[] degrees, int n, Scratch scratch) {
        int low = Arrays.stream(degrees, 0, n).min().orElseThrow();
        double[][] terms = scratch.columns(Arrays.stream(degrees, 0, n).max().orElseThrow() - low + 1, n);
        for (int k = 0; k < terms.length; k++) {
            for (int i = 0; i < n; i++) {
                terms[k][i] = degrees[i] == low + k ? 0 : Double.NEGATIVE_INFINITY;
            }
        }
        return new LogPolynomial(low, terms, n);
    }

    /** Applies a chain rule to the terms of degree 1 and above, and keeps the constant term as it is. */
    public LogPolynomial mapDerivatives(UnaryOperator<LogPolynomial> chainRule) {
        if (lowest > 0) {
            return chainRule.apply(this);
        }
        if (terms.length == 1) {
            return this;
        }
        double[][] mapped = chainRule.apply(new LogPolynomial(1, Arrays.copyOfRange(terms, 1, terms.length), n)).terms;
        double[][] all = new double[mapped.length + 1][];
        all[0] = terms[0];
        System.arraycopy(mapped, 0, all, 1, mapped.length);
        return new LogPolynomial(0, all, n);
    }
}
