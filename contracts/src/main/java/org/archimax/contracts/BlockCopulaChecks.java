package org.archimax.contracts;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.BlockCopula;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.DNormTree;
import org.archimax.api.Effort;

/**
 * What the law of E in a {@link BlockCopulaFamily} must satisfy. Its draws and its likelihood are held against each
 * other.
 */
public record BlockCopulaChecks(BlockCopulaFamily family, List<DNormTree> trees) {
    private static final int[] NONE = {};
    private static final int[] FIRST = {0};
    private static final int[] SECOND = {1};
    private static final int[] BOTH = {0, 1};
    /** Upper ends for the first two variables: far in the tail of high values, in the middle, and in opposite tails. */
    private static final double[][] POINTS = {{0.05, 0.1}, {0.7, 1.1}, {0.2, 2.5}};
    /** The probability at which a pair's tails are compared with their stated limit. */
    private static final double FAR = 1e-100;

    /** {@return every check by its name} */
    public Map<String, Runnable> all() {
        Map<String, Runnable> all = new LinkedHashMap<>();
        all.put("margins of E", this::marginsAreExponential);
        all.put("probabilities of E", this::probabilitiesMatchTheDraws);
        all.put("density of E", this::densitiesMatchDifferences);
        all.put("conditional draws of E", this::conditionalDrawsMatchTheLikelihood);
        all.put("dependence of E", this::statedDependenceIsTrue);
        return all;
    }

    private void forEachTree(BiConsumer<BlockCopula, String> check) {
        for (DNormTree tree : trees) {
            BlockCopula copula = family.copula(tree);
            Checks.close(tree.dimension(), copula.dimension(), 0, "dimension");
            check.accept(copula, family.name() + "(" + tree.parameters() + ") in " + tree.dimension() + " dimensions");
        }
    }

    private static double[][] draws(BlockCopula copula) {
        double[][] e = new double[copula.dimension()][Checks.DRAWS];
        copula.sample(Checks.random(), e, Checks.DRAWS);
        return e;
    }

    private static Checks.Mean share(IntPredicate event) {
        return Checks.Mean.of(IntStream.range(0, Checks.DRAWS).mapToDouble(i -> event.test(i) ? 1 : 0));
    }

    /** Equal rows in which the variables with values are at a point, and the others lie below it. */
    private static BlockCopula.Rows rows(int d, int[] values, double[] point, int count) {
        double[][] low = new double[d][count];
        double[][] high = new double[d][count];
        for (int j = 0; j < point.length; j++) {
            Arrays.fill(high[j], Math.log(point[j]));
            Arrays.fill(low[j], Arrays.binarySearch(values, j) >= 0 ? high[j][0] : Double.NEGATIVE_INFINITY);
        }
        return new BlockCopula.Rows(low, high, count);
    }

    private static double likelihood(BlockCopula copula, int[] values, int[] intervals, double[] point, Effort effort) {
        double[] out = new double[1];
        copula.likelihood(values, intervals)
                .logAt(rows(copula.dimension(), values, point, 1), 1e-10, effort, out, new double[1]);
        return Math.exp(out[0]);
    }

    private static double exactly(BlockCopula copula, int[] values, int[] intervals, double... point) {
        return likelihood(copula, values, intervals, point, Checks.effort(1));
    }

    /** Each E_j is Exp(1), in the draws and in the likelihood. */
    public void marginsAreExponential() {
        forEachTree((copula, name) -> {
            for (double[] column : draws(copula)) {
                for (double level : Checks.LEVELS) {
                    share(i -> column[i] > -Math.log(level))
                            .matches(level, name + ", the share of a margin's draws above " + -Math.log(level));
                }
            }
            for (double e : new double[] {1e-9, 0.5, 20}) {
                Checks.closeInRatio(
                        Math.exp(-e),
                        exactly(copula, FIRST, NONE, e),
                        1e-7,
                        name + ", the density of the first E at " + e);
                Checks.closeInRatio(
                        -Math.expm1(-e),
                        exactly(copula, NONE, FIRST, e),
                        1e-7,
                        name + ", the cdf of the first E at " + e);
            }
        });
    }

    /** The likelihood of intervals is the share of the draws that lie in them, for a pair and for all variables. */
    public void probabilitiesMatchTheDraws() {
        forEachTree((copula, name) -> {
            double[][] e = draws(copula);
            double[] whole =
                    IntStream.range(0, e.length).mapToDouble(j -> 1 + 0.5 * j).toArray();
            for (double[] point :
                    Stream.concat(Arrays.stream(POINTS), Stream.of(whole)).toList()) {
                Checks.Mean stated = Checks.repeated(effort -> likelihood(
                        copula, NONE, IntStream.range(0, point.length).toArray(), point, effort));
                share(i -> IntStream.range(0, point.length).allMatch(j -> e[j][i] <= point[j]))
                        .matches(stated, name + ", draws below " + Arrays.toString(point));
            }
        });
    }

    private static boolean hasExactPairs(BlockCopula copula) {
        return copula.likelihood(NONE, BOTH).exact()
                && copula.likelihood(FIRST, SECOND).exact()
                && !copula.likelihood(BOTH, NONE).singular();
    }

    /** A value's likelihood is the slope of that of the interval which ends there. */
    public void densitiesMatchDifferences() {
        Skipped.unless(trees.stream().map(family::copula).anyMatch(BlockCopulaChecks::hasExactPairs), "exact density");
        forEachTree((copula, name) -> {
            for (double[] e : hasExactPairs(copula) ? POINTS : new double[0][]) {
                Checks.close(
                        Checks.slope(x -> exactly(copula, NONE, BOTH, x, e[1]), e[0], 1e-3),
                        exactly(copula, FIRST, SECOND, e),
                        1e-5,
                        name + ", the derivative of the cdf by the first E at E = " + Arrays.toString(e));
                Checks.close(
                        Checks.slope(y -> exactly(copula, FIRST, SECOND, e[0], y), e[1], 1e-3),
                        exactly(copula, BOTH, NONE, e),
                        1e-5,
                        name + ", the density at E = " + Arrays.toString(e));
            }
        });
    }

    /** Draws given a value keep it, and follow the ratio of the likelihoods. */
    public void conditionalDrawsMatchTheLikelihood() {
        Skipped.unless(
                trees.stream()
                        .anyMatch(tree -> family.copula(tree)
                                .likelihood(FIRST, NONE)
                                .conditional()
                                .isPresent()),
                "conditional draws");
        forEachTree((copula, name) -> copula.likelihood(FIRST, NONE)
                .conditional()
                .ifPresent(conditional -> {
                    for (double[] point : POINTS) {
                        double[][] e = new double[copula.dimension()][Checks.DRAWS];
                        conditional.sample(Checks.random(), rows(e.length, FIRST, point, Checks.DRAWS), e);
                        Checks.close(
                                point[0], e[0][0], 1e-8, name + ", the first E in a draw given that it is " + point[0]);
                        share(i -> e[1][i] <= point[1])
                                .matches(
                                        Checks.repeated(effort ->
                                                likelihood(copula, FIRST, SECOND, point, effort) * Math.exp(point[0])),
                                        name + ", the share of draws with a second E below " + point[1]
                                                + ", given a first of " + point[0]);
                    }
                }));
    }

    /**
     * In two dimensions, the stated tau is that of the draws, and the stated coefficient of high values is that of the
     * far tail.
     */
    public void statedDependenceIsTrue() {
        Skipped.unless(trees.stream().anyMatch(tree -> tree.dimension() == 2), "member in two dimensions");
        forEachTree((copula, name) -> {
            if (copula.dimension() == 2) {
                double[][] e = draws(copula);
                copula.kendallTau()
                        .ifPresent(tau -> Checks.Mean.of(IntStream.range(0, Checks.DRAWS / 2)
                                        .mapToDouble(i -> Math.signum(
                                                (e[0][2 * i] - e[0][2 * i + 1]) * (e[1][2 * i] - e[1][2 * i + 1]))))
                                .matches(tau, name + ", tau"));
                copula.tailCoefficient(true, true)
                        .ifPresent(stated -> Checks.close(
                                exactly(copula, NONE, BOTH, FAR, FAR) / FAR,
                                stated,
                                0.01,
                                name + ", the tail coefficient against P(both E <= e) / e at e = " + FAR));
            }
        });
    }
}
