package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.pairs.PairMeasures;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Vectors;

/** Matches the mean Kendall's tau of each class of pairs, weighted by the number of pairs. */
final class TauMatching extends LeastSquaresObjective {
    private final double[][] influences;

    TauMatching(FitState from, List<TupleClass> classes, PseudoObservations weighted, Workers workers) {
        super(from, classes, weighted, 1e-4, workers);
        int kept = (int) Math.min(data.rows, Math.max(Tuning.SAMPLE_ROWS, Tuning.KEPT_INFLUENCES / classes.size()));
        observed = new double[classes.size()];
        IntFunction<double[]> measured = t -> {
            List<int[]> pairs = classes.get(t).tuples();
            double[] sum = new double[data.rows];
            // A U-statistic of two rows has twice the influence of its projection.
            pairs.forEach(pair -> Vectors.add(sum, 2.0 / pairs.size(), data.concordances(pair[0], pair[1])));
            observed[t] = StatUtils.mean(sum) / 2;
            return Arrays.copyOf(sum, kept);
        };
        influences = workers.map("", classes.size(), measured).toArray(double[][]::new);
        // The factor makes a search go on until the taus agree to six digits.
        weigh = gaps -> Vectors.of(
                gaps.length, t -> 1e4 * data.rows * classes.get(t).tuples().size() * gaps[t]);
    }

    @Override
    double[] expected(CompiledModel model) {
        IntFunction<PairMeasures> pair = t -> new PairMeasures(classes.get(t).submodel(model));
        return Vectors.of(classes.size(), t -> pair.apply(t).kendallTau().value());
    }

    @Override
    public Optional<double[][]> covariance(double[] z, int[] free) {
        return sandwich(jacobian(z, free), influences, rows);
    }
}
