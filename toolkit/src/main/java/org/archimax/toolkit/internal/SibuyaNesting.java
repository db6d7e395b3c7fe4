package org.archimax.toolkit.internal;

import org.archimax.numerics.ChainRuleTable;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Scratch;

/**
 * The derivatives of h(t) = −log(1 − (1 − z)^α) + constant for z = c e^−t: the nesting of Joe (c = 1) and of Frank.
 *
 * <p>Write h = t − log r(z) + constant with r(z) = (1 − (1 − z)^α) / z. Sibuya's law is infinitely divisible, so log r
 * has positive Taylor coefficients about z. They follow from those of r, which are log-convex and so cancel only
 * mildly. Coefficients are taken in steps of 1 − z and divided by s = (1 − z)^α, which keeps them in range.
 */
public final class SibuyaNesting implements ArrayDerivatives {
    private final double alpha;
    private final double logComplement;
    private final ChainRuleTable stirling = ChainRuleTable.stirling();

    /** The nesting with α = θ₀ / θ₁ and log(1 − c). */
    public SibuyaNesting(double alpha, double logComplement) {
        this.alpha = alpha;
        this.logComplement = logComplement;
    }

    @Override
    public void logDerivatives(int lowest, int highest, double[] logT, double[][] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] logOdds = scratch.doubles(n);
            double[] logRest = scratch.doubles(n);
            double[] odds = scratch.doubles(n);
            double[] s = scratch.doubles(n);
            double[] complement = scratch.doubles(n);
            PowerSeries.argument(logComplement, logT, logOdds, logRest, n);
            Columns.subtract(logOdds, logRest, logOdds, n);
            // Further out the coefficients have reached their limits for z = 0.
            Columns.atLeast(logOdds, -ArrayGenerator.RANGE, odds, n);
            Exp.exp(odds, odds, n);
            Columns.scale(alpha, logRest, s, n);
            Exp.expAndComplement(s, s, complement, n);

            double[] sibuya = scratch.doubles(11 * highest + 4);
            sibuya[1] = alpha;
            for (int m = 2; m < 11 * highest + 4; m++) {
                sibuya[m] = sibuya[m - 1] * ((m - 2) + (1 - alpha)) / m;
            }
            double[][] terms = scratch.columns(highest, n);
            double[] r = scratch.doubles(highest + 1);
            double[] log = scratch.doubles(highest + 1);
            for (int i = 0; i < n; i++) {
                coefficients(sibuya, odds[i], logOdds[i], logRest[i], complement[i], r, highest);
                double scale = 1 / (logOdds[i] < -ArrayGenerator.RANGE ? alpha * odds[i] : complement[i]);
                for (int m = 1; m <= highest; m++) {
                    double sum = 0;
                    for (int k = 1; k < m; k++) {
                        sum += log[k] * r[m - k];
                    }
                    log[m] = Math.max(0, (m * r[m] - s[i] * sum) * scale);
                    terms[m - 1][i] = log[m];
                }
            }
            double logFactorial = 0;
            for (int m = 1; m <= highest; m++) {
                double[] term = terms[m - 1];
                Log.log(term, term, n);
                Columns.combine(1, term, m, logOdds, logFactorial, term, n);
                Columns.combine(1, term, alpha, logRest, 0, term, n);
                logFactorial += Math.log(m);
            }
            stirling.apply(terms, lowest, highest, out, n);
            PowerSeries.addIdentity(lowest, out, n);
        }
    }

    /** Solves r_m + r_(m−1) / x = sibuya_m for x = z / (1 − z), in the direction in which errors do not grow. */
    private void coefficients(
            double[] sibuya, double x, double logX, double logRest, double complement, double[] r, int highest) {
        if (highest * logX > -4) {
            // r_1 = α − (1 − s) / (x s), which cancels as α nears 1 unless it is taken from one exponent.
            double z = 1 / (1 + 1 / x);
            double exponent = (alpha - 1) * logRest + LogScale.log1p((alpha - 1) * z);
            r[1] = alpha > 0.5 && exponent < 1
                    ? LogScale.expm1(exponent) * Math.exp(-logX - alpha * logRest)
                    : alpha - complement * Math.exp(-logX - alpha * logRest);
            double inverse = 1 / x;
            for (int m = 2; m <= highest; m++) {
                r[m] = sibuya[m] - r[m - 1] * inverse;
            }
            return;
        }
        double value = 0;
        for (int m = highest + 2 + (int) (-37 / logX); m > 1; m--) {
            value = x * (sibuya[m] - value);
            if (m <= highest + 1) {
                r[m - 1] = value;
            }
        }
    }
}
