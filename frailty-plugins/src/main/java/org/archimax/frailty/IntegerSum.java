package org.archimax.frailty;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import org.archimax.numerics.Columns;
import org.archimax.numerics.DrawBuffer;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Log;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Scratch;

/**
 * A child frailty that is the sum of V₀ independent whole numbers. Past a threshold the sum is drawn from its (tilted)
 * stable limit, which moves a Laplace transform by at most 0.28 / V₀. The threshold keeps the mean of that error, over
 * the law of V₀, below 1e-7.
 */
abstract class IntegerSum implements ArrayFrailty {
    /** The error of the limit, times the number of terms. */
    private static final double ERROR_OF_ONE_TERM = 0.28;

    private static final double ERROR = 1e-7 / ERROR_OF_ONE_TERM;

    private final double threshold;

    /** The threshold, given an upper bound on E[1 / V₀; V₀ &gt; n] as a function of n. */
    static double threshold(DoubleUnaryOperator meanReciprocalBeyond) {
        double n = 8;
        while (meanReciprocalBeyond.applyAsDouble(n) > ERROR) {
            n = Math.ceil(1.05 * n);
        }
        return n;
    }
    /**
     * The threshold that keeps the mean error of some sums below a bound, given the logarithms of their numbers of
     * terms.
     */
    static double threshold(double[] logTerms, int n, double meanError) {
        double allowed = n * meanError / ERROR_OF_ONE_TERM;
        double logFewest = -Math.log(allowed);
        double[] candidates = Arrays.stream(logTerms, 0, n)
                .filter(log -> log > logFewest)
                .sorted()
                .toArray();
        for (int k = candidates.length - 1; k >= 0; k--) {
            allowed -= Math.exp(-candidates[k]);
            if (allowed < 0) {
                return Math.exp(candidates[k]) + 0.5;
            }
        }
        return Math.exp(logFewest);
    }

    IntegerSum(double threshold) {
        this.threshold = threshold;
    }

    /**
     * Draws a sum of so many terms. It returns the sum negated if that fits a double, and otherwise its logarithm, so
     * that most logarithms can be taken by the array.
     */
    abstract double sum(DrawBuffer uniform, int terms);

    /** Draws the log of the limit for each log V₀. */
    abstract void drawLimit(RandomGenerator random, double[] logParent, double[] out, int n);

    @Override
    public final void drawLog(RandomGenerator random, double[] logParent, double[] out, int n) {
        try (Scratch scratch = Scratch.open()) {
            double[] sums = scratch.doubles(n);
            double[] large = scratch.doubles(n);
            int[] rows = scratch.ints(n);
            DrawBuffer uniform = new DrawBuffer(Draws::uniform, random, 2L * n, scratch);
            Exp.exp(logParent, sums, n);
            int count = 0;
            for (int i = 0; i < n; i++) {
                if (sums[i] > threshold) {
                    large[count] = logParent[i];
                    rows[count++] = i;
                    out[i] = 0;
                    sums[i] = 1;
                } else {
                    double sum = sum(uniform, (int) (sums[i] + 0.5));
                    out[i] = Math.max(sum, 0);
                    sums[i] = Math.max(-sum, 1);
                }
            }
            Log.log(sums, sums, n);
            Columns.add(out, sums, out, n);
            drawLimit(random, large, sums, count);
            for (int k = 0; k < count; k++) {
                // A child of this node needs a whole number of terms.
                out[rows[k]] =
                        sums[k] < Sibuya.LOG_WHOLE ? Math.log(Math.max(1, Math.rint(Math.exp(sums[k])))) : sums[k];
            }
        }
    }

    /** A running sum in the form that {@link #sum} returns, from its part in range and the log of the rest. */
    static double result(double moderate, double logHuge) {
        return logHuge == Double.NEGATIVE_INFINITY ? -moderate : LogScale.add(logHuge, Math.log(moderate));
    }

    /** Plain draws keep a tenth of this bound. Draws given conditions use all of it. */
    @Override
    public final double errorBound() {
        return CountPosteriors.LIMIT_ERROR;
    }
}
