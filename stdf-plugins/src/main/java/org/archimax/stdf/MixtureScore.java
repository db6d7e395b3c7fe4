package org.archimax.stdf;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.BlockCopula;
import org.archimax.api.BlockEstimator;
import org.archimax.api.Effort;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.BoxProbability;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Interrupts;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;

/** The log-likelihood of a sample under the copula of a mixture, accurate enough to compare mixtures. */
final class MixtureScore {
    private static final double TABLE_TOLERANCE = 1e-3;
    private static final double BOX_TOLERANCE = 1e-2;
    private static final int BOX_POINTS = 8;

    /** An interval of levels up to this width is scored at one uniform draw from it, which no spike can aim at. */
    private static final double NARROW = 0.02;

    /** A row with more than two wider intervals is slow, so the sample is cut off after this many of those. */
    private static final int MAX_SLOW_ROWS = 150;

    private final List<Group> groups = new ArrayList<>();
    private final long seed;

    /** The rows that have their values, and their intervals, in the same variables. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Group(int[] values, int[] intervals, BlockCopula.Rows rows, double[] weights) {}

    private enum Kind {
        VALUE,
        INTERVAL,
        MISSING;

        static Kind of(double width) {
            return width <= NARROW ? VALUE : width < 1 ? INTERVAL : MISSING;
        }
    }

    MixtureScore(BlockEstimator.Sample sample, long seed) {
        this.seed = seed;
        Map<List<Kind>, IntStream.Builder> byKinds = new LinkedHashMap<>();
        for (int i = 0, slow = 0; i < sample.weights().length && slow < MAX_SLOW_ROWS; i++) {
            int row = i;
            List<Kind> kinds =
                    Vectors.list(sample.lower().length, j -> Kind.of(sample.upper()[j][row] - sample.lower()[j][row]));
            byKinds.computeIfAbsent(kinds, absent -> IntStream.builder()).add(i);
            slow += Collections.frequency(kinds, Kind.INTERVAL) > BoxProbability.MAX_QUICK ? 1 : 0;
        }
        RandomGenerator random = new RandomStream(seed, -1);
        byKinds.forEach(
                (kinds, rows) -> groups.add(group(sample, kinds, rows.build().toArray(), random)));
    }

    private static Group group(BlockEstimator.Sample sample, List<Kind> kinds, int[] rows, RandomGenerator random) {
        int d = kinds.size();
        double[][] logLow = new double[d][rows.length];
        double[][] logHigh = new double[d][rows.length];
        for (int j = 0; j < d; j++) {
            for (int m = 0; m < rows.length; m++) {
                double lower = sample.lower()[j][rows[m]];
                double upper = sample.upper()[j][rows[m]];
                double top = kinds.get(j) == Kind.VALUE ? lower + (upper - lower) * Draws.uniform(random) : upper;
                logLow[j][m] = Math.log(Math.abs(Math.log(top)));
                logHigh[j][m] = Math.log(-Math.log(lower));
            }
        }
        return new Group(
                Vectors.where(d, j -> kinds.get(j) == Kind.VALUE),
                Vectors.where(d, j -> kinds.get(j) == Kind.INTERVAL),
                new BlockCopula.Rows(logLow, logHigh, rows.length),
                ArrayPicks.of(sample.weights(), rows));
    }

    /** The weighted sum over the rows, up to a constant. It is −∞ for a mixture that has no density. */
    double of(Mixture mixture) {
        MixtureCopula copula = new MixtureCopula(mixture, TABLE_TOLERANCE);
        Effort effort = new MixtureLikelihood.Points(BOX_POINTS, new RandomStream(seed, -2));
        double sum = 0;
        for (Group group : groups) {
            Interrupts.check();
            double[] logs = new double[group.weights.length];
            copula.likelihood(group.values, group.intervals)
                    .logAt(group.rows, BOX_TOLERANCE, effort, logs, new double[logs.length]);
            sum += Vectors.dot(group.weights, logs);
        }
        return Double.isFinite(sum) ? sum : Double.NEGATIVE_INFINITY;
    }
}
