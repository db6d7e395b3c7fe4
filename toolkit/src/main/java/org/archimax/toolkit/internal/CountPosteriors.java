package org.archimax.toolkit.internal;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.archimax.api.Frailty;
import org.archimax.numerics.ChainRuleTable;
import org.archimax.numerics.Draws;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Sibuya;
import org.archimax.numerics.SibuyaSum;

/**
 * Draws whole-number frailties from the law proportional to v^k exp(−s v) dF(v). The power v^k is a positive sum of
 * falling factorials of order m, and each of those turns the law into m plus a negative binomial variable.
 */
public final class CountPosteriors {
    private static final ChainRuleTable STIRLING = ChainRuleTable.stirling();

    /** The −log(1 − z) that stands for z = 1. No frailty is so large that it could tell. */
    private static final double UNTILTED = 1e6;

    private CountPosteriors() {}

    /** log z and log(1 − z) for z = c exp(−s), the factor by which each further unit is less likely. */
    private record Tilt(double logZ, double logRest) {
        static Tilt of(double logComplement, double logS) {
            double logZ = LogScale.log1mExp(logComplement) - Math.exp(logS);
            boolean tiny = Math.max(logComplement, logS) < LogScale.NEGLIGIBLE;
            return new Tilt(
                    logZ, Math.max(-UNTILTED, tiny ? LogScale.add(logComplement, logS) : LogScale.log1mExp(logZ)));
        }

        double logOdds() {
            return logZ - logRest;
        }

        /** The log of m plus a negative binomial variable of some size. */
        double logShiftedCount(RandomGenerator random, int m, double size) {
            double logMean = Draws.logGamma(random, size) + logOdds();
            return logMean > Sibuya.LOG_WHOLE ? logMean : Math.log(m + Draws.poisson(random, Math.exp(logMean)));
        }
    }

    /** For the logarithmic law of Frank's root. */
    public static Frailty.Posterior logarithmic(double theta) {
        return (random, logParent, order, logS, out, n) -> {
            for (int i = 0; i < n; i++) {
                Tilt tilt = Tilt.of(-theta, logS[i]);
                if (order[i] == 0) {
                    out[i] = Sibuya.logLogarithmic(-tilt.logRest, Draws.uniform(random), Draws.uniform(random));
                    continue;
                }
                double[] weights = STIRLING.row(order[i]).clone();
                double logTerm = 0;
                for (int m = 2; m <= weights.length; m++) {
                    logTerm += Math.log(m - 1) + tilt.logOdds();
                    weights[m - 1] += logTerm;
                }
                int m = 1 + Draws.choose(random, weights, weights.length);
                out[i] = tilt.logShiftedCount(random, m, m);
            }
        };
    }

    /** For V₀ plus a negative binomial variable of size V₀, whose ratio has the complement given as a logarithm. */
    public static Frailty.Posterior geometricSum(double logComplement) {
        return (random, logParent, order, logS, out, n) -> {
            for (int i = 0; i < n; i++) {
                Tilt tilt = Tilt.of(logComplement, logS[i]);
                double time = Math.exp(logParent[i]);
                double parent = Step.same(time, Math.rint(time)) ? Math.rint(time) : time;
                // Each factor v = V₀ + N either leaves the order m of N's falling factorial as it is, or raises it.
                double[] weights = new double[order[i] + 1];
                for (int k = 1; k <= order[i]; k++) {
                    weights[k] = Double.NEGATIVE_INFINITY;
                    for (int m = k; m >= 0; m--) {
                        weights[m] = LogScale.add(
                                weights[m] + Math.log(parent + m),
                                m == 0
                                        ? Double.NEGATIVE_INFINITY
                                        : weights[m - 1] + Math.log(parent + m - 1) + tilt.logOdds());
                    }
                }
                int m = Draws.choose(random, weights, weights.length);
                out[i] = LogScale.add(Math.log(parent), tilt.logShiftedCount(random, m, parent + m));
            }
        };
    }

    /**
     * For the sum of V₀ Sibuya variables with index α, tilted by c^v. The m marked units fall on j of the terms, and
     * the other terms are only tilted.
     */
    public static Frailty.Posterior sibuyaSum(double alpha, double logComplement) {
        ChainRuleTable jumps = ChainRuleTable.power(alpha);
        SibuyaSum others = new SibuyaSum(alpha);
        return (random, logParent, order, logS, out, n) -> {
            double[] logOthers = new double[n];
            for (int i = 0; i < n; i++) {
                Tilt tilt = Tilt.of(logComplement, logS[i]);
                int[] marks =
                        order[i] == 0 ? new int[2] : chooseMarks(random, jumps, alpha, order[i], logParent[i], tilt);
                out[i] = order[i] == 0
                        ? Double.NEGATIVE_INFINITY
                        : tilt.logShiftedCount(random, marks[0], marks[0] - alpha * marks[1]);
                logOthers[i] = logLess(logParent[i], marks[1]);
            }

            // Consecutive rows with the same tilt are drawn together.
            for (int from = 0, to; from < n; from = to) {
                for (to = from + 1; to < n && logS[to] == logS[from]; ) {
                    to++;
                }
                double[] sums = new double[to - from];
                double theta = Math.max(1e-300, -Tilt.of(logComplement, logS[from]).logRest);
                others.drawLog(random, theta, Arrays.copyOfRange(logOthers, from, to), sums, sums.length);
                for (int i = from; i < to; i++) {
                    out[i] = logOthers[i] == Double.NEGATIVE_INFINITY ? out[i] : LogScale.add(out[i], sums[i - from]);
                }
            }
        };
    }

    /** The log of a whole number less another, or −∞ if nothing is left. */
    private static double logLess(double logCount, int less) {
        return less == 0 || logCount > Sibuya.LOG_WHOLE
                ? logCount
                : Math.log(Math.max(0, Math.rint(Math.exp(logCount)) - less));
    }

    /** Draws m and j. */
    private static int[] chooseMarks(
            RandomGenerator random, ChainRuleTable jumps, double alpha, int k, double logParent, Tilt tilt) {
        double logPerTerm = alpha * tilt.logRest
                - (tilt.logZ < LogScale.NEGLIGIBLE
                        ? Math.log(alpha) + tilt.logZ
                        : LogScale.log1mExp(alpha * tilt.logRest));
        double[] byTerms = new double[k + 1];
        for (int j = 1; j <= k && k > 1; j++) {
            byTerms[j] = byTerms[j - 1] + logLess(logParent, j - 1) + logPerTerm;
        }
        double[] weights = new double[k * (k + 1) / 2];
        double[] stirling = STIRLING.row(k);
        for (int m = 1, at = 0; m <= k; m++) {
            double[] row = jumps.row(m);
            for (int j = 1; j <= m; j++) {
                weights[at++] = stirling[m - 1] + m * tilt.logOdds() + row[j - 1] + byTerms[j];
            }
        }
        int chosen = Draws.choose(random, weights, weights.length);
        int m = 1;
        for (; chosen >= m; m++) {
            chosen -= m;
        }
        return new int[] {m, chosen + 1};
    }
}
