package org.archimax.internal.sampling;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Vectors;

/**
 * The proposal of an importance sampler for the tail of a sum (Arbenz, Cambou and Hofert 2014). It picks one tail of
 * one variable, draws that variable's tail probability s from a density g, and draws the rest of the row from the model
 * given that value. The proposal's density relative to the model's is then the mean of g(s) over the tails, and a row's
 * weight is its reciprocal.
 *
 * <p>Here g(s) = a + (1 − a) c / max(s, depth), with c such that g integrates to 1. So each factor of ten in s gets the
 * same number of rows, down to the depth.
 *
 * @param variables the variable of each tail
 * @param upper for each tail, whether it is that of the high values
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record TailProposal(int[] variables, boolean[] upper, double depth) implements Serializable {
    /** The share a of plain rows. No weight exceeds its reciprocal, which bounds what any figure can lose. */
    private static final double PLAIN = 0.1;

    /** The depth as a share of the probability of the sum's tail. Rows beyond it still make much of a shortfall. */
    private static final double DEPTH = 0.01;

    /** Near 1, a double resolves a tail probability of this size to four digits. */
    private static final double DEEPEST = 1e-12;

    /** The tails in which some weighting's sum is high. */
    public static TailProposal of(List<double[]> weightings, double tailProbability) {
        int d = weightings.get(0).length;
        int[] tails = Vectors.where(
                2 * d, k -> weightings.stream().anyMatch(weights -> k < d ? weights[k] > 0 : weights[k - d] < 0));
        boolean[] upper = new boolean[tails.length];
        for (int k = 0; k < tails.length; k++) {
            upper[k] = tails[k] < d;
        }
        return new TailProposal(
                Arrays.stream(tails).map(k -> k % d).toArray(), upper, Math.max(DEEPEST, DEPTH * tailProbability));
    }

    private double constant() {
        return 1 / (1 - Math.log(depth));
    }

    /** By how much more often than in the model each variable lies deepest in its tail. */
    public double oversampling() {
        return 1 + (1 - PLAIN) * constant() / depth / variables.length;
    }

    /** The tail probability that belongs to a uniform number. */
    public double tailProbability(double uniform) {
        if (uniform <= PLAIN) {
            return uniform / PLAIN;
        }
        double scaled = (uniform - PLAIN) / (1 - PLAIN) / constant();
        return depth * (scaled < 1 ? scaled : Math.exp(scaled - 1));
    }

    /** Adds a multiple of g(s) for each of n tail probabilities, which it overwrites. */
    public void addDensities(double share, double[] tailProbabilities, double[] sums, int n) {
        double plain = share * PLAIN;
        double factor = share * (1 - PLAIN) * constant();
        Columns.atLeast(tailProbabilities, depth, tailProbabilities, n);
        for (int i = 0; i < n; i++) {
            sums[i] += plain + factor / tailProbabilities[i];
        }
    }
}
