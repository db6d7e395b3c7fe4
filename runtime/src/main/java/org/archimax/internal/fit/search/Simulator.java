package org.archimax.internal.fit.search;

import java.util.Optional;
import java.util.random.RandomGenerator;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.sampling.Sampler;
import org.archimax.result.Method;
import org.archimax.run.RandomSource;

/** Draws rows of a fitted copula on the unit cube, for every stage that simulates. Thread-safe. */
public record Simulator(Sampler sampler) {
    /** Long simulations come in batches of this many rows, which fit the processor's cache. */
    public static final int BATCH_ROWS = 2048;

    public Simulator(CompiledModel copula) {
        this(new Sampler(copula, RandomSource.standard(), Sampler.DEFAULT_TRUNCATION));
    }

    /** Why a model cannot be simulated, if so. */
    public static Optional<String> obstacle(CompiledModel model) {
        Method sampling = Sampler.method(model, Sampler.DEFAULT_TRUNCATION);
        return Optional.of(sampling.description()).filter(any -> sampling.kind() == Method.Kind.UNAVAILABLE);
    }

    /** Some rows, by column. */
    public double[][] draw(int rows, RandomGenerator random) {
        double[][] u = new double[sampler.dimension()][rows];
        sampler.draw(random, u, rows, rows);
        return u;
    }
}
