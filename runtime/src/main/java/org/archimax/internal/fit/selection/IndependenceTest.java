package org.archimax.internal.fit.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Draws;
import org.archimax.numerics.RandomStream;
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
    /** The level of the test. */
    public static final double LEVEL = 0.05;

    private static final int PERMUTATIONS = 399;

    /** The number of standard deviations beyond the first set of permutations at which the rest are spared. */
    private static final int FIRST_PERMUTATIONS = 39;

    private static final double OVERWHELMING = 15;

    /** The rows times pairs of one permutation, and the fewest rows of the subsample on which a longer table is tested. */
    private static final double BUDGET = 1e7;

    private static final int MIN_ROWS = 1000;

    private IndependenceTest() {}

    /** The p-value, with its simulation error. */
    public static Estimate pValue(PseudoObservations all, long seed, Workers workers) {
        PseudoObservations data =
                all.asSample().head(Math.max(MIN_ROWS, BUDGET / (all.dimension * (all.dimension + 1.0))));
        List<double[][]> scores = Stream.<DoubleUnaryOperator>of(u -> u, u -> Math.pow(u, 6), u -> Math.pow(1 - u, 6))
                .map(score -> IntStream.range(0, data.dimension)
                        .mapToObj(j -> standardised(data.column(j), score))
                        .toArray(double[][]::new))
                .toList();
        IntFunction<double[]> permuted = index -> {
            RandomGenerator random = RandomStream.light(seed ^ "permutation".hashCode(), index);
            int[][] orders = Stream.generate(() -> Draws.permutation(random, data.rows))
                    .limit(data.dimension)
                    .toArray(int[][]::new);
            return statistics(scores.stream()
                    .map(columns -> IntStream.range(0, columns.length)
                            .mapToObj(j -> ArrayPicks.of(columns[j], orders[j]))
                            .toArray(double[][]::new))
                    .toList());
        };
        double[] observed = statistics(scores);
        List<double[]> tables = new ArrayList<>(workers.map("testing independence", FIRST_PERMUTATIONS, permuted));
        if (!(largest(tables, List.of(observed))[0]
                > OVERWHELMING + Arrays.stream(largest(tables, tables)).max().orElseThrow())) {
            tables.addAll(workers.map(
                    "testing independence",
                    PERMUTATIONS - FIRST_PERMUTATIONS,
                    k -> permuted.apply(FIRST_PERMUTATIONS + k)));
        }
        // The data are one of the tables, so that all are treated alike.
        tables.add(0, observed);
        double[] largest = largest(tables, tables);
        double p = Arrays.stream(largest)
                        .filter(value -> value >= largest[0] - 1e-9)
                        .count()
                / (double) largest.length;
        return new Estimate(p, Math.sqrt(p * (1 - p) / largest.length));
    }

    /** A column's scores with mean 0 and length 1. A missing cell gets the mean. */
    private static double[] standardised(RankedColumn column, DoubleUnaryOperator score) {
        int n = column.u.length;
        double mean = IntStream.range(0, n)
                .filter(i -> !column.isMissing(i))
                .mapToDouble(i -> score.applyAsDouble(column.u[i]))
                .average()
                .orElse(0);
        double[] centred = IntStream.range(0, n)
                .mapToDouble(i -> column.isMissing(i) ? 0 : score.applyAsDouble(column.u[i]) - mean)
                .toArray();
        Columns.scale(1 / Math.sqrt(Cholesky.dot(centred, centred, n) + Double.MIN_NORMAL), centred, centred, n);
        return centred;
    }

    /**
     * For each kind of score: the sum of the pairs' correlations, the root of their sum of squares, and the largest in
     * size.
     */
    private static double[] statistics(List<double[][]> scores) {
        DoubleStream.Builder statistics = DoubleStream.builder();
        for (double[][] columns : scores) {
            double sum = 0;
            double squares = 0;
            double extreme = 0;
            for (int a = 0; a < columns.length; a++) {
                for (int b = 0; b < a; b++) {
                    double correlation = Cholesky.dot(columns[a], columns[b], columns[a].length);
                    sum += correlation;
                    squares += correlation * correlation;
                    extreme = Math.max(extreme, Math.abs(correlation));
                }
            }
            statistics.add(sum).add(Math.sqrt(squares)).add(extreme);
        }
        return statistics.build().toArray();
    }

    /** For each table, its largest statistic in standard deviations of some reference tables. */
    private static double[] largest(List<double[]> reference, List<double[]> tables) {
        List<Estimate> means = IntStream.range(0, tables.get(0).length)
                .mapToObj(s -> Replicates.mean(
                        reference.stream().mapToDouble(table -> table[s]).toArray()))
                .toList();
        return tables.stream()
                .mapToDouble(table -> IntStream.range(0, table.length)
                        .mapToDouble(s -> (table[s] - means.get(s).value())
                                / (means.get(s).standardError() * Math.sqrt(reference.size()) + 1e-12))
                        .max()
                        .orElseThrow())
                .toArray();
    }
}
