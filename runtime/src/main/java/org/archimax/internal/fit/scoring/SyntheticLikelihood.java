package org.archimax.internal.fit.scoring;

import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Student;
import org.archimax.numerics.Vectors;

/**
 * The normal log-likelihood of some statistics of each row, with the means and covariances that they have in a
 * simulation of the model (Wood 2010). It is a proper score (Dawid and Sebastiani 1999).
 *
 * <p>The statistics are the normal scores z of the variables and, for the most dependent pairs, log |z<sub>a</sub> −
 * z<sub>b</sub>|. The covariances of the latter show whether several pairs lie close together in the same rows. That
 * tells apart models whose pairs look alike, such as a logistic and an extremal-t block.
 */
final class SyntheticLikelihood {
    /** This is all pairs of six variables. The simulation error of the score grows with the number of statistics. */
    private static final int PAIRS = 15;

    /** This is added to the distance of two normal scores, so that equal ranks have a finite logarithm. */
    private static final double LEAST_DISTANCE = 0.1;

    /** This is added to each variance, for a statistic that is constant. */
    private static final double RIDGE = 1e-9;

    private SyntheticLikelihood() {}

    /** The score of each row, up to a term that is the same for all models. A row with a missing cell scores 0. */
    static double[] of(double[][] simulated, PseudoObservations rows, Workers workers) {
        int d = rows.dimension;
        double[][] observed =
                Vectors.columns(d, j -> rows.column(j).normalScores.get());
        double[][] dependence = Matrices.covariance(observed);
        List<int[]> pairs = PseudoObservations.pairs(d, Tuning.SCORED_PAIRS).stream()
                .sorted(Comparator.comparingDouble(pair -> -Math.abs(dependence[pair[0]][pair[1]])))
                .limit(PAIRS)
                .toList();
        UnaryOperator<double[][]> statistics = z -> Vectors.columns(d + pairs.size(), k -> {
            return k < d ? z[k] : logDistances(z, pairs.get(k - d), dependence);
        });
        double[][] model = statistics.apply(workers.map("", d, j -> Vectors.map(simulated[j], Student::normalQuantile))
                .toArray(double[][]::new));
        double[][] data = statistics.apply(observed);

        int count = model.length;
        double[][] covariance = Matrices.covariance(model);
        Cholesky factor = new Cholesky(Matrices.of(count, (a, b) -> covariance[a][b] + (a == b ? RIDGE : 0)));
        double[][] residuals = Vectors.columns(count, k -> {
            double mean = StatUtils.sum(model[k]) / model[k].length;
            return Vectors.map(data[k], value -> value - mean);
        });
        factor.solve(residuals, count, rows.rows);
        double logDeterminant = factor.logDeterminant(count);
        return Vectors.of(
                rows.rows,
                i -> Vectors.any(d, j -> rows.column(j).isMissing(i))
                        ? 0
                        : -(logDeterminant + Vectors.sum(count, k -> residuals[k][i] * residuals[k][i])) / 2);
    }

    /** The second variable of a pair that is negatively dependent in the data changes its sign. */
    private static double[] logDistances(double[][] z, int[] pair, double[][] dependence) {
        double[] first = z[pair[0]];
        double[] second = z[pair[1]];
        double sign = dependence[pair[0]][pair[1]] < 0 ? -1 : 1;
        return Vectors.of(first.length, i -> Math.log(LEAST_DISTANCE + Math.abs(first[i] - sign * second[i])));
    }
}
