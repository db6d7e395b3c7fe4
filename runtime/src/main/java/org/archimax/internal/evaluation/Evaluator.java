package org.archimax.internal.evaluation;

import com.google.common.base.Suppliers;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.archimax.api.Effort;
import org.archimax.api.Stdf;
import org.archimax.internal.structure.Mistakes;
import org.archimax.internal.structure.Structure;
import org.archimax.internal.structure.TailBlock;
import org.archimax.numerics.Columns;
import org.archimax.numerics.Log;
import org.archimax.numerics.Scratch;
import org.archimax.result.Estimate;
import org.archimax.result.Method;

/** Evaluates batches of points on all threads. A point's result does not depend on the batch that it is in. */
public final class Evaluator {
    private final Structure structure;
    private final Supplier<Probabilities> probabilities;
    private final Supplier<Densities> densities;

    /** An evaluator that prepares each operation on first use. */
    public Evaluator(Structure structure) {
        this.structure = structure;
        this.probabilities = Suppliers.memoize(() -> new Probabilities(structure));
        this.densities = Suppliers.memoize(() -> new Densities(structure));
    }

    /** The probabilities of single orthants. */
    public Probabilities probabilities() {
        return probabilities.get();
    }

    /** How the density is computed. */
    public Method densityMethod() {
        return densities.get().method();
    }

    /** How ℓ is computed. */
    public Method stdfMethod() {
        if (structure.exactStdf()) {
            return new Method(Method.Kind.EXACT, "closed form or deterministic quadrature");
        }
        boolean formula = structure.blocks.stream().allMatch(block -> block.generator instanceof Stdf);
        return new Method(
                Method.Kind.ESTIMATED, formula ? "the family's randomised integration" : "simulation of E max x W");
    }

    @FunctionalInterface
    private interface Run {
        void evaluate(int from, int n, Estimate[] out);
    }

    private List<Estimate> batch(String what, Points points, int chunk, Precision precision, Run run) {
        Estimate[] out = new Estimate[points.count()];
        precision.workers().forEach("evaluating", (out.length + chunk - 1L) / chunk, index -> {
            int from = (int) index * chunk;
            int n = Math.min(chunk, out.length - from);
            structure.guarded(() -> {
                run.evaluate(from, n, out);
                return true;
            });
            for (int i = from; i < from + n; i++) {
                if (Double.isNaN(out[i].value()) || Double.isNaN(out[i].standardError())) {
                    throw structure.notANumber(what + " at point " + (i + 1));
                }
            }
        });
        return Collections.unmodifiableList(Arrays.asList(out));
    }

    private int chunk() {
        boolean cheap = structure.exactStdf() && BlockValues.cost(structure) < 50 + structure.dimension;
        return !structure.exactStdf() ? 1 : cheap ? Math.max(8, Math.min(1024, (1 << 18) / structure.dimension)) : 16;
    }

    /** P(U ≤ u), or with {@code survival} P(U &gt; u). */
    public List<Estimate> probabilities(Points points, boolean survival, Precision precision) {
        Probabilities orthants = probabilities.get();
        if (orthants.vectorised(survival)) {
            return batch("the probability", points, chunk(), precision, (from, n, out) -> {
                try (Scratch scratch = Scratch.open()) {
                    boolean[] impossible = new boolean[n];
                    double[] log = scratch.doubles(n);
                    orthants.logCdf(logLevels(points, from, n, false, impossible, scratch), log, n, Replicates.UNUSED);
                    for (int i = 0; i < n; i++) {
                        out[from + i] = Estimate.exact(impossible[i] ? 0 : Math.min(1, Math.exp(log[i])));
                    }
                }
            });
        }
        boolean[] above = new boolean[structure.dimension];
        Arrays.fill(above, survival);
        return batch("the probability", points, 1, precision, (from, n, out) -> {
            double[][] level = new double[above.length][1];
            double[][] complement = new double[above.length][1];
            for (int j = 0; j < above.length; j++) {
                points.levels(j, from, 1, false, level[j], complement[j]);
            }
            out[from] = orthants.of(first(level), first(complement), above, precision);
        });
    }

    private static double[] first(double[][] columns) {
        return Arrays.stream(columns).mapToDouble(column -> column[0]).toArray();
    }

    /** Columns of log u with flips undone. A row with a 0, or for a density a 1, is marked and moved inside. */
    private double[][] logLevels(Points points, int from, int n, boolean density, boolean[] marked, Scratch scratch) {
        double[][] logU = scratch.columns(structure.dimension, n);
        double[] other = scratch.doubles(n);
        for (int j = 0; j < logU.length; j++) {
            double[] own = logU[j];
            points.levels(j, from, n, density, structure.flipped[j] ? other : own, structure.flipped[j] ? own : other);
            Log.logWithComplement(own, other, own, n);
            if (!Columns.within(own, -1000, density ? -Double.MIN_VALUE : 0, n)) {
                for (int i = 0; i < n; i++) {
                    if (own[i] == Double.NEGATIVE_INFINITY || (density && own[i] >= 0)) {
                        marked[i] = true;
                        own[i] = -1;
                    }
                }
            }
        }
        return logU;
    }

    /** The log-density, which is −∞ on the boundary of the cube. */
    public List<Estimate> logDensities(Points points, Precision precision) {
        Densities density = densities.get();
        Method method = density.method();
        if (method.kind() == Method.Kind.UNAVAILABLE) {
            throw Mistakes.at(
                    structure.model.location(structure.blocks.isEmpty() ? "frailty" : "stdf"), method.description());
        }
        boolean exact = method.kind() == Method.Kind.EXACT;
        int chunk = !exact ? 1 : Math.min(density.chunk(), density.polynomial() ? 1024 : 16);
        return batch("the density", points, chunk, precision, (from, n, out) -> {
            try (Scratch scratch = Scratch.open()) {
                boolean[] boundary = new boolean[n];
                double[][] logU = logLevels(points, from, n, true, boundary, scratch);
                double[] log = scratch.doubles(n);
                if (exact) {
                    density.exact(logU, log, n);
                }
                for (int i = 0; i < n; i++) {
                    if (boundary[i]) {
                        out[from + i] = Estimate.exact(Double.NEGATIVE_INFINITY);
                    } else {
                        Estimate copula = exact ? Estimate.exact(log[i]) : density.estimate(first(logU), precision);
                        out[from + i] =
                                new Estimate(copula.value() + points.logMargins(from + i), copula.standardError());
                    }
                }
            }
        });
    }

    /** The density itself. */
    public List<Estimate> densities(Points points, Precision precision) {
        return logDensities(points, precision).stream().map(Replicates::exp).toList();
    }

    /** ℓ(x) of the stdf tree. */
    public List<Estimate> stdf(Points points, Precision precision) {
        return batch("the stdf", points, 1, precision, (from, n, out) -> {
            double[] x = points.row(from);
            double[][] logX = Inverses.columns(Arrays.stream(x).map(Math::log).toArray());
            double singles = IntStream.range(0, x.length)
                    .filter(j -> structure.blockOf[j] == null)
                    .mapToDouble(j -> x[j])
                    .sum();
            ToDoubleFunction<Effort> value = effort -> {
                double sum = singles;
                double[] log = new double[1];
                for (TailBlock block : structure.blocks) {
                    BlockValues.logValues(block, logX, log, 1, effort);
                    sum += Math.exp(log[0]);
                }
                return sum;
            };
            out[from] = structure.exactStdf()
                    ? Estimate.exact(value.applyAsDouble(Replicates.UNUSED))
                    : Replicates.linear(value, precision.target(2e-5), BlockValues.cost(structure), precision);
        });
    }
}
