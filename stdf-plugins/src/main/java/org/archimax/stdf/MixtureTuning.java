package org.archimax.stdf;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.archimax.api.BlockEstimator;
import org.archimax.api.Parameters;
import org.archimax.numerics.RandomStream;

/**
 * The estimator of a t mixture once cross-validation has made its choices.
 *
 * @param components the number K of components in one run of EM
 * @param towardsPooled the rows, for each variable, that the pooled scatter matrix counts for in each component's
 * @param towardsEqual the same for a matrix whose correlations are all equal
 */
record MixtureTuning(int components, double nu, double towardsPooled, double towardsEqual) implements BlockEstimator {
    /** EM has many local maxima, and the mean of the densities from this many starts predicts better than the best. */
    private static final int STARTS = 3;

    /** More iterations raise the likelihood of the fitted rows, and hardly that of new ones. */
    private static final int ITERATIONS = 60;

    /** If the node states the number of components, the result is the best of the starts and not their mean. */
    @Override
    public Result estimate(Parameters given, Sample sample, long seed) {
        int starts = components == 1 ? 1 : STARTS;
        List<Mixture> runs = new ArrayList<>();
        double effectiveNumber = 0;
        for (int start = 0; start < starts; start++) {
            MixtureEm em = new MixtureEm(sample, this, new RandomStream(seed, start));
            runs.add(em.run(ITERATIONS));
            effectiveNumber += em.effectiveNumber() / starts;
        }
        Mixture mixture = given.has(TMixture.COMPONENTS) ? best(runs, new MixtureScore(sample, seed)) : mean(runs);
        return new Result(mixture.parameters(), effectiveNumber + (given.has(TMixture.NU) ? 0 : 1), this);
    }

    private static Mixture best(List<Mixture> runs, MixtureScore score) {
        return Collections.max(runs, Comparator.comparingDouble(score::of));
    }

    private Mixture mean(List<Mixture> runs) {
        return new Mixture(
                nu,
                runs.stream()
                        .flatMap(run -> run.components().stream())
                        .map(one -> one.withWeight(one.weight() / runs.size()))
                        .toList());
    }
}
