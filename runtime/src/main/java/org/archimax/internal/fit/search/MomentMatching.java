package org.archimax.internal.fit.search;

import com.google.common.primitives.Doubles;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.api.Derivatives;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;

/**
 * The simulated method of moments on ranks, after Oh and Patton (2013). For each class of pairs it matches the means of
 * several powers of |f(u) − f(v)|. The scores f weigh the whole range, one quarter, or one tail, and the first
 * statistic is equivalent to Spearman's rho.
 */
final class MomentMatching extends LeastSquaresObjective {
    private static final int STATISTICS = 9;
    private static final int BATCH = 1024;
    private static final double RANK_STEP = 1e-6;

    /**
     * The pairs of each class that a simulation uses. All have the same law, and more rows serve better than more
     * pairs.
     */
    private static final int SIMULATED_PAIRS = 3;

    /** The number of rows beyond which the bias of ranks is under a tenth of a standard error. */
    private static final int LONG_TABLE = 2000;

    /** The most statistics for which the weights allow for their correlation. */
    private static final int MAX_CORRELATED = 300;

    private final long seed;
    private final int batches;

    /** The variance of the simulated statistics as a share of that of the observed ones. */
    private final double share;

    /**
     * The influences of rows drawn from the starting model. Weights from the data's own would follow their noise, and
     * bias the estimates.
     */
    private final double[][] modelInfluences;

    MomentMatching(FitState from, List<TupleClass> classes, PseudoObservations weighted, long seed, Workers workers) {
        super(from, classes, weighted, 0.2, workers);
        this.seed = seed;
        double affordable = 6e6 / (data.dimension + 2.0 * classes.size());
        batches = (int) Math.ceil(Math.max(16, Math.min(affordable, Math.max(64 * BATCH, 40.0 * data.rows)) / BATCH));
        // The simulation uses fewer pairs than the data and no ranks, and so is somewhat noisier for each row.
        share = 2.0 * data.rows / (batches * BATCH);
        Simulator start = new Simulator(from.start());
        RandomGenerator random = new RandomStream(seed ^ "weights".hashCode(), 0);
        observed = means(data, Integer.MAX_VALUE);
        // Ranks move the statistics by a multiple of 1 / n, which tables from the starting model measure.
        int costOfTable = Math.max(1, classes.get(0).tuples().size() / SIMULATED_PAIRS);
        int tables = Math.max(1, batches * BATCH / data.rows / costOfTable);
        for (int k = 0; k < tables && data.rows <= LONG_TABLE; k++) {
            double[][] u = data.coarsened(start.draw(data.rows, random));
            Vectors.add(observed, -1.0 / tables, means(PseudoObservations.of(u, true), Integer.MAX_VALUE));
            Vectors.add(observed, 1.0 / tables, means(PseudoObservations.of(u, false), Integer.MAX_VALUE));
        }
        int pilotRows = (int) Math.min(2 * LONG_TABLE, keptRows());
        modelInfluences = influences(PseudoObservations.of(data.coarsened(start.draw(pilotRows, random)), true));
        double[] precisions = Vectors.of(observed.length, k -> rows / (StatUtils.variance(modelInfluences[k]) + 1e-14));
        weigh = gaps -> MathArrays.ebeMultiply(precisions, gaps);
        if (observed.length <= MAX_CORRELATED) {
            // The ridge limits the weight of contrasts that have a small variance only under the starting model.
            double ridge = 0.002 + 2.0 * observed.length / Math.min(rows, pilotRows);
            double[][] covariance = Matrices.covariance(modelInfluences);
            Matrices.inverse(covariance, ridge).ifPresent(inverse -> weigh = inverse.scalarMultiply(rows)::operate);
        }
    }

    private double keptRows() {
        return Math.max(Tuning.SAMPLE_ROWS, Tuning.KEPT_INFLUENCES / STATISTICS / classes.size());
    }

    private static void statistics(double u, double v, double[] out) {
        double gap = u - v;
        double low = fourth(1 - u) - fourth(1 - v);
        double high = fourth(u) - fourth(v);
        double farLow = fourth(fourth(1 - u)) - fourth(fourth(1 - v));
        double farHigh = fourth(fourth(u)) - fourth(fourth(v));
        out[0] = gap * gap;
        out[1] = Math.abs(gap);
        out[2] = fourth(gap);
        out[3] = low * low;
        out[4] = high * high;
        out[5] = Math.abs(low);
        out[6] = Math.abs(high);
        out[7] = farLow * farLow;
        out[8] = farHigh * farHigh;
    }

    private static double fourth(double x) {
        return (x * x) * (x * x);
    }

    /** The statistics of a table, from the first pairs of each class. */
    private double[] means(PseudoObservations table, int mostPairs) {
        double[][] means = new double[classes.size()][STATISTICS];
        double[] values = new double[STATISTICS];
        for (int t = 0; t < classes.size(); t++) {
            List<int[]> pairs = classes.get(t).tuples();
            int used = Math.min(mostPairs, pairs.size());
            for (int[] pair : pairs.subList(0, used)) {
                PseudoObservations known = table.pair(pair[0], pair[1]);
                for (int i = 0; i < known.rows; i++) {
                    statistics(known.column(0).u[i], known.column(1).u[i], values);
                    for (int k = 0; k < STATISTICS; k++) {
                        means[t][k] += values[k] * (1.0 / used / known.rows);
                    }
                }
            }
        }
        return Doubles.concat(means);
    }

    private double[][] influences(PseudoObservations table) {
        double[][] influences = new double[STATISTICS * classes.size()][table.rows];
        workers.forEach("", classes.size(), t -> {
            List<int[]> pairs = classes.get((int) t).tuples();
            for (int[] pair : pairs) {
                double[][] own = influencesOfPair(table.pair(pair[0], pair[1]));
                for (int k = 0; k < STATISTICS; k++) {
                    double[] all = table.overAllRows(own[k], pair[0], pair[1]);
                    Vectors.add(influences[(int) t * STATISTICS + k], 1.0 / pairs.size(), all);
                }
            }
        });
        return influences;
    }

    private static double[][] influencesOfPair(PseudoObservations known) {
        double[] ahead = new double[STATISTICS];
        double[] behind = new double[STATISTICS];
        double[][] own = new double[STATISTICS][known.rows];
        double[][] halfSlopes = new double[STATISTICS][known.rows];
        for (int side = 0; side < 2 && known.rows > 0; side++) {
            for (int i = 0; i < known.rows; i++) {
                statistics(known.column(side).u[i] + RANK_STEP, known.column(1 - side).u[i], ahead);
                statistics(known.column(side).u[i] - RANK_STEP, known.column(1 - side).u[i], behind);
                for (int k = 0; k < STATISTICS; k++) {
                    own[k][i] += (ahead[k] + behind[k]) / 4;
                    halfSlopes[k][i] = (ahead[k] - behind[k]) / (4 * RANK_STEP);
                }
            }
            for (int k = 0; k < STATISTICS; k++) {
                Vectors.add(own[k], 1, known.rankEffect(side, halfSlopes[k], halfSlopes[k]));
            }
        }
        return own;
    }

    @Override
    double[] expected(CompiledModel model) {
        Simulator simulator = new Simulator(model);
        double[] total = new double[observed.length];
        LongFunction<double[]> ofBatch = index -> {
            double[][] u = simulator.draw(BATCH, new RandomStream(seed ^ 0x6d6f6d656e7473L, index));
            return means(PseudoObservations.of(data.coarsened(u), false), SIMULATED_PAIRS);
        };
        workers.inOrder("", batches, ofBatch, means -> Vectors.add(total, 1.0 / batches, means));
        return total;
    }

    /**
     * Also widens each difference to a few standard errors, so that the simulation's noise stays a small part of it.
     */
    @Override
    public Derivatives derivatives(double[] z) {
        Derivatives slope = super.derivatives(z);
        Matrices.inverse(slope.information(), 1e-4)
                .ifPresent(inverse ->
                        Arrays.setAll(steps, k -> Math.max(0.1, Math.min(0.4, 3 * Math.sqrt(inverse.getEntry(k, k))))));
        return slope;
    }

    /** In a short table the sandwich from the data is noisy, so the one from the model is its lower bound. */
    @Override
    public Optional<double[][]> covariance(double[] z, int[] free) {
        double[][] jacobian = jacobian(z, free);
        Optional<double[][]> byModel = sandwich(jacobian, modelInfluences, rows / (1 + share));
        return sandwich(jacobian, influences(data.head(keptRows())), rows / (1 + share))
                .map(byData -> Matrices.atLeast(byData, byModel.orElse(byData)));
    }

    @Override
    public double noise(double value) {
        return 2 * Math.sqrt(share * (2 * Math.abs(value) + observed.length * share));
    }

    @Override
    public double resolution() {
        return share * (template.size() + 4);
    }
}
