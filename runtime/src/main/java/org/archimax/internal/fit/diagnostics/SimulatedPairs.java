package org.archimax.internal.fit.diagnostics;

import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntFunction;
import org.archimax.fit.PairFit;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.Simulator;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/**
 * Kendall's tau-b and the two tail figures of many pairs, from one simulation. Each figure is an inner product of two
 * columns of signs or of indicators, so a pair costs little.
 */
final class SimulatedPairs {
    /** The number of other rows that each row is compared with. More would lower tau's error by little. */
    private static final int LAGS = 4;

    /** The limits on the batches, whose spread gives the errors. */
    private static final int FEWEST_BATCHES = 8;

    private static final int MOST_BATCHES = 64;

    private SimulatedPairs() {}

    /** The figures of each pair, where some equally weighted data say how it is tied and censored. */
    static List<PairComparison.Figures> of(
            CompiledModel model, List<int[]> pairs, PseudoObservations data, Workers workers) {
        Simulator simulator = new Simulator(model);
        int wanted = Tuning.SIMULATED_ROWS_PER_ROW * data.rows / Simulator.BATCH_ROWS;
        List<List<double[]>> batches =
                workers.map("", Math.max(FEWEST_BATCHES, Math.min(MOST_BATCHES, wanted)), batch -> {
                    double[][] own = simulator.draw(Simulator.BATCH_ROWS, new RandomStream("pairs".hashCode(), batch));
                    double[][] shown = data.coarsened(own);
                    return List.of(
                            taus(shown, pairs),
                            tails(shown, false, pairs),
                            tails(shown, true, pairs),
                            tails(own, false, pairs),
                            tails(own, true, pairs));
                });
        return Vectors.list(pairs.size(), k -> {
            IntFunction<Estimate> mean = figure -> Replicates.mean(
                    Vectors.of(batches.size(), r -> batches.get(r).get(figure)[k]));
            return new PairComparison.Figures(
                    mean.apply(0), mean.apply(1), mean.apply(2), mean.apply(3), mean.apply(4));
        });
    }

    private static double[] taus(double[][] u, List<int[]> pairs) {
        int n = u[0].length;
        double[] taus = new double[pairs.size()];
        for (int lag : Vectors.indices(LAGS)) {
            double[][] signs =
                    Vectors.columns(u.length, j -> Vectors.of(n, i -> Math.signum(u[j][i] - u[j][(i + lag + 1) % n])));
            Vectors.add(taus, 1.0 / LAGS, products(signs, pairs, (a, b) -> Math.sqrt(a * b)));
        }
        return taus;
    }

    private static double[] tails(double[][] u, boolean upper, List<int[]> pairs) {
        return products(Vectors.columns(u.length, j -> inTail(u[j], upper)), pairs, (a, b) -> (a + b) / 2);
    }

    /** 1 for each level that lies in a 5% tail, and otherwise 0. */
    static double[] inTail(double[] u, boolean upper) {
        return Vectors.map(u, level -> (upper ? 1 - level : level) <= PairFit.TAIL ? 1 : 0);
    }

    /** Each pair's inner product, over a mean of the two columns' sums of squares. */
    private static double[] products(double[][] columns, List<int[]> pairs, DoubleBinaryOperator mean) {
        double[] squares = Vectors.of(columns.length, j -> Math.max(1, Vectors.dot(columns[j], columns[j])));
        return Vectors.of(pairs.size(), k -> {
            int[] pair = pairs.get(k);
            return Vectors.dot(columns[pair[0]], columns[pair[1]])
                    / mean.applyAsDouble(squares[pair[0]], squares[pair[1]]);
        });
    }
}
