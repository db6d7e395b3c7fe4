package org.archimax.laws;

import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fit.Cell;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.ModelCompiler;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.plugins.Catalog;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Draws;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;
import org.archimax.result.Method;
import org.archimax.result.Operation;

/** One random model with a sample of it, as one law sees them. It belongs to one thread. */
final class Trial {
    /** The rows of the sample, which give a probability to about 0.004. */
    static final int SAMPLE_ROWS = 1 << 14;

    final Archimax archimax;

    /** The model with its margins, and the same without them. */
    final Copula withMargins;

    final Copula copula;
    final int dimension;

    /** Rows of the copula, on the unit cube. */
    final double[][] sample;

    final RandomGenerator random;
    private final Consumer<Duration> stopwatch;

    /** Takes the random stream of the law, and something that is told how long each operation took. */
    Trial(
            Archimax archimax,
            Copula withMargins,
            Copula copula,
            double[][] sample,
            RandomGenerator random,
            Consumer<Duration> stopwatch) {
        this.archimax = archimax;
        this.withMargins = withMargins;
        this.copula = copula;
        this.dimension = copula.variables().size();
        this.sample = sample;
        this.random = random;
        this.stopwatch = stopwatch;
    }

    /** The same trial for a submodel of at most a number of random variables, in random order. */
    Trial ofAtMost(int variables) {
        if (dimension <= variables) {
            return this;
        }
        int[] kept = someVariables(variables);
        Copula submodel = withMargins.marginal(names(kept));
        return new Trial(
                archimax,
                submodel,
                submodel.uniform(),
                Vectors.columns(sample.length, i -> ArrayPicks.of(sample[i], kept)),
                random,
                stopwatch);
    }

    /** A number of different variables, or all if there are no more, in random order. */
    int[] someVariables(int count) {
        return Arrays.copyOf(Draws.permutation(random, dimension), Math.min(count, dimension));
    }

    List<String> names(int... variables) {
        return Arrays.stream(variables).mapToObj(copula.variables()::get).toList();
    }

    double[] anyRow() {
        return sample[random.nextInt(sample.length)].clone();
    }

    boolean hasDensity() {
        return copula.method(Operation.DENSITY).kind() != Method.Kind.UNAVAILABLE;
    }

    /** Whether the copula is sampled exactly. An approximate sampler says that it is one, and is no reference. */
    boolean hasExactSample() {
        return copula.method(Operation.SAMPLE).kind() == Method.Kind.EXACT;
    }

    /** The copula in its internal form. */
    CompiledModel compiled() {
        return ModelCompiler.compile(copula.model(), Catalog.of(archimax));
    }

    /** Whether a number of exact densities take less than a second, by the planner's count of their work. */
    boolean affordsDensities(double count) {
        return hasDensity() && count * new RowLikelihood(compiled()).planner.densityCost() < Costs.SECOND;
    }

    /** Runs one operation. If it throws, the law fails with a message that says what was asked. */
    <T> T call(String what, Supplier<T> operation) {
        long start = System.nanoTime();
        try {
            return operation.get();
        } catch (CancellationException e) {
            throw e;
        } catch (RuntimeException e) {
            throw new AssertionError(what + " threw " + e, e);
        } finally {
            stopwatch.accept(Duration.ofNanos(System.nanoTime() - start));
        }
    }

    /** The likelihood of a row on the unit cube. No cell of such a row is impossible, so it must not be an exact 0. */
    Estimate likelihood(Cell[] row) {
        String what = "the likelihood of " + Arrays.toString(row);
        Estimate result = call(
                what, () -> copula.likelihood(Collections.singletonList(row)).get(0));
        Agreement.require(
                result.value() >= 0 && result.standardError() >= 0 && !result.equals(Estimate.exact(0)),
                what + " is " + Agreement.text(result));
        return result;
    }
}
