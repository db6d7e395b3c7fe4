package org.archimax.internal.blocks;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.DirectSampler;
import org.archimax.api.NestedLogistic;
import org.archimax.api.WeightedDraws;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Interrupts;
import org.archimax.numerics.Scratch;
import org.archimax.result.Method;

/** Draws a block's vector E with Exp(1) margins, by the best method that its generator allows. Thread-safe. */
public final class ExtremeValueDraws {
    /** An E that is given stays within e to plus or minus this power, so that it is a positive double. */
    public static final double MAX_LOG = 690;

    private static final int BATCH = 256;
    /**
     * A row that needs more Poisson points than this shows a faulty plugin. A sound one needs a few for each variable,
     * or about as many as its bound.
     */
    private static final long MAX_POINTS = 100_000_000;

    private final StdfBlock block;
    private final int dimension;
    private final int truncation;

    /** A sampler that cuts the Poisson points of a generator that can only draw W at {@code truncation}. */
    ExtremeValueDraws(StdfBlock block, int truncation) {
        this.block = block;
        this.dimension = block.columns.length;
        this.truncation = truncation;
    }

    /** Turns the logs of given E into E. The output may be the input. */
    public static void fromLog(double[] logE, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = Math.max(-MAX_LOG, Math.min(MAX_LOG, logE[i]));
        }
        Exp.exp(out, out, n);
    }

    Method method() {
        if (block.generator instanceof DirectSampler) {
            return new Method(Method.Kind.EXACT, "the family's own sampler");
        }
        if (block.generator instanceof WeightedDraws) {
            return new Method(Method.Kind.EXACT, "extremal functions");
        }
        if (block.generator.bound().isPresent()) {
            return new Method(Method.Kind.EXACT, "Poisson points with Schlather's stopping rule");
        }
        return new Method(
                Method.Kind.APPROXIMATE,
                "Poisson points cut at " + truncation + ", because " + PluginFaults.label(block.provider)
                        + " can only draw W");
    }

    /** Draws n rows into one column for each of the generator's variables. */
    void sample(RandomGenerator random, double[][] e, int n) {
        if (block.generator instanceof DirectSampler direct) {
            direct.sample(random, e, n);
        } else if (block.generator instanceof WeightedDraws weighted) {
            extremalFunctions(weighted, random, visiting(), Start.FREE, 0, e, n);
        } else {
            poissonPoints(random, e, n);
        }
        block.requireExponential(e, n);
    }

    /** Whether the block's other variables can be drawn given one of them. */
    boolean canCondition() {
        return block.generator instanceof WeightedDraws || block.generator instanceof NestedLogistic;
    }

    /** Draws the other columns given the one at a position, if the block allows that. */
    void sampleGiven(RandomGenerator random, int position, double[][] e, int n) {
        if (block.generator instanceof NestedLogistic logistic) {
            new LogisticGivenOne(random, position, e, n).draw(logistic.tree(), 1, new double[n], 0);
        } else {
            extremalFunctions((WeightedDraws) block.generator, random, visiting(position), Start.FIRST_POINT, 0, e, n);
        }
    }

    /** Adds the Poisson points that reach none of some given variables to those that the columns hold already. */
    void addRemainingPoints(RandomGenerator random, int[] given, double[][] e, int n) {
        extremalFunctions(
                (WeightedDraws) block.generator, random, visiting(given), Start.EARLIER_POINTS, given.length, e, n);
        block.requireExponential(e, n);
    }

    /** Some variables, and then the others. */
    private int[] visiting(int... first) {
        return IntStream.concat(Arrays.stream(first), IntStream.range(0, dimension))
                .distinct()
                .toArray();
    }

    /**
     * What the columns hold before the extremal functions are drawn: nothing, the first variable's E, or the E that
     * earlier points give.
     */
    private enum Start {
        FREE,
        FIRST_POINT,
        EARLIER_POINTS
    }

    /**
     * Dombry, Engelke and Oesting (2016), Algorithm 2. It visits the variables in any order, so the given ones come
     * first, and those whose points are already drawn are skipped.
     */
    private void extremalFunctions(
            WeightedDraws generator,
            RandomGenerator random,
            int[] order,
            Start start,
            int skipped,
            double[][] e,
            int n) {
        double[] w = new double[dimension];
        double[] z = new double[dimension];
        for (int i = 0; i < n; i++) {
            Interrupts.check();
            for (int k = 0; k < dimension; k++) {
                z[k] = start == Start.EARLIER_POINTS ? 1 / (e[k][i] + 1e-300) : 0;
            }
            for (int step = skipped; step < dimension; step++) {
                int j = order[step];
                long points = 0;
                for (double arrival =
                                (step == 0 && start == Start.FIRST_POINT ? e[j][i] : random.nextExponential()) + 1e-300;
                        arrival * z[j] < 1;
                        arrival += random.nextExponential()) {
                    requireProgress(++points);
                    generator.drawWeighted(random, j, w);
                    boolean accepted = true;
                    for (int other = 0; other < dimension; other++) {
                        int k = order[other];
                        if (!(w[k] >= 0 && w[k] < Double.POSITIVE_INFINITY) || (k == j && Math.abs(w[k] - 1) > 1e-9)) {
                            throw PluginFaults.returned(
                                    block.provider, "a weighted W that is NaN, negative, infinite, or not 1 at j");
                        }
                        accepted &= other >= step || w[k] < z[k] * arrival;
                    }
                    if (accepted) {
                        for (int later = step; later < dimension; later++) {
                            z[order[later]] = Math.max(z[order[later]], w[order[later]] / arrival);
                        }
                        break;
                    }
                }
                e[j][i] = 1 / z[j];
            }
        }
    }

    /** Ends a row that a faulty plugin would never end, or whose thread has been interrupted. */
    private void requireProgress(long points) {
        if (points > MAX_POINTS) {
            throw PluginFaults.returned(block.provider, "a W that stays 0, or one too large to stop at");
        }
        if (points % BATCH == BATCH - 1) {
            Interrupts.check();
        }
    }

    /** The paper's algorithm. With a bound it stops once no later point can matter; without, after a fixed number. */
    private void poissonPoints(RandomGenerator random, double[][] e, int n) {
        OptionalDouble bound = block.generator.bound();
        try (Scratch scratch = Scratch.open()) {
            double[][] w = scratch.columns(dimension, BATCH);
            double[] z = scratch.doubles(dimension);
            int used = BATCH;
            for (int i = 0; i < n; i++) {
                Arrays.fill(z, 0, dimension, 0);
                double lowest = 0;
                double arrival = 1e-300;
                for (long points = 0; ; points++) {
                    arrival += random.nextExponential();
                    // Sampling goes on past the truncation until every variable has a value.
                    if (bound.isPresent()
                            ? bound.getAsDouble() <= lowest * arrival
                            : points >= truncation && lowest > 0) {
                        break;
                    }
                    requireProgress(points);
                    if (used == BATCH) {
                        block.draw(random, w, BATCH);
                        used = 0;
                    }
                    lowest = Double.POSITIVE_INFINITY;
                    for (int k = 0; k < dimension; k++) {
                        z[k] = Math.max(z[k], w[k][used] / arrival);
                        lowest = Math.min(lowest, z[k]);
                    }
                    used++;
                }
                for (int k = 0; k < dimension; k++) {
                    e[k][i] = 1 / z[k];
                }
            }
        }
    }
}
