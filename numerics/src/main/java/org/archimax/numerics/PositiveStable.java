package org.archimax.numerics;

import java.util.Arrays;
import java.util.random.RandomGenerator;

/**
 * The law with Laplace transform exp(−t^α) for 0 &lt; α ≤ 1, by Kanter's representation: α log S = log B(0) + log ζ(X)
 * − (1 − α) log E, for X uniform and E exponential. Here B(x) = sin(απx)^α sin((1 − α)πx)^(1 − α) / sin(πx) is
 * Zolotarev's function and ζ = B / B(0). Immutable.
 */
public final class PositiveStable {
    private static final int TERMS = 24;
    /** (Σ_{m ≥ 2} m^(−2k)) / k: the series of −log(sin(πx) / (πx)) once the factor 1 − x² is taken out. */
    private static final double[] SERIES = series();

    private final double beta;
    private final double small;
    private final double logOrigin;
    private final double[] coefficients = new double[TERMS];

    /** The law with this index. */
    public PositiveStable(double alpha) {
        this.beta = 1 - alpha;
        this.small = Math.min(alpha, beta);
        double logLarge = LogScale.log1p(-small);
        this.logOrigin = small == 0 ? 0 : small * Math.log(small) + (1 - small) * logLarge;
        for (int k = 1; k < TERMS; k++) {
            coefficients[k] = SERIES[k] * (-LogScale.expm1((2 * k + 1) * logLarge) - Math.pow(small, 2 * k + 1));
        }
    }

    private static double[] series() {
        double[] series = new double[TERMS];
        int last = 200;
        for (int k = 1; k < TERMS; k++) {
            double p = 2 * k;
            // Euler-Maclaurin for the terms from the last on.
            double sum = Math.pow(last, -p) * (last / (p - 1) + 0.5 + p / (12.0 * last))
                    - p * (p + 1) * (p + 2) / 720 * Math.pow(last, -p - 3);
            for (int m = Math.min(last - 1, k < 8 ? last : 30); m >= 2; m--) {
                sum += Math.pow(m, -p);
            }
            series[k] = sum / k;
        }
        return series;
    }

    /** Draws of α log S, which stays in range however small α is. */
    public void drawScaledLog(RandomGenerator random, double[] out, int n) {
        if (beta == 0) {
            Arrays.fill(out, 0, n, 0);
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            double[] x = scratch.doubles(n);
            Draws.uniform(random, x, n);
            logZeta(x, out, n);
            Draws.logExponential(random, x, n);
            Columns.combine(1, out, -beta, x, logOrigin, out, n);
        }
    }

    /** One draw of α log S. */
    public double drawScaledLog(RandomGenerator random) {
        return scaledLog(1 - Draws.uniform(random), random.nextExponential() + Double.MIN_NORMAL);
    }

    /** α log S for given 1 − X and E. A small 1 − X gives a large S, and a large E a small one. */
    public double scaledLog(double complement, double exponential) {
        double x = 1 - complement;
        double square = x * x;
        double gap = complement * (1 + x);
        double sum = 0;
        for (int k = TERMS - 1; k >= 0; k--) {
            sum = sum * square + coefficients[k];
        }
        double spread = small * (2 - small) * square;
        return logOrigin
                + sum
                + LogScale.log1p(spread / gap)
                + small * LogScale.log1p((1 - 2 * small) * square / (gap + spread))
                - beta * Math.log(exponential);
    }

    /**
     * log ζ(x) for x in (0, 1), as a sum of positive terms from the product formula of the sine. It keeps its relative
     * precision near 0, where tilting multiplies it by a large number, and needs no sine.
     */
    void logZeta(double[] x, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] square = scratch.doubles(n);
            double[] pole = scratch.doubles(n);
            double[] rest = scratch.doubles(n);
            ratios(small, x, square, pole, rest, n);
            Log.log1p(pole, pole, n);
            Log.log1p(rest, rest, n);
            Columns.polynomial(coefficients, TERMS, square, out, n);
            Columns.add(out, pole, out, n);
            Columns.combine(1, out, small, rest, 0, out, n);
        }
    }

    private static void ratios(double small, double[] x, double[] square, double[] pole, double[] rest, int n) {
        double wide = small * (2 - small);
        double narrow = 1 - 2 * small;
        for (int i = 0; i < n; i++) {
            double value = x[i];
            double s = value * value;
            double gap = (1 - value) * (1 + value);
            square[i] = s;
            pole[i] = wide * s / gap;
            rest[i] = narrow * s / (gap + wide * s);
        }
    }
}
