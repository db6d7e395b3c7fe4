package org.archimax.numerics;

import java.util.random.RandomGenerator;
import org.apache.commons.numbers.gamma.LogGamma;

/**
 * Sums of independent Sibuya variables, tilted by c^k, in a time that is bounded whatever their number (Hofert 2011 has
 * the law). A short sum is drawn term by term. In a long one only the few largest terms are, and all the others
 * together are a shifted gamma variable with their first three moments. A very long sum takes its stable limit.
 * Immutable.
 */
public final class SibuyaSum {
    /** How far these shortcuts can move the Laplace transform of a sum, and so any probability of the copula. */
    public static final double ERROR_BOUND = 1e-6;

    /** The stable limit of v terms is off by at most 0.28 / v, which is 1e-7 from here on. */
    private static final double LOG_LIMIT_TERMS = Math.log(2.8e6);

    /** The longest sum that is quicker term by term. */
    private static final int FEW = 40;

    /**
     * The mean number m of terms that are drawn singly. With the probability e^−m none is, and only then does the shape
     * of the rest matter.
     */
    private static final double LARGE_TERMS = 18;

    /** Below this, the bound between small and large terms is 1, where the small ones need no approximation. */
    private static final double LOG_SMALLEST_BOUND = Math.log(12);

    /** The largest change of the tilt up to the bound, and the number of terms of its series that are then enough. */
    private static final double MAX_TILT = 0.1;

    private static final int TILT_TERMS = 10;

    /** A term that the tilt would keep with a probability of exp(−NEVER_KEPT) is never kept. */
    private static final double NEVER_KEPT = 40;

    /**
     * A whole sum is a shifted gamma variable if its mean is at least this, and its fourth cumulant over the mean's
     * fourth power is about this at most.
     */
    private static final double LOG_SMALLEST_MEAN = Math.log(1000);

    private static final double LOG_LARGEST_MISFIT = Math.log(2e-7);

    private final double alpha;
    private final Sibuya sibuya;
    private final PositiveStable stable;
    private final TiltedStable tilted;
    private final double logGamma;

    /** The sums for the index α in (0, 1]. */
    public SibuyaSum(double alpha) {
        this.alpha = alpha;
        sibuya = new Sibuya(alpha);
        stable = new PositiveStable(alpha);
        tilted = new TiltedStable(alpha);
        logGamma = alpha < 1 ? LogGamma.value(1 - alpha) : 0;
    }

    /**
     * Draws the log of a sum for each log of a number of terms, where c = 1 − e^−θ. An infinite θ means no tilt. The
     * output may not be the input.
     */
    public void drawLog(RandomGenerator random, double theta, double[] logTerms, double[] out, int n) {
        if (alpha == 1) {
            System.arraycopy(logTerms, 0, out, 0, n);
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            double[] sums = scratch.doubles(n);
            double[] huge = scratch.doubles(n);
            int[] rows = scratch.ints(n);
            Summer summer = new Summer(random, theta, new DrawBuffer(Draws::uniform, random, 2L * n, scratch));
            Exp.exp(logTerms, sums, n);
            int count = 0;
            for (int i = 0; i < n; i++) {
                if (logTerms[i] > LOG_LIMIT_TERMS) {
                    huge[count] = logTerms[i];
                    rows[count++] = i;
                } else {
                    summer.sum(Math.rint(sums[i]), logTerms[i]);
                    boolean inRange = summer.logHuge == Double.NEGATIVE_INFINITY;
                    out[i] = inRange ? 0 : LogScale.add(summer.logHuge, Math.log(summer.moderate));
                    sums[i] = inRange ? summer.moderate : 1;
                }
            }
            Log.log(sums, sums, n);
            Columns.add(out, sums, out, n);
            drawLimit(random, theta, huge, sums, count);
            for (int k = 0; k < count; k++) {
                // A child of this sum needs a whole number of terms.
                out[rows[k]] =
                        sums[k] < Sibuya.LOG_WHOLE ? Math.log(Math.max(1, Math.rint(Math.exp(sums[k])))) : sums[k];
            }
        }
    }

    /** A stable variable; or with a tilt, e^θ − 1 times a tilted stable one for the time v / (e^(αθ) − 1). */
    private void drawLimit(RandomGenerator random, double theta, double[] logTerms, double[] out, int n) {
        if (Double.isInfinite(theta)) {
            stable.drawScaledLog(random, out, n);
            Columns.combine(1 / alpha, out, 1 / alpha, logTerms, 0, out, n);
        } else {
            Columns.affine(1, logTerms, -alpha * theta - LogScale.log1mExp(-alpha * theta), logTerms, n);
            tilted.drawLog(random, logTerms, out, n);
            Columns.affine(1, out, theta + LogScale.log1mExp(-theta), out, n);
        }
    }

    /**
     * Draws one sum after another for one tilt. A sum is held as its part within the range of a double, and the log of
     * the rest.
     */
    private final class Summer {
        private final RandomGenerator random;
        private final DrawBuffer uniform;
        private final double theta;
        /** −log c, and its logarithm. */
        private final double tilt;

        private final double logTilt;
        /** The total mass of the tilted terms, 1 − e^(−αθ). */
        private final double mass;

        /** The untilted probability of the terms that are too large ever to be kept, and so are not proposed. */
        private final double unreachable;

        double moderate;
        double logHuge;

        Summer(RandomGenerator random, double theta, DrawBuffer uniform) {
            this.random = random;
            this.theta = theta;
            this.uniform = uniform;
            tilt = 0 - LogScale.log1mExp(-theta);
            logTilt = theta > Sibuya.LOG_WHOLE ? -theta : Math.log(tilt);
            mass = -LogScale.expm1(-alpha * theta);
            unreachable = Double.isInfinite(theta)
                    ? 0
                    : Math.exp(sibuya.logSurvival(LogScale.add(Math.log(NEVER_KEPT) - logTilt, 1)));
        }

        void sum(double terms, double logTerms) {
            moderate = 0;
            logHuge = Double.NEGATIVE_INFINITY;
            if (terms > FEW && addAllAsGamma(terms, logTerms)) {
                return;
            }
            if (alpha * theta < 1) {
                addByLogarithmic(terms);
            } else if (terms <= FEW) {
                addBeyond(terms, 0, 1);
            } else {
                addSplit(terms, logTerms);
            }
        }

        /**
         * Adds terms that exceed a bound, whose untilted probability is given. A proposal is kept with the probability
         * c^(x − bound − 1).
         */
        private void addBeyond(double terms, double bound, double share) {
            for (double left = terms; left > 0; ) {
                double p = unreachable + (share - unreachable) * uniform.next();
                double x = sibuya.at(p);
                if (x < 1e300) {
                    double cost = (x - bound - 1) * tilt;
                    double u = tilt == 0 ? 0 : uniform.next();
                    if (u < 1 - cost || (u * (1 + cost) < 1 && u < Math.exp(-cost))) {
                        moderate += x;
                        left--;
                    }
                } else if (Math.log(-Math.log(uniform.next())) >= sibuya.logAt(p) + logTilt) {
                    logHuge = LogScale.add(logHuge, sibuya.logAt(p));
                    left--;
                }
            }
        }

        /**
         * Under a strong tilt, a logarithmic proposal x is kept with the probability Π_{k &lt; x} (1 − α / k), which is
         * at least 63% on average.
         */
        private void addByLogarithmic(double terms) {
            for (double left = terms; left > 0; ) {
                double logX = Sibuya.logLogarithmic(theta, uniform.next(), uniform.next());
                double x = Math.rint(Math.exp(logX));
                if (logX == 0
                        || Math.log(uniform.next())
                                <= sibuya.logSurvival(logX > Sibuya.LOG_WHOLE ? logX : Math.log(x - 1))) {
                    moderate += x < 1e300 ? x : 0;
                    logHuge = x < 1e300 ? logHuge : LogScale.add(logHuge, logX);
                    left--;
                }
            }
        }

        /** Where the tilt leaves enough comparable terms to make the whole sum nearly normal, adds it at once. */
        private boolean addAllAsGamma(double terms, double logTerms) {
            if (logTerms - alpha * theta < 3) {
                return false;
            }
            // The factorial moments of one term, in units of e^θ.
            double unit = Math.exp(-theta);
            double c = -LogScale.expm1(-theta);
            double first = c * alpha * Math.exp(-alpha * theta) / mass;
            double[] cumulants =
                    cumulants(first, first * c * (1 - alpha), first * c * c * (1 - alpha) * (2 - alpha), unit);
            double logMean = logTerms + Math.log(first);
            boolean close = logMean + theta > LOG_SMALLEST_MEAN
                    && cumulants[2] > 0
                    && logTerms + Math.log(cumulants[2] * cumulants[2] / cumulants[1]) - 4 * logMean
                            < LOG_LARGEST_MISFIT;
            if (close) {
                addGamma(terms, cumulants, theta);
            }
            return close;
        }

        private void addSplit(double terms, double logTerms) {
            double logBound =
                    Math.min((logTerms - Math.log(LARGE_TERMS) - logGamma) / alpha, Math.log(MAX_TILT) + theta);
            logBound = logBound < LOG_SMALLEST_BOUND
                    ? 0
                    : logBound > Sibuya.LOG_WHOLE ? logBound : Math.log(Math.floor(Math.exp(logBound)));
            double bound = logBound == 0 ? 1 : Math.rint(Math.exp(Math.min(logBound, 690)));
            double share = logBound == 0 ? 1 - alpha : Math.exp(sibuya.logSurvival(logBound));
            double[] small = logBound == 0
                    ? new double[] {-LogScale.expm1(-theta) * alpha}
                    : smallMoments(bound, Math.exp(logBound - theta), share);
            double gap = -1 / Math.log(small[0] / mass);
            double large = 0;
            for (double at = Math.floor(gap * random.nextExponential());
                    at < terms;
                    at += 1 + Math.floor(gap * random.nextExponential())) {
                large++;
            }
            if (logBound == 0) {
                moderate = terms - large;
            } else if (large < terms) {
                addGamma(
                        terms - large,
                        cumulants(small[1] / small[0], small[2] / small[0], small[3] / small[0], 1 / bound),
                        logBound);
            }
            addBeyond(large, bound, share);
        }

        /**
         * The tilted mass of the terms up to a bound K, and their first three factorial moments in units of K.
         * Untilted, the r-th is α / (r − α) P(X &gt; K) times the falling power of K.
         */
        private double[] smallMoments(double bound, double tiltAtBound, double share) {
            double[] untilted = new double[TILT_TERMS + 4];
            int terms = tiltAtBound < 1e-17 ? 1 : TILT_TERMS;
            untilted[0] = 1 - share;
            double falling = share * alpha;
            for (int r = 1; r < terms + 3; r++) {
                falling *= 1 - (r - 1) / bound;
                untilted[r] = falling / (r - alpha);
            }
            double[] moments = new double[4];
            double weight = 1;
            for (int i = 0; i < terms; weight *= -tiltAtBound / ++i) {
                for (int r = 0; r < 4; r++) {
                    moments[r] += weight * untilted[r + i];
                }
            }
            double c = 1 - tiltAtBound / bound;
            return new double[] {moments[0], c * moments[1], c * c * moments[2], c * c * c * moments[3]};
        }

        /** Adds a number of terms with these cumulants, which are in a unit whose logarithm is given. */
        private void addGamma(double terms, double[] cumulants, double logUnit) {
            double scale = cumulants[2] / (2 * cumulants[1]);
            double shape = terms * cumulants[1] / (scale * scale);
            double gamma = shape >= 1 ? Draws.gamma(random, shape) : Math.exp(Draws.logGamma(random, shape));
            double sum = Math.max(0, terms * cumulants[0] + scale * (gamma - shape));
            if (logUnit < 600) {
                moderate = Math.max(terms, Math.rint(sum * Math.exp(logUnit)));
            } else {
                logHuge = logUnit + Math.log(sum);
            }
        }
    }

    /** The first three cumulants from factorial moments, all in one unit, in which the number 1 has the size given. */
    private static double[] cumulants(double first, double secondFactorial, double thirdFactorial, double one) {
        double second = secondFactorial + one * first;
        double third = thirdFactorial + one * (3 * secondFactorial + one * first);
        return new double[] {first, second - first * first, third - first * (3 * second - 2 * first * first)};
    }
}
