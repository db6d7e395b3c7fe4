package org.archimax.numerics;

import org.apache.commons.numbers.gamma.LogGamma;

/**
 * Sibuya's law, P(X &gt; k) = Γ(k + 1 − α) / (Γ(k + 1) Γ(1 − α)), by inversion: from a guided table up to 1,024, and
 * from the expansion of that ratio beyond, which is right to 1e-13 there. Immutable.
 */
public final class Sibuya {
    private static final int HEAD = 1024;
    private static final int CELLS = 8192;
    /** Above e^36 a double holds no fraction. */
    public static final double LOG_WHOLE = 36;

    private final double alpha;
    private final double logGamma;
    private final double[] survival = new double[HEAD + 1];
    /** The smallest value that a uniform number in each cell can give. */
    private final short[] guide = new short[CELLS];

    /** The law with the index α in (0, 1]. */
    public Sibuya(double alpha) {
        this.alpha = alpha;
        this.logGamma = alpha < 1 ? LogGamma.value(1 - alpha) : 0;
        survival[0] = 1;
        for (int k = 1; k <= HEAD; k++) {
            survival[k] = survival[k - 1] * (k - alpha) / k;
        }
        short k = 1;
        for (int cell = CELLS - 1; cell >= 0; cell--) {
            while (k < HEAD && survival[k] >= (cell + 1.0) / CELLS) {
                k++;
            }
            guide[cell] = survival[k] < (double) cell / CELLS ? (short) -k : k;
        }
    }

    /** The smallest k with P(X &gt; k) &lt; p, which may overflow to infinity. */
    public double at(double p) {
        // Nearly every cell of the guide table holds only one value, which is stored negated and needs no search.
        int k = guide[(int) (p * CELLS)];
        return k < 0 ? -k : search(k, p);
    }

    private double search(int from, double p) {
        if (p <= survival[HEAD]) {
            return tail(logTail(p));
        }
        int k = from;
        while (survival[k] >= p) {
            k++;
        }
        return k;
    }

    /** The logarithm of {@link #at}, which is finite. */
    public double logAt(double p) {
        double k = at(p);
        return k < 1e300 ? Math.log(k) : logTail(p);
    }

    private double logTail(double p) {
        return -(Math.log(p) + logGamma) / alpha;
    }

    private double tail(double logY) {
        double y = Math.exp(logY);
        return Math.max(HEAD + 1, Math.ceil(y - 0.5 * (1 - alpha) + (alpha * alpha - 1) / (24 * y)));
    }

    /** log P(X &gt; k) for the whole number k whose logarithm is given. */
    double logSurvival(double logK) {
        if (logK < Math.log(HEAD + 0.5)) {
            return Math.log(survival[(int) Math.rint(Math.exp(logK))]);
        }
        double inverse = Math.exp(-logK);
        return -alpha * (logK + (1 - alpha) * inverse * (0.5 + inverse * (2 * alpha - 1) / 12)) - logGamma;
    }

    /**
     * The log of a logarithmic variable, P(X = k) ∝ (1 − e^−θ)^k / k, from two uniform numbers. It is geometric with
     * the ratio 1 − exp(−θ u) (Kemp 1981).
     */
    public static double logLogarithmic(double theta, double u, double v) {
        double depth = theta * u;
        if (depth > LOG_WHOLE + 4) {
            return depth + Math.log(-Math.log(v));
        }
        return Math.log(Math.floor(1 + Math.log(v) / LogScale.log1mExp(-depth)));
    }
}
