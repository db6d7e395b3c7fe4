package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Vectors;

/** The function of some coordinates that an estimator maximises. */
public interface Objective {

    /**
     * The gradient, and a positive semi-definite stand-in for minus the Hessian.
     *
     * @param information that stand-in for the first coordinates, which are usually all
     * @param stepOfRest solves with it for the other coordinates
     */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    record Derivatives(double[] gradient, double[][] information, UnaryOperator<double[]> stepOfRest) {
        public Derivatives(double[] gradient, double[][] information) {
            this(gradient, information, UnaryOperator.identity());
        }

        /** The derivatives of a sum with no terms yet. */
        public Derivatives(int size) {
            this(new double[size], new double[size][size]);
        }

        /**
         * Adds a sum over rows, from their scores by each coordinate; an empty array stands for zeros. The information
         * is the outer product of the scores, over the number of likelihoods in a row. The scores are centred, and rows
         * that the model fits badly are scaled down. Without either step the information would be far too large, and a
         * search would stall.
         */
        public Derivatives plus(List<double[]> scores, int likelihoods, RowWeights weights) {
            int n = weights.values.length;
            IntPredicate usable = k -> scores.get(k).length > 0 && Double.isFinite(weights.sum(scores.get(k)));
            int[] active = Vectors.where(scores.size(), usable);
            double[][] columns = Vectors.columns(active.length, a -> scores.get(active[a]));
            double[] size = new double[n];
            double[] squares = new double[n];
            for (int a = 0; a < active.length; a++) {
                double sum = weights.sum(columns[a]);
                gradient[active[a]] += sum;
                Columns.affine(1, columns[a], -sum / weights.total, columns[a], n);
                Columns.multiply(columns[a], columns[a], squares, n);
                Vectors.add(size, weights.total / (weights.sum(squares) + 1e-300) / active.length, squares);
            }
            Arrays.setAll(size, i -> Math.sqrt(weights.values[i] / (likelihoods * Math.max(1, size[i]))));
            Arrays.stream(columns).forEach(column -> Columns.multiply(column, size, column, n));
            double[][] gram = Matrices.gram(columns);
            for (int a = 0; a < active.length; a++) {
                for (int b = 0; b < active.length; b++) {
                    information[active[a]][active[b]] += gram[a][b];
                }
            }
            return this;
        }
    }

    /** The value, or −∞ where the model is not valid. */
    double value(double[] z);

    /** The value at a trial point, which is −∞ where a family cannot compute, so that a search steps back. */
    default double valueIfComputable(double[] z) {
        try {
            return value(z);
        } catch (RuntimeException e) {
            if (!PluginFaults.isOutOfReach(e)) {
                throw e;
            }
            return Double.NEGATIVE_INFINITY;
        }
    }

    /** The gradient and information at the point whose value was taken last. */
    Derivatives derivatives(double[] z);

    /** The covariance of the estimate in the coordinates that are free; empty if the data do not determine them. */
    Optional<double[][]> covariance(double[] z, int[] free);

    /** What the value has been lowered by, to shrink the estimates. */
    default double penalty(double[] z) {
        return 0;
    }

    /** How far values near this one differ by simulation noise alone. */
    default double noise(double value) {
        return 0;
    }

    /** The search stops when it expects to gain less than this. */
    default double resolution() {
        return 0;
    }

    /**
     * The search also stops when a step gains less than this. It is for an objective whose gradient is noisy too, and
     * may go on predicting a gain that no step achieves.
     */
    default double leastGain() {
        return 0;
    }

    static double[] shifted(double[] z, int k, double step) {
        double[] shifted = z.clone();
        shifted[k] += step;
        return shifted;
    }
}
