package org.archimax.internal.blocks;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.BlockCopula;
import org.archimax.api.ConditionalPoints;
import org.archimax.api.Effort;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Interrupts;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.LogSum;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;

/**
 * Several given values of a max-stable block that lies in one frailty node. Each value comes from one Poisson point,
 * and the points partition the values. Given the frailty V, a partition has the weight Π V |D_B ℓ(t)| over its parts B.
 * Thread-safe.
 */
public final class ValuesInBlock implements BlockCopula.Conditional {
    /** The most values, for which the sums over subsets take 3¹² steps. */
    public static final int MAX_VALUES = 12;

    /** The lattice points that all estimated weights share, and the fewest for one weight. */
    private static final int POINTS = 1 << 16;

    private static final int FEWEST_POINTS = 64;

    public final StdfBlock block;

    /** The places of the values in the block. */
    public final int[] given;

    /** log ℓ(t) over the given variables. */
    public final double logValue;

    /** About the standard error that estimated weights leave in a probability; 0 if they are exact. */
    public final double error;

    private final double[] logT;
    private final int all;

    /** By subset of the values, as bits: its points, and the log of their intensity. */
    private final ConditionalPoints.Points[] points;

    private final double[] logWeights;

    /** By subset and number of parts: the log of the sum over those partitions. */
    private final double[][] logSums;

    private final Map<Integer, FirstPart> firstParts = new ConcurrentHashMap<>();

    /** The parts that may hold the lowest value of a set, with the running sums of their probabilities. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record FirstPart(int[] parts, double[] sums) {}

    /** Whether a block can meet all of its values in this way. */
    public static boolean applies(CompiledModel model, StdfBlock block, int[] given) {
        return block.generator instanceof ConditionalPoints
                && given.length > 1
                && given.length <= MAX_VALUES
                && Arrays.stream(given)
                                .mapToObj(k -> model.nodeOf[block.columns[k]])
                                .distinct()
                                .count()
                        == 1;
    }

    /** Weighs the partitions. It takes log t for every variable of the model, and the seed of any estimates. */
    public ValuesInBlock(StdfBlock block, int[] given, double[] logNear, long seed) {
        this.block = block;
        this.given = given;
        logT = Arrays.stream(block.columns)
                .mapToDouble(j -> j < 0 ? Double.NEGATIVE_INFINITY : logNear[j])
                .toArray();
        all = (1 << given.length) - 1;
        points = new ConditionalPoints.Points[all + 1];
        logWeights = new double[all + 1];
        logSums = new double[all + 1][];
        logSums[0] = new double[] {0};
        double[] errors = new double[all + 1];
        for (int set = 1; set <= all; set++) {
            Interrupts.check();
            points[set] = ((ConditionalPoints) block.generator).points(logT, members(set), members(all ^ set));
            double first = points[set].logIntensity(effort(seed, 2 * set));
            double second = points[set].logIntensity(effort(seed, 2 * set + 1));
            if (!(first < Double.POSITIVE_INFINITY && second < Double.POSITIVE_INFINITY)) {
                throw PluginFaults.returned(block.provider, "an intensity that is NaN or infinite");
            }
            logWeights[set] = LogScale.add(first, second) - LogScale.LN2;
            errors[set] = first == second ? 0 : Math.tanh(Math.abs(first - second) / 2);
            logSums[set] = sums(set);
        }
        logValue = IntStream.range(0, given.length)
                .mapToDouble(k -> logT[given[k]] + logWeights[1 << k])
                .reduce(Double.NEGATIVE_INFINITY, LogScale::add);
        // Each error counts with the probability of its part, at the frailty that makes V ℓ(t) = 1.
        error = Math.sqrt(IntStream.rangeClosed(1, all)
                .mapToDouble(set -> Math.pow(
                        errors[set] * Math.exp(logWeights[set] - logValue + logTotal(all ^ set) - logTotal(all)), 2))
                .sum());
    }

    private record Lattice(int points, RandomGenerator random) implements Effort {}

    private Effort effort(long seed, int index) {
        return new Lattice(Math.max(FEWEST_POINTS, POINTS >> given.length), RandomStream.light(seed, index));
    }

    private int[] members(int set) {
        return IntStream.range(0, given.length)
                .filter(k -> (set >> k & 1) == 1)
                .map(k -> given[k])
                .toArray();
    }

    private static int[] partsWithLowest(int set) {
        int[] parts = new int[1 << (Integer.bitCount(set) - 1)];
        int others = set & (set - 1);
        for (int k = 0, rest = others; k < parts.length; k++, rest = (rest - 1) & others) {
            parts[k] = set ^ rest;
        }
        return parts;
    }

    /** The log of the sum over the partitions of a set into some number of parts, of which one is given. */
    private double logWith(int part, int set, int count) {
        return count - 1 < logSums[set ^ part].length
                ? logWeights[part] + logSums[set ^ part][count - 1]
                : Double.NEGATIVE_INFINITY;
    }

    private double[] sums(int set) {
        int[] parts = partsWithLowest(set);
        double[] terms = new double[parts.length];
        return IntStream.rangeClosed(0, Integer.bitCount(set))
                .mapToDouble(count -> {
                    Arrays.setAll(terms, k -> count == 0 ? Double.NEGATIVE_INFINITY : logWith(parts[k], set, count));
                    return LogSum.ofValues(terms, terms.length);
                })
                .toArray();
    }

    private double logTotal(int set) {
        return IntStream.range(0, logSums[set].length)
                .mapToDouble(count -> logSums[set][count] - count * logValue)
                .reduce(Double.NEGATIVE_INFINITY, LogScale::add);
    }

    /** The log of the coefficient of V^m in the likelihood, which also has the factor exp(−V ℓ(t)). */
    public double logCoefficient(int m) {
        return logSums[all][m];
    }

    private int firstPart(RandomGenerator random, int set, int count) {
        FirstPart choice = firstParts.computeIfAbsent(count << given.length | set, unused -> {
            int[] parts = partsWithLowest(set);
            double[] sums = Arrays.stream(parts)
                    .mapToDouble(part -> Math.exp(logWith(part, set, count) - logSums[set][count]))
                    .toArray();
            for (int k = 1; k < sums.length; k++) {
                sums[k] += sums[k - 1];
            }
            return new FirstPart(parts, sums);
        });
        return choice.parts[Draws.chooseByRunningSums(random, choice.sums, choice.sums.length)];
    }

    @Override
    public void sample(RandomGenerator random, BlockCopula.Rows rows, double[][] e) {
        int n = rows.count();
        Arrays.stream(given).forEach(k -> ExtremeValueDraws.fromLog(rows.logLow()[k], e[k], n));
        drawPoints(random, Vectors.of(n, i -> rows.logLow()[given[0]][i] - logT[given[0]]), e, n);
        new ExtremeValueDraws(block, BlockLaw.DEFAULT_TRUNCATION).addRemainingPoints(random, given, e, n);
    }

    /**
     * Draws a partition and its points, and writes for each other variable the smallest E that those points give it.
     */
    private void drawPoints(RandomGenerator random, double[] logV, double[][] e, int n) {
        int[] others = IntStream.range(0, e.length)
                .filter(k -> Arrays.binarySearch(given, k) < 0)
                .toArray();
        double[] byCount = new double[given.length];
        double[] logY = new double[e.length];
        for (int i = 0; i < n && others.length > 0; i++) {
            for (int m = 1; m <= given.length; m++) {
                byCount[m - 1] = logSums[all][m] + m * logV[i];
            }
            for (int k : others) {
                e[k][i] = Double.POSITIVE_INFINITY;
            }
            for (int set = all, count = 1 + Draws.choose(random, byCount, byCount.length); count > 0; count--) {
                int part = count == 1 ? set : firstPart(random, set, count);
                points[part].draw(random, logY);
                for (int k : others) {
                    e[k][i] = Math.min(e[k][i], logY[k] + logV[i]);
                }
                set ^= part;
            }
        }
        for (int k : others) {
            Exp.exp(e[k], e[k], n);
        }
    }
}
