package org.archimax.internal.fit.scoring;

import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.pairs.PairTable;
import org.archimax.internal.fit.search.Simulator;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.sampling.ParallelSampler;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Matrices;
import org.archimax.numerics.Student;
import org.archimax.numerics.Vectors;

/**
 * Two proper scores of each of some rows that need only a simulation of the model, and no density.
 *
 * @param binnedPairs the mean over pairs of the log-likelihood of their bins
 * @param composite the mean of two approximations to the log-likelihood of the whole row: that of d − 1 such pairs, which
 *     sees the tails, and the normal log-likelihood of the row's normal scores with the model's means and covariances
 *     (Dawid and Sebastiani 1999), which sees what the variables do together
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record SimulatedScores(double[] binnedPairs, double[] composite) {
    /** The simulated rows. They lower the score of a pair by about 0.001, for every model alike. */
    private static final int ROWS = 100_000;

    static SimulatedScores of(CompiledModel model, PseudoObservations rows, Workers workers) {
        int d = rows.dimension;
        double[][] u = new double[d][ROWS];
        new ParallelSampler(new Simulator(model).sampler(), workers).fill(u, 0, "held out".hashCode());
        List<int[]> pairs = PseudoObservations.pairs(d, Tuning.SCORED_PAIRS);
        double[] binned = new double[rows.rows];
        workers.inOrder(
                "",
                pairs.size(),
                k -> {
                    int[] pair = pairs.get((int) k);
                    return PairTable.ofSample(u[pair[0]], u[pair[1]]).logRatios(rows.column(pair[0]), rows.column(pair[1]));
                },
                logs -> Vectors.add(binned, 1.0 / pairs.size(), logs));
        double[] normal = normalLogLikelihoods(rows.coarsened(u), rows, workers);
return new SimulatedScores(binned, Vectors.combined((d - 1) / 2.0, binned, 0.5, normal));
    }

    /** The Dawid–Sebastiani score, up to a term that is the same for all models. A row with a gap scores 0. */
    private static double[] normalLogLikelihoods(double[][] simulated, PseudoObservations rows, Workers workers) {
        int d = rows.dimension;
        double[][] scores = workers.map("", d, j -> Vectors.map(simulated[j], Student::normalQuantile)).toArray(double[][]::new);
        double[][] covariance = Matrices.covariance(scores);
        // The ridge covers a column that is constant in the scored rows.
        Cholesky factor = new Cholesky(Matrices.of(d, (a, b) -> covariance[a][b] + (a == b ? 1e-9 : 0)));
        double[][] residuals = Vectors.columns(d, j -> {
            double mean = StatUtils.mean(scores[j]);
            return Vectors.map(rows.column(j).normalScores.get(), score -> score - mean);
        });
        factor.solve(residuals, d, rows.rows);
        double logDeterminant = factor.logDeterminant(d);
        return Vectors.of(
                rows.rows,
                i -> Vectors.any(d, j -> rows.column(j).isMissing(i))
                        ? 0
                        : -(logDeterminant + Vectors.sum(d, j -> residuals[j][i] * residuals[j][i])) / 2);
    }
}
