package org.archimax.internal.fit.scoring;

import java.util.List;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.pairs.PairTable;
import org.archimax.internal.fit.search.Simulator;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.sampling.ParallelSampler;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Vectors;

/**
 * Two proper scores of each of some rows that need only a simulation of the model, and no density.
 *
 * @param binnedPairs the mean over pairs of the log-likelihood of their bins
 * @param composite the mean of two approximations to the log-likelihood of the whole row. One is that of d − 1 such
 *     pairs, which sees the tails. The other is the {@link SyntheticLikelihood}, which sees what the variables do
 *     together
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record SimulatedScores(double[] binnedPairs, double[] composite) {
    /** The simulated rows. They lower the score of a pair by about 0.001, for every model alike. */
    private static final int ROWS = 100_000;

    /** The work for each variable, in the unit of {@link Costs}. */
    public static final double WORK_PER_VARIABLE = 8.0 * ROWS;

    public static SimulatedScores of(CompiledModel model, PseudoObservations rows, Workers workers) {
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
                    return PairTable.ofSample(u[pair[0]], u[pair[1]])
                            .logRatios(rows.column(pair[0]), rows.column(pair[1]));
                },
                logs -> Vectors.add(binned, 1.0 / pairs.size(), logs));
        double[] synthetic = SyntheticLikelihood.of(rows.coarsened(u), rows, workers);
        return new SimulatedScores(binned, Vectors.combined((d - 1) / 2.0, binned, 0.5, synthetic));
    }
}
