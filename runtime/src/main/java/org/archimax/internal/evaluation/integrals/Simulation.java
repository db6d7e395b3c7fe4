package org.archimax.internal.evaluation.integrals;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.archimax.api.Effort;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.StdfBlock;
import org.archimax.internal.evaluation.closed.BlockPartitions;
import org.archimax.internal.evaluation.closed.ClosedForm;
import org.archimax.internal.evaluation.closed.ModelTraits;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.internal.sampling.Sampler;
import org.archimax.numerics.Draws;
import org.archimax.numerics.LogScale;
import org.archimax.numerics.Scratch;

/** The two plain simulations that remain when nothing better applies to a row. */
public final class Simulation {
    private static final double TARGET = 1e-3;

    /**
     * The lattice points for each value of an estimated ℓ; the draws within the cells average its noise out as well.
     */
    private static final int STDF_POINTS = 8;

    private Simulation() {}

    /**
     * The mean of the closed form over values drawn from the row's two-sided cells, and from every interval of a block
     * that has a density but no partial derivatives.
     */
    public static RowResults withinCells(
            CompiledModel model, ClosedForm closedForm, ModelTraits traits, Cells row, Precision precision) {
        int[] drawn = IntStream.range(0, model.dimension)
                .filter(j -> {
                    StdfBlock block = model.blockOf[j];
                    CellColumn column = row.columns()[j];
                    return column.isTwoSided(0)
                            || (!column.isValue(0)
                                    && block != null
                                    && BlockPartitions.lacksPartials(block, block.visible.length - 1));
                })
                .toArray();
        ToDoubleFunction<Effort> logMean = effort -> {
            double total = Double.NEGATIVE_INFINITY;
            int n = Math.min(effort.points(), Integer.highestOneBit(traits.batchRows(true)));
            double[] logs = new double[n];
            for (int done = 0; done < effort.points(); done += n) {
                Cells points = row.select(new int[n]);
                for (int j : drawn) {
                    double[] shares = stratified(n, effort.random());
                    for (int i = 0; i < n; i++) {
                        points.columns()[j].setWithin(
                                i,
                                row.columns()[j],
                                0,
                                shares[i],
                                row.columns()[j].logWeight()[0]);
                    }
                }
                closedForm.logLikelihood(points, logs, new Replicates.FixedEffort(STDF_POINTS, effort.random()));
                total = Arrays.stream(logs).reduce(total, LogScale::add);
            }
            return total - Math.log(effort.points());
        };
        double cost =
                Costs.treePass(model) + (model.exactStdf() ? 1 : STDF_POINTS) * Costs.blocks(model, traits.allValues());
        RowResults result = new RowResults(1);
        result.setLog(0, Replicates.inLogScale(logMean, precision.target(TARGET), cost, precision));
        return result;
    }

    /** One uniform number from each n-th of (0, 1), in random order, as in a Latin hypercube. */
    private static double[] stratified(int n, RandomGenerator random) {
        return Arrays.stream(Draws.permutation(random, n))
                .mapToDouble(k -> (k + Draws.uniform(random)) / n)
                .toArray();
    }

    /** The share of simulated rows that lie in a row's intervals. The error is never 0, even if no row falls there. */
    public static RowResults shareOfRows(Sampler unflipped, Cells row, Precision precision) {
        int n = unflipped.batchRows();
        double[] lower = Arrays.stream(row.columns())
                .mapToDouble(column -> Math.exp(column.logLower()[0]))
                .toArray();
        double[] upper = Arrays.stream(row.columns())
                .mapToDouble(column -> Math.exp(column.logUpper()[0]))
                .toArray();
        double most = precision.steps(lower.length);
        double target = precision.target(TARGET);
        long hits = 0;
        long count = 0;
        try (Scratch scratch = Scratch.open()) {
            double[][] u = scratch.columns(lower.length, n);
            for (; count < most && (count == 0 || hits * target * target < 1.0 - (double) hits / count); count += n) {
                precision.workers().checkCancelled();
                unflipped.batch(precision.seed(), count / n, u, n);
                for (int i = 0; i < n; i++) {
                    int j = 0;
                    while (j < lower.length && u[j][i] > lower[j] && u[j][i] <= upper[j]) {
                        j++;
                    }
                    hits += j == lower.length ? 1 : 0;
                }
            }
        }
        double smoothed = (hits + 1.0) / (count + 2);
        RowResults result = new RowResults(1);
        result.set(0, 0, (double) hits / count, Math.sqrt(smoothed * (1 - smoothed) / count));
        return result;
    }
}
