package org.archimax.internal.sampling;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.random.RandomGenerator;
import org.archimax.api.DirectSampler;
import org.archimax.api.WeightedDraws;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Scratch;
import org.archimax.result.Method;

/** Draws a block's vector E with Exp(1) margins, by the best method that its generator allows. Thread-safe. */
final class ExtremeValueDraws {
    private static final int BATCH = 256;
    /**
     * A row that needs more Poisson points than this shows a faulty plugin. A sound one needs a few for each variable,
     * or about as many as its bound.
     */
    private static final long MAX_POINTS = 100_000_000;

    private final StdfBlock block;
    private final int dimension;
    private final int truncation;

    ExtremeValueDraws(StdfBlock block, int truncation) {
        this.block = block;
        this.dimension = block.columns.length;
        this.truncation = truncation;
    }

    static Method method(StdfBlock block, int truncation) {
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

    void sample(RandomGenerator random, double[][] e, int n) {
        if (block.generator instanceof DirectSampler direct) {
            direct.sample(random, e, n);
        } else if (block.generator instanceof WeightedDraws weighted) {
            extremalFunctions(weighted, random, e, n);
        } else {
            poissonPoints(random, e, n);
        }
        for (double[] column : e) {
            if (!Columns.within(column, 0, 1e300, n)) {
                throw PluginFaults.returned(block.provider, "draws that give an E that is NaN, negative or infinite");
            }
        }
    }

    /** Dombry, Engelke and Oesting (2016), Algorithm 2. */
    private void extremalFunctions(WeightedDraws generator, RandomGenerator random, double[][] e, int n) {
        double[] w = new double[dimension];
        double[] z = new double[dimension];
        for (int i = 0; i < n; i++) {
            Arrays.fill(z, 0);
            for (int j = 0; j < dimension; j++) {
                for (double arrival = random.nextExponential() + 1e-300;
                        arrival * z[j] < 1;
                        arrival += random.nextExponential()) {
                    generator.drawWeighted(random, j, w);
                    boolean accepted = true;
                    for (int k = 0; k < dimension; k++) {
                        if (!(w[k] >= 0 && w[k] < Double.POSITIVE_INFINITY) || (k == j && Math.abs(w[k] - 1) > 1e-9)) {
                            throw PluginFaults.returned(
                                    block.provider, "a weighted W that is NaN, negative, infinite, or not 1 at j");
                        }
                        accepted &= k >= j || w[k] < z[k] * arrival;
                    }
                    if (accepted) {
                        for (int k = j; k < dimension; k++) {
                            z[k] = Math.max(z[k], w[k] / arrival);
                        }
                        break;
                    }
                }
                e[j][i] = 1 / z[j];
            }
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
                    if (points > MAX_POINTS) {
                        throw PluginFaults.returned(
                                block.provider, "a W that stays 0, or a bound too large to stop at");
                    }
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
