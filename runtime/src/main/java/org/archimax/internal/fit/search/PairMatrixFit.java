package org.archimax.internal.fit.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.FreeMatrix;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Vectors;

/**
 * Fits a template with free matrices by pairs: first the parameters that the pairs share, then each pair's own entry.
 * The entries are shrunk towards a tree and made valid together. If that moves them, the shared parameters are fitted
 * again. It belongs to one thread.
 */
final class PairMatrixFit {
    private final FitState from;
    private final CompiledTemplate template;
    private final LikelihoodTerms terms;
    private final List<PairProfile> entries = new ArrayList<>();

    /** The root mean square of the moves that made the entries valid, in their standard errors. */
    private double repair;

    private PairMatrixFit(FitState from, LikelihoodTerms terms) {
        this.from = from;
        this.terms = terms;
        template = from.template();
    }

    /**
     * Each value of the profile takes a search for every pair. So it uses half the pairs that a tree would, and is
     * known only as well as a careful search.
     */
    static Fit of(FitState from, PseudoObservations data, Tuning.Effort effort, Workers workers) {
        List<int[]> pairs = new ArrayList<>();
        TupleClass.pairs(from.start(), effort.pairRows() / 2 / data.rows).forEach(term -> pairs.addAll(term.tuples()));
        LikelihoodTerms terms =
                new LikelihoodTerms(TupleClass.each(pairs), data.flipped(from.flips()), from.capped(), workers.quiet());
        double tolerance = Math.max(Tuning.CAREFUL.tolerance(), effort.tolerance());
        return new PairMatrixFit(from, terms).run(data, new Tuning.Effort(0, tolerance, effort.steps()), workers);
    }

    private Fit run(PseudoObservations data, Tuning.Effort effort, Workers workers) {
        FitState numbers = from.sharedIn(template.withNumbers());
        ProfileObjective objective = new ProfileObjective(numbers.template(), template.matrices, terms);
        Fit shared = new Estimator(numbers, terms.classes(), data.rows, objective, workers).fit(effort);
        if (!Double.isFinite(shared.value())) {
            return new Fit(
                    from,
                    shared.value(),
                    false,
                    () -> Covariance.unknown(template.size()),
                    List.of(),
                    Optional.empty());
        }
        double[] found = shared.state().z();
        double[] z = Arrays.copyOf(found, template.size());
        CompiledModel model = numbers.template().at(found);
        from.shrinkages().forEach(shrinkage -> shrinkage.write(estimated(shrinkage, model), z));
        List<String> warnings = new ArrayList<>(shared.warnings());
        if (repair > 1) {
            warnings.add("the pairs' own estimates form no valid matrix, and mending it moved them by "
                    + Decimal.rounded(repair, 2)
                    + " standard errors on average. The family does not suit these data; a t block may");
        }
        if (data.effectiveRows() < 2 * Tuning.SHORT_ROWS) {
            warnings.add("the table is short for a free matrix. Ranks then understate the strongest dependence,"
                    + " and the errors may be too small");
        }
        if (repair > 0 && !template.free.isEmpty()) {
            FitState fixed = from.at(z).sharedIn(template.withEntries(z));
            Objective plain = new LikelihoodObjective(fixed.template(), terms);
            Fit again = new Estimator(fixed, terms.classes(), data.rows, plain, workers).fit(effort);
            System.arraycopy(again.state().z(), 0, z, 0, template.free.size());
        }
        double value =
                terms.sum(from.at(z).logLikelihoods(data, true, workers)) * data.dimension * (data.dimension - 1) / 2;
        // An entry has the error of its pair's own estimate, which shrinking lowers on average.
        Supplier<Covariance> covariance =
                () -> objective.withEntries(shared.covariance().get(), entries, found);
        return new Fit(from.at(z), value, shared.converged(), covariance, warnings, Optional.empty());
    }

    /** A valid matrix from each pair's own estimate. */
    private double[][] estimated(Shrinkage shrinkage, CompiledModel model) {
        FreeMatrix matrix = shrinkage.matrix;
        List<PairProfile> found = terms.workers().map("", matrix.pairs.size(), k -> {
            int[] pair = Arrays.stream(matrix.pairs.get(k))
                    .map(j -> matrix.columns[j])
                    .toArray();
            PairProfile profile = new PairProfile(pair, template.matrices, terms);
            profile.maximise(model.submodel(pair));
            return profile;
        });
        entries.addAll(found);
        int count = found.size();
        double[][] own = matrix.in(Vectors.of(count, k -> matrix.axis.value(found.get(k).coordinate)), 0);
        double[][] precisions = matrix.in(Vectors.of(count, k -> found.get(k).precision()), 0);
        double[][] shrunk = shrinkage.shrunk(own, (a, b) -> precisions[a][b]);
        double[][] valid = matrix.nearestValid(shrunk, precisions);
        double squares = Vectors.sum(
                own.length, a -> Vectors.sum(a, b -> precisions[a][b] * Math.pow(valid[a][b] - shrunk[a][b], 2)));
        repair = Math.max(repair, Math.sqrt(squares / count));
        return valid;
    }
}
