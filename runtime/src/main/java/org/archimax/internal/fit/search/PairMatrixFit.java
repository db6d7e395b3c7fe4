package org.archimax.internal.fit.search;

import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.FreeMatrix;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Decimal;

/**
 * Fits a template with free matrices by pairs: first the parameters that the pairs share, then each pair's own entry. The
 * entries are shrunk towards a tree and made valid together. If that moves them, the shared parameters are fitted again.
 * It belongs to one thread.
 */
final class PairMatrixFit {
    /** Each value of the profile takes a search for every pair, so it uses this share of the pairs that a tree would. */
    private static final double PROFILE_SHARE = 0.5;

    /** Its values are known to about this, which limits the tolerance of a search. */
    private static final double PROFILE_TOLERANCE = 0.01;

    private final FitState from;
    private final CompiledTemplate template;
    private final PseudoObservations data;
    private final SearchEffort effort;
    private final Workers workers;
    private final LikelihoodTerms terms;
    private final ProfileObjective objective;
    private final FitState numbers;
    private final List<PairProfile> entries = new ArrayList<>();

    /** The root mean square of the moves that made the entries valid, in their standard errors. */
    private double repair;

    PairMatrixFit(FitState from, PseudoObservations data, SearchEffort effort, Workers workers) {
        this.from = from;
        this.data = data;
        this.effort =
                new SearchEffort(effort.pairRows(), Math.max(PROFILE_TOLERANCE, effort.tolerance()), effort.steps());
        this.workers = workers;
        template = from.template();
        numbers = new FitState(
                template.withNumbers(),
                from.flips(),
                from.method(),
                from.start(),
                Arrays.copyOf(from.z(), template.free.size()),
                List.of(),
                from.capped());
        terms = new LikelihoodTerms(
                TupleClass.pairs(from.start(), PROFILE_SHARE * effort.pairRows() / data.rows),
                data.flipped(from.flips()),
                from.capped(),
                workers.quiet());
        objective = new ProfileObjective(numbers.template(), template.matrices, terms);
    }

    Fit run() {
        Fit shared = new Estimator(numbers, terms.classes, objective, workers).fit(effort);
        if (!Double.isFinite(shared.value())) {
            return new Fit(from, shared.value(), false, List::of, List.of());
        }
        double[] z = Arrays.copyOf(shared.state().z(), template.size());
        CompiledModel model = numbers.template().at(shared.state().z());
        from.shrinkages()
                .forEach(shrinkage ->
                        shrinkage.matrix.write(estimated(shrinkage, model), z, template.firstEntry(shrinkage.matrix)));
        List<String> warnings = new ArrayList<>(shared.warnings());
        if (repair > 1) {
            warnings.add("the pairs' own estimates form no valid matrix, and mending it moved them by "
                    + Decimal.rounded(repair, 2)
                    + " standard errors on average. The family does not suit these data; a t block may");
        }
        if (data.effectiveRows() < 2 * Tuning.SHORT_ROWS) {
            warnings.add(
                    "the table is short for a free matrix. Ranks then understate the strongest dependence, and the errors may be too small");
        }
        FitState state = repair > 0 && !template.free.isEmpty() ? withSharedRefitted(z) : from.at(z);
        double value = terms.sum(state.pairLogLikelihoods(data, workers)) * data.dimension * (data.dimension - 1) / 2;
        return new Fit(state, value, shared.converged(), () -> parameters(shared, state), warnings);
    }

    /** A valid matrix from each pair's own estimate. */
    private double[][] estimated(Shrinkage shrinkage, CompiledModel model) {
        FreeMatrix matrix = shrinkage.matrix;
        List<PairProfile> found = terms.workers.map("", matrix.pairs.size(), k -> {
            PairProfile pair = new PairProfile(
                    Arrays.stream(matrix.pairs.get(k))
                            .map(place -> matrix.columns[place])
                            .toArray(),
                    template.matrices,
                    terms);
            pair.maximise(model.submodel(pair.pair));
            return pair;
        });
        entries.addAll(found);
        double[][] precisions = matrix.in(
                found.stream()
                        .mapToDouble(pair -> pair.information / Math.pow(matrix.axis.slope(pair.coordinate), 2))
                        .toArray(),
                0);
        double[][] shrunk = shrinkage.shrunk(
                matrix.in(
                        found.stream()
                                .mapToDouble(pair -> matrix.axis.value(pair.coordinate))
                                .toArray(),
                        0),
                (a, b) -> precisions[a][b]);
        double[][] valid = matrix.nearestValid(shrunk, precisions);
        repair = Math.max(
                repair,
                Math.sqrt(matrix.pairs.stream()
                        .mapToDouble(at ->
                                precisions[at[0]][at[1]] * Math.pow(valid[at[0]][at[1]] - shrunk[at[0]][at[1]], 2))
                        .average()
                        .orElseThrow()));
        return valid;
    }

    private FitState withSharedRefitted(double[] z) {
        CompiledTemplate fixed = template.withEntries(z);
        FitState start = new FitState(
                fixed,
                from.flips(),
                from.method(),
                from.start(),
                Arrays.copyOf(z, fixed.size()),
                List.of(),
                from.capped());
        // No two pairs are alike now, so each is a class of its own.
        List<TupleClass> pairs = terms.classes.stream()
                .flatMap(term -> term.tuples().stream())
                .map(pair -> new TupleClass(List.of(pair)))
                .toList();
        double[] shared = new Estimator(
                        start, pairs, new LikelihoodObjective(fixed, terms.with(pairs, terms.data)), workers)
                .fit(effort)
                .state()
                .z();
        return from.at(Doubles.concat(shared, Arrays.copyOfRange(z, shared.length, z.length)));
    }

    /** An entry has the error of its pair's own estimate, which shrinking lowers on average. */
    private List<FittedParameter> parameters(Fit shared, FitState state) {
        double[] ofShared = shared.parameters().get().stream()
                .mapToDouble(parameter -> parameter.standardError().orElse(0))
                .toArray();
        List<Double> ofEntries = terms.workers.map("", entries.size(), k -> {
            PairProfile pair = entries.get(k);
            return objective.errorOfEntry(pair, shared.state().z())
                    * Math.abs(pair.matrix.orElseThrow().axis.slope(pair.coordinate));
        });
        return Estimator.parameters(template, state.z(), Doubles.concat(ofShared, Doubles.toArray(ofEntries)));
    }
}
