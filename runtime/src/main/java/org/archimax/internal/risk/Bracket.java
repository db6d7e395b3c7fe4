package org.archimax.internal.risk;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.DoubleFunction;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.numerics.Vectors;

/**
 * What a quantile between two ends needs to know of a weighted sample: the values strictly between the ends, and the
 * total weight at each end and above the upper one. It belongs to one thread at a time.
 */
final class Bracket implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final int ABOVE = 0;
    private static final int AT_UPPER = 1;
    private static final int AT_LOWER = 2;

    private final double lower;
    private final double upper;
    private final double[] masses = new double[3];
    private final double[] squaredWeights = new double[3];
    private double[] values = {};
    private double[] weights = {};
    private int size;

    /**
     * The least value that is exceeded by at most some total weight.
     *
     * @param squaredWeights the sum of the squared weights of the rows that make up that total
     */
    record Found(double value, double squaredWeights) {}

    Bracket(double lower, double upper) {
        this.lower = lower;
        this.upper = upper;
    }

    void addAll(double[] sums, double[] rowWeights, int count) {
        for (int i = 0; i < count; i++) {
            double sum = sums[i];
            if (sum > lower && sum < upper) {
                keep(sum, rowWeights[i]);
            } else if (sum >= lower) {
                int place = sum > upper ? ABOVE : sum == upper ? AT_UPPER : AT_LOWER;
                masses[place] += rowWeights[i];
                squaredWeights[place] += rowWeights[i] * rowWeights[i];
            }
        }
    }

    private void keep(double value, double weight) {
        if (size == values.length) {
            values = Arrays.copyOf(values, size + size / 2 + 8);
            weights = Arrays.copyOf(weights, values.length);
        }
        values[size] = value;
        weights[size++] = weight;
    }

    void merge(Bracket other) {
        Vectors.add(masses, 1, other.masses);
        Vectors.add(squaredWeights, 1, other.squaredWeights);
        for (int i = 0; i < other.size; i++) {
            keep(other.values[i], other.weights[i]);
        }
    }

    /**
     * The quantile for each weight of the tail. It is +∞ for a negative weight, −∞ for more than the sample has, and
     * NaN if it lies outside the bracket.
     */
    DoubleFunction<Found> quantiles() {
        double[] ascending = Arrays.copyOf(values, size);
        double[] own = Arrays.copyOf(weights, size);
        if (size > 0) {
            MathArrays.sortInPlace(ascending, own);
        }
        return tail -> {
            if (tail < masses[ABOVE]) {
                return new Found(tail < 0 ? Double.POSITIVE_INFINITY : Double.NaN, 0);
            }
            double mass = masses[ABOVE];
            double squares = squaredWeights[ABOVE];
            // The places run from the upper end through the kept values to the lower end.
            for (int i = size; i >= -1; i--) {
                boolean kept = i >= 0 && i < size;
                int end = i < 0 ? AT_LOWER : AT_UPPER;
                double weight = kept ? own[i] : masses[end];
                double square = kept ? weight * weight : squaredWeights[end];
                if (mass + weight > tail) {
                    return new Found(
                            kept ? ascending[i] : i < 0 ? lower : upper, squares + square * (tail - mass) / weight);
                }
                mass += weight;
                squares += square;
            }
            return new Found(lower == Double.NEGATIVE_INFINITY ? lower : Double.NaN, squares);
        };
    }
}
