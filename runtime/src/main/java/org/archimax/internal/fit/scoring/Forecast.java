package org.archimax.internal.fit.scoring;

import java.util.List;
import java.util.Optional;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Columns;

/**
 * A fitted copula, as far as scoring needs it. Every result is a log-likelihood for each row, relative to independence.
 */
public interface Forecast {
    /** That of two of the columns. */
    double[] ofPair(PseudoObservations rows, int a, int b);

    /** That of all columns together, if it is affordable. */
    Optional<double[]> ofAll(PseudoObservations rows);

    /** Each row's mean over all pairs. */
    default double[] ofPairs(PseudoObservations rows, Workers workers) {
        List<int[]> pairs = PseudoObservations.pairs(rows.dimension, Integer.MAX_VALUE);
        double[] mean = new double[rows.rows];
        workers.quiet()
                .<double[]>inOrder(
                        "",
                        pairs.size(),
                        k -> ofPair(rows, pairs.get((int) k)[0], pairs.get((int) k)[1]),
                        one -> Columns.combine(1, mean, 1.0 / pairs.size(), one, 0, mean, mean.length));
        return mean;
    }
}
