package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.List;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.evaluation.pairs.PairMeasures;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Columns;

/** Matches the mean Kendall's tau of each class of pairs, weighted by the number of pairs. */
final class TauMatching extends LeastSquaresObjective {
    private final List<TupleClass> classes;

    TauMatching(CompiledTemplate template, List<TupleClass> classes, PseudoObservations weighted, Workers workers) {
        super(template, weighted.effectiveRows(), workers);
        PseudoObservations data = weighted.expanded();
        this.classes = classes;
        int kept = (int) Math.min(data.rows, Math.max(500, 2e7 / classes.size()));
        double[] observed = new double[classes.size()];
        double[][] influences = workers.map("measuring tau", classes.size(), t -> {
                    List<int[]> pairs = classes.get(t).tuples();
                    double[] sum = new double[data.rows];
                    // A U-statistic of two rows has twice the influence of its projection.
                    pairs.forEach(pair -> Columns.combine(
                            1, sum, 2.0 / pairs.size(), data.concordances(pair[0], pair[1]), 0, sum, sum.length));
                    observed[t] = Arrays.stream(sum).average().orElseThrow() / 2;
                    return Arrays.copyOf(sum, kept);
                })
                .toArray(double[][]::new);
        observe(
                observed,
                influences,
                classes.stream()
                        .mapToDouble(term -> 1e4 * data.rows * term.tuples().size())
                        .toArray());
    }

    @Override
    double[] expected(CompiledModel model) {
        return classes.stream()
                .mapToDouble(term ->
                        new PairMeasures(term.submodel(model)).kendallTau().value())
                .toArray();
    }

    @Override
    double step(int k) {
        return 1e-4;
    }

    @Override
    double simulationShare() {
        return 0;
    }
}
