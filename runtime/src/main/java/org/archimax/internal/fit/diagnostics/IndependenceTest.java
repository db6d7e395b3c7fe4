package org.archimax.internal.fit.diagnostics;

import com.google.common.collect.Lists;
import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Draws;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/**
 * A permutation test of whether all columns are independent. The search for a model runs only if it rejects, so however
 * many trees and families that search tries, independent data get a dependent model at the level of this test at most.
 *
 * <p>It looks wherever the search could find something: in the correlations of the ranks and of scores for either tail,
 * at their mean, their sum of squares and their extremes. Each statistic is standardised by the permutations, and the
 * largest is compared with the largest in each permutation (Westfall and Young 1993).
 */
public final class IndependenceTest {
    public static final double LEVEL = 0.05;
    private static final int PERMUTATIONS = 399;

    /** The rest are spared if the data lie this many standard deviations beyond the first permutations. */
    private static final double OVERWHELMING = 15;

    private static final int FIRST_PERMUTATIONS = 39;
    private static final List<DoubleUnaryOperator> SCORES =
            List.of(u -> u, u -> Math.pow(u, 6), u -> Math.pow(1 - u, 6));

    private IndependenceTest() {}

    /** The p-value, with its simulation error. */
    public static Estimate pValue(PseudoObservations all, long seed, Workers workers) {
        int d = all.dimension;
        PseudoObservations data =
                all.asSample().head(Math.max(Tuning.SAMPLE_ROWS, Tuning.PERMUTED_PAIR_ROWS / d / (d + 1)));
        List<double[][]> scores =
                Vectors.list(SCORES.size(), k -> Vectors.columns(d, j -> standardised(data.column(j), SCORES.get(k))));
        IntFunction<double[]> permuted = index -> {
            RandomGenerator random = RandomStream.light(seed ^ "permutation".hashCode(), index);
            List<int[]> orders = Vectors.list(d, j -> Draws.permutation(random, data.rows));
            return statistics(Lists.transform(
                    scores, own -> Vectors.columns(d, j -> ArrayPicks.of(own[j], orders.get(j)))));
        };
        double[] observed = statistics(scores);
        List<double[]> tables = new ArrayList<>(workers.map("", FIRST_PERMUTATIONS, permuted));
        if (!(largest(tables, List.of(observed))[0] > OVERWHELMING + Doubles.max(largest(tables, tables)))) {
            tables.addAll(
                    workers.map("", PERMUTATIONS - FIRST_PERMUTATIONS, k -> permuted.apply(FIRST_PERMUTATIONS + k)));
        }
        // The data are one of the tables, so that all are treated alike.
        tables.add(0, observed);
        double[] largest = largest(tables, tables);
        double p = Vectors.sum(largest.length, k -> largest[k] >= largest[0] - 1e-9 ? 1 : 0) / largest.length;
        return new Estimate(p, Math.sqrt(p * (1 - p) / largest.length));
    }

    /** A column's scores with mean 0 and length 1. A missing cell gets the mean. */
    private static double[] standardised(RankedColumn column, DoubleUnaryOperator score) {
        double[] scores = Vectors.map(column.u, score);
        double mean = StatUtils.mean(ArrayPicks.of(scores, Vectors.where(scores.length, i -> !column.isMissing(i))));
        double[] centred = Vectors.of(scores.length, i -> column.isMissing(i) ? 0 : scores[i] - mean);
        return MathArrays.scale(1 / Math.sqrt(Vectors.dot(centred, centred) + Double.MIN_NORMAL), centred);
    }

    /**
     * For each kind of score: the sum of the pairs' correlations, the root of their sum of squares, and the largest in
     * size.
     */
    private static double[] statistics(List<double[][]> scores) {
        double[] found = new double[3 * scores.size()];
        for (int k = 0; k < found.length; k += 3) {
            double[][] columns = scores.get(k / 3);
            for (int a = 0; a < columns.length; a++) {
                for (int b = 0; b < a; b++) {
                    double correlation = Vectors.dot(columns[a], columns[b]);
                    found[k] += correlation;
                    found[k + 1] += correlation * correlation;
                    found[k + 2] = Math.max(found[k + 2], Math.abs(correlation));
                }
            }
            found[k + 1] = Math.sqrt(found[k + 1]);
        }
        return found;
    }

    /** For each table, its largest statistic in standard deviations of some reference tables. */
    private static double[] largest(List<double[]> reference, List<double[]> tables) {
        double[][] values = Vectors.columns(
                3 * SCORES.size(),
                s -> Vectors.of(reference.size(), k -> reference.get(k)[s]));
        double[] means = Vectors.of(values.length, s -> StatUtils.mean(values[s]));
        double[] spreads = Vectors.of(values.length, s -> Math.sqrt(StatUtils.variance(values[s])) + 1e-12);
        return Vectors.of(
                tables.size(),
                k -> Doubles.max(MathArrays.ebeDivide(MathArrays.ebeSubtract(tables.get(k), means), spreads)));
    }
}
