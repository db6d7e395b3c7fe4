package org.archimax.internal.conditional;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.margins.Levels;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.sampling.BatchSource;
import org.archimax.internal.sampling.Sampler;
import org.archimax.numerics.Draws;
import org.archimax.numerics.SobolPoints;
import org.archimax.result.Method;
import org.archimax.run.RandomSource;
import org.jspecify.annotations.Nullable;

/**
 * Draws rows given some conditions, or from quasi-random points, or both. The {@link ConditionalPlanner} chooses how.
 * Thread-safe.
 */
public final class ConditionalSampler implements BatchSource {
    /** The work of one row, in multiples of that of a plain row. */
    final double cost;

    /** The standard error that estimated weights leave in a probability. */
    final double error;

    /** How the rows are drawn. */
    public final Method method;

    private final Conditions conditions;
    private final CompiledModel model;
    private final RandomSource source;
    private final UniformDraws draws;
    private final @Nullable SobolPoints points;

    /** Prepares the draws. A generator that can only draw W is cut at {@code truncation} Poisson points. */
    public ConditionalSampler(Conditions conditions, boolean quasi, RandomSource source, int truncation) {
        this.conditions = conditions;
        this.model = conditions.model;
        this.source = source;
        DrawsOffer choice = PluginFaults.guarded(model, () -> ConditionalPlanner.choose(conditions, truncation));
        draws = choice.draws();
        error = choice.error();
        cost = choice.cost();
        points = quasi && draws.coordinates() > 0
                ? new SobolPoints(Math.min(SobolPoints.MAX_COORDINATES, draws.coordinates()))
                : null;
        method = new Method(
                conditions.approximation().isPresent()
                        ? Method.Kind.APPROXIMATE
                        : choice.method().kind(),
                conditions.approximation().map(text -> text + "; ").orElse("")
                        + choice.method().description()
                        + (!quasi
                                ? ""
                                : points == null
                                        ? "; quasi-random points gain nothing here, because no step takes a fixed count of uniform numbers"
                                        : "; scrambled Sobol points in " + points.coordinates() + " coordinates"));
    }

    /** Draws a batch on the unit cube, before any flip. */
    void uniformBatch(long seed, long index, double[][] out) {
        PluginFaults.guarded(model, () -> {
            draws.draw(source.stream(seed, index), null, out, batchRows(), batchRows());
            return true;
        });
    }

    /** Whether any of the numbers are quasi-random. */
    public boolean usesSobolPoints() {
        return points != null;
    }

    @Override
    public int dimension() {
        return model.dimension;
    }

    @Override
    public void batch(long seed, long index, double[][] out, int wanted) {
        int n = batchRows();
        RandomGenerator random = source.stream(seed, index);
        SobolPoints sobol = points;
        if (sobol != null && (index + 1) * n > 1L << SobolPoints.BITS) {
            throw new InputException(
                    "a quasi-random sample has a limit of 2,147,483,648 rows. Draw several, with other seeds");
        }
        int[] used = {0};
        UniformDraws.Coordinates quasi = sobol == null
                ? null
                : column -> {
                    if (used[0] < sobol.coordinates()) {
                        sobol.fill(used[0]++, seed, index * n, random, column, n);
                    } else {
                        Draws.uniform(random, column, n);
                    }
                };
        PluginFaults.guarded(model, () -> {
            draws.draw(random, quasi, out, n, wanted);
            return true;
        });
        for (int j = 0; j < model.dimension; j++) {
            Cell cell = conditions.cells[j];
            if (cell.isValue()) {
                Arrays.fill(out[j], 0, wanted, cell.lower());
                continue;
            }
            Sampler.finish(model, j, out[j], wanted, wanted);
            if (!cell.isMissing()) {
                keepInside(model, j, cell, out[j], wanted);
            }
        }
    }

    /**
     * Moves values that rounding, or an approximate sampler, has left just outside their cell onto its nearest value.
     */
    static void keepInside(CompiledModel model, int j, Cell cell, double[] values, int n) {
        MarginDistribution margin = model.margins[j];
        Levels levels = Levels.of(cell, margin);
        double lowest = cell.upper() == Double.POSITIVE_INFINITY ? Math.nextUp(cell.lower()) : cell.lower();
        double highest = cell.upper();
        if (margin != null) {
            // A margin with atoms or gaps may have no value at the end of the cell itself.
            double inside = Math.exp(levels.logWeight()) * 1e-9;
            double first = margin.quantile(Math.min(1, Math.nextUp(levels.lower() + inside)));
            double last = margin.quantile(Math.max(0, levels.upper() - inside));
            lowest = margin.mass(first) > 0 ? Math.max(lowest, first) : lowest;
            highest = margin.mass(last) > 0 ? Math.min(highest, last) : highest;
        }
        for (int i = 0; i < n; i++) {
            values[i] = Math.min(highest, Math.max(lowest, values[i]));
        }
    }
}
