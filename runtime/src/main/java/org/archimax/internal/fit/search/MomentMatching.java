package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Scratch;
import org.archimax.run.RandomSource;

/**
 * The simulated method of moments on ranks, after Oh and Patton (2013). For each class of pairs it matches the means of
 * several powers of |f(u) − f(v)|. The scores f weigh the whole range, one quarter, or one tail, and the first
 * statistic is equivalent to Spearman's rho.
 */
final class MomentMatching extends LeastSquaresObjective {
    private static final int STATISTICS = 9;
    private static final int SIMULATED_PAIRS = 3;
    private static final int BATCH = 1024;
    private static final double RANK_STEP = 1e-6;

    /** The number of rows of the starting model that the weights come from. */
    private static final int PILOT_ROWS = 4000;

    /** The number of rows beyond which the bias of ranks is under a tenth of a standard error. */
    private static final int LONG_TABLE = 2000;

    private final List<TupleClass> classes;
    private final PseudoObservations data;
    private final long seed;
    private final int batches;
    private final double share;
    private final double[] steps;

    MomentMatching(
            CompiledTemplate template,
            CompiledModel start,
            List<TupleClass> classes,
            PseudoObservations weighted,
            long seed,
            Workers workers) {
        super(template, weighted.effectiveRows(), workers);
        data = weighted.expanded();
        this.classes = classes;
        this.seed = seed;
        double affordable = 6e6 / (data.dimension + 2.0 * classes.size());
        batches =
                (int) Math.ceil(Math.max(16 * BATCH, Math.min(affordable, Math.max(65_536, 40.0 * data.rows))) / BATCH);
        // The simulation uses fewer pairs than the data and no ranks, and so is somewhat noisier for each row.
        share = 2.0 * data.rows / (batches * BATCH);
        steps = new double[template.size()];
        Arrays.fill(steps, 0.2);
        PseudoObservations few = data.head(Math.max(1000, 2e6 / classes.size()));
        Sampler sampler = new Sampler(start, RandomSource.standard(), Sampler.DEFAULT_TRUNCATION);
        RandomGenerator random = new RandomStream(seed ^ "weights".hashCode(), 0);
        double[] observed = means(data);
        Columns.subtract(observed, rankBias(sampler, random), observed, observed.length);
        int pilotRows = (int) Math.max(1000, Math.min(PILOT_ROWS, 2e6 / classes.size()));
        observe(observed, influences(few), influences(PseudoObservations.ranksOf(drawn(sampler, random, pilotRows))));
    }

    private double[][] drawn(Sampler sampler, RandomGenerator random, int rows) {
        double[][] u = new double[data.dimension][rows];
        sampler.draw(random, u, rows, rows);
        data.coarsen(u, rows);
        return u;
    }

    /**
     * How far ranks move the statistics of a table of this length, under the starting model. It is of order 1 / n, and
     * matters only in short tables.
     */
    private double[] rankBias(Sampler sampler, RandomGenerator random) {
        double[] bias = new double[STATISTICS * classes.size()];
        int tables = data.rows > LONG_TABLE
                ? 0
                : Math.max(
                        1,
                        batches
                                * BATCH
                                / data.rows
                                / Math.max(1, classes.get(0).tuples().size() / SIMULATED_PAIRS));
        for (int k = 0; k < tables; k++) {
            double[][] u = drawn(sampler, random, data.rows);
            Columns.combine(1, bias, 1.0 / tables, means(PseudoObservations.ranksOf(u)), 0, bias, bias.length);
            Columns.combine(1, bias, -1.0 / tables, means(PseudoObservations.of(u)), 0, bias, bias.length);
        }
        return bias;
    }

    private double[] means(PseudoObservations table) {
        double[] means = new double[STATISTICS * classes.size()];
        for (int t = 0; t < classes.size(); t++) {
            List<int[]> pairs = classes.get(t).tuples();
            for (int[] pair : pairs) {
                PseudoObservations known = table.pair(pair[0], pair[1]);
                addSums(
                        known.column(0).u,
                        known.column(1).u,
                        known.rows,
                        1.0 / pairs.size() / known.rows,
                        means,
                        t * STATISTICS);
            }
        }
        return means;
    }

    private double[][] influences(PseudoObservations table) {
        double[][] influences = new double[STATISTICS * classes.size()][table.rows];
        workers.forEach("measuring the data", classes.size(), index -> {
            List<int[]> pairs = classes.get((int) index).tuples();
            pairs.forEach(pair -> addInfluence(table, pair, 1.0 / pairs.size(), influences, (int) index * STATISTICS));
        });
        return influences;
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

    private static void addSums(double[] u, double[] v, int n, double weight, double[] sums, int first) {
        double[] values = new double[STATISTICS];
        for (int i = 0; i < n; i++) {
            statistics(u[i], v[i], values);
            for (int k = 0; k < STATISTICS; k++) {
                sums[first + k] += weight * values[k];
            }
        }
    }

    private static void addInfluence(
            PseudoObservations all, int[] pair, double weight, double[][] influences, int first) {
        PseudoObservations known = all.pair(pair[0], pair[1]);
        double[] ahead = new double[STATISTICS];
        double[] behind = new double[STATISTICS];
        double[][] own = new double[STATISTICS][known.rows];
        double[][] halfSlopes = new double[STATISTICS][known.rows];
        for (int side = 0; side < 2 && known.rows > 0; side++) {
            double[] u = known.column(side).u;
            double[] v = known.column(1 - side).u;
            for (int i = 0; i < known.rows; i++) {
                statistics(u[i] + RANK_STEP, v[i], ahead);
                statistics(u[i] - RANK_STEP, v[i], behind);
                for (int k = 0; k < STATISTICS; k++) {
                    own[k][i] += (ahead[k] + behind[k]) / 4;
                    halfSlopes[k][i] = (ahead[k] - behind[k]) / (4 * RANK_STEP);
                }
            }
            for (int k = 0; k < STATISTICS; k++) {
                known.addRankEffect(side, halfSlopes[k], halfSlopes[k], own[k]);
            }
        }
        for (int k = 0; k < STATISTICS; k++) {
            Columns.combine(
                    1,
                    influences[first + k],
                    weight,
                    all.overAllRows(own[k], pair[0], pair[1]),
                    0,
                    influences[first + k],
                    all.rows);
        }
    }

    @Override
    double[] expected(CompiledModel model) {
        Sampler sampler = new Sampler(model, RandomSource.standard(), Sampler.DEFAULT_TRUNCATION);
        double[] total = new double[STATISTICS * classes.size()];
        workers.quiet()
                .<double[]>inOrder(
                        "",
                        batches,
                        index -> {
                            double[] sums = new double[total.length];
                            try (Scratch scratch = Scratch.open()) {
                                double[][] u = scratch.columns(model.dimension, BATCH);
                                sampler.draw(new RandomStream(seed ^ 0x6d6f6d656e7473L, index), u, BATCH, BATCH);
                                data.coarsen(u, BATCH);
                                for (int t = 0; t < classes.size(); t++) {
                                    List<int[]> pairs = classes.get(t).tuples();
                                    int used = Math.min(SIMULATED_PAIRS, pairs.size());
                                    for (int[] pair : pairs.subList(0, used)) {
                                        addSums(
                                                u[pair[0]],
                                                u[pair[1]],
                                                BATCH,
                                                1.0 / used / BATCH / batches,
                                                sums,
                                                t * STATISTICS);
                                    }
                                }
                            }
                            return sums;
                        },
                        sums -> Columns.add(total, sums, total, total.length));
        return total;
    }

    /**
     * Also widens each difference to a few standard errors, so that the simulation's noise stays a small part of it.
     */
    @Override
    public Slope slope(double[] z) {
        Slope slope = super.slope(z);
        Matrices.inverse(slope.curvature(), 1e-4)
                .ifPresent(inverse ->
                        Arrays.setAll(steps, k -> Math.max(0.1, Math.min(0.4, 3 * Math.sqrt(inverse.getEntry(k, k))))));
        return slope;
    }

    @Override
    double step(int k) {
        return steps[k];
    }

    @Override
    double simulationShare() {
        return share;
    }

    @Override
    public double noise(double value) {
        return 2 * Math.sqrt(share * (2 * Math.abs(value) + STATISTICS * classes.size() * share));
    }

    @Override
    public double resolution() {
        return share * (template.size() + 4);
    }
}
