package org.archimax.internal.fit.search;

import com.google.common.collect.Lists;
import com.google.common.primitives.Booleans;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.api.NestedLogistic;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.EstimatedBlock;
import org.archimax.internal.compiled.FrailtyNode;
import org.archimax.internal.compiled.FreeMatrix;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.numerics.Vectors;

/**
 * One template on its way through a fit.
 *
 * @param flips the columns that are turned round, which the search does to the data and not to the model
 * @param start the template at its starting point, where no nodes are merged and one number stands for each free matrix
 * @param z the best point found so far
 * @param shrinkages one for each free matrix
 * @param capped whether the likelihood has its {@linkplain SpikeCap spikes capped}
 * @param steps what the searches so far have learnt of the information, for one term of the likelihood
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record FitState(
        CompiledTemplate template,
        boolean[] flips,
        FitMethod method,
        CompiledModel start,
        double[] z,
        List<Shrinkage> shrinkages,
        boolean capped,
        List<QuasiNewtonSearch.Step> steps) {
    /** A template at its starting values. With no method given, it takes the best that suits. */
    public static FitState of(
            CompiledTemplate template, boolean[] flips, Optional<FitMethod> wanted, PseudoObservations data) {
        CompiledTemplate numbers = template.withNumbers();
        double[] shared = StartingValues.of(numbers, data.expanded().head(Tuning.SAMPLE_ROWS), flips);
        FitState state = withMatrices(template, at(numbers, flips, FitMethod.LIKELIHOOD, shared), data);
        return state.by(wanted.orElseGet(() -> MethodChoice.best(state, data)));
    }

    /** A similar template, which starts from these estimates as far as it can. Its free matrices start afresh. */
    public FitState continuedIn(CompiledTemplate other, boolean[] otherFlips, PseudoObservations data) {
        CompiledTemplate numbers = other.withNumbers();
        double[] shared = InheritedValues.of(numbers, this);
        return numbers.validAt(shared).isPresent()
                ? withMatrices(other, at(numbers, otherFlips, method, shared), data)
                : of(other, otherFlips, Optional.of(method), data);
    }

    /** A template at the values that its pairs share, and with a starting point of its free matrices. */
    private static FitState withMatrices(CompiledTemplate template, FitState shared, PseudoObservations data) {
        double[] z = Vectors.of(template.size(), k -> k < shared.z.length ? shared.z[k] : Double.NaN);
        return shared.at(z).resumed(template, data);
    }

    /** A template without free matrices, at some point. */
    public static FitState at(CompiledTemplate template, boolean[] flips, FitMethod method, double[] z) {
        return new FitState(template, flips, method, template.at(z), z, List.of(), false, List.of());
    }

    /** For each variable of a template, whether the template flips it. */
    public static boolean[] flipsOf(Model template) {
        return Booleans.toArray(Lists.transform(template.variables(), template.flip()::contains));
    }

    public FitState at(double[] point) {
        return at(point, steps);
    }

    FitState at(double[] point, List<QuasiNewtonSearch.Step> learnt) {
        return new FitState(template, flips, method, start, point, shrinkages, capped, learnt);
    }

    public FitState by(FitMethod other) {
        return new FitState(template, flips, other, start, z, shrinkages, capped, other == method ? steps : List.of());
    }

    FitState withCap() {
        return new FitState(template, flips, method, start, z, shrinkages, true, steps);
    }

    /** The same with other estimates of the blocks that their families estimate. */
    FitState withEstimates(List<EstimatedBlock> blocks) {
        CompiledTemplate other = template.withEstimates(blocks);
        return new FitState(other, flips, method, start, z, shrinkages, capped, steps);
    }

    /** The start of a fit to a replicate of the data, in which each block's estimator keeps its choices. */
    public FitState forRefits() {
        return template.estimated.isEmpty()
                ? this
                : withEstimates(template.estimated.stream()
                        .map(EstimatedBlock::forRefits)
                        .toList());
    }

    /** The shared parameters alone, in a template that fixes the matrices. */
    FitState sharedIn(CompiledTemplate fixed) {
        return new FitState(fixed, flips, method, start, Arrays.copyOf(z, fixed.size()), List.of(), capped, List.of());
    }

    /**
     * The start of a search on other rows, which choose the shrinkage anew. The template must have the same
     * coordinates.
     */
    public FitState resumed(CompiledTemplate other, PseudoObservations data) {
        double[] point = z.clone();
        List<Shrinkage> chosen = new ArrayList<>();
        for (FreeMatrix matrix : other.matrices) {
            PseudoObservations own =
                    data.flipped(flips).head(Tuning.SAMPLE_ROWS + Tuning.SHRINKAGE_ROWS_PER_COLUMN * data.dimension);
            FrailtyNode frailty = start.nodeOf[matrix.columns[0]];
            int first = other.firstEntry(matrix);
            chosen.add(new Shrinkage(matrix, first, own.columns(matrix.columns), data.effectiveRows(), frailty));
        }
        chosen.forEach(shrinkage -> shrinkage.makeValid(point));
        return new FitState(other, flips, method, start, point, chosen, false, steps);
    }

    /** Whether the method maximises a likelihood, of all columns or of the pairs. */
    public boolean isByLikelihood() {
        return method == FitMethod.LIKELIHOOD || method == FitMethod.PAIRWISE;
    }

    /** Whether it maximises the full likelihood, which takes all columns of a row at once. */
    public boolean isByWholeRows() {
        return method == FitMethod.LIKELIHOOD;
    }

    boolean hasOnlyLogisticBlocks() {
        return start.stdfBlocks.stream().allMatch(block -> block.generator instanceof NestedLogistic);
    }

    /** The number of entries in the free matrices. */
    int entries() {
        return z.length - template.free.size();
    }

    /** The effective number of parameters, in which a shrunk entry counts as a part of one. */
    public double parameters() {
        double entries = shrinkages.stream().mapToDouble(Shrinkage::parameters).sum();
        return template.free.size() + entries + ownEstimates();
    }

    /** The effective number of parameters that the blocks' own estimators have used. */
    public double ownEstimates() {
        return template.estimated.stream()
                .mapToDouble(block -> block.result().effectiveNumber())
                .sum();
    }

    /** The number of parameters that several pairs share, which includes the nodes of the matrices' trees. */
    public double sharedParameters() {
        return template.free.size() + ownEstimates() + Vectors.sum(shrinkages.size(), k -> shrinkages.get(k).nodes);
    }

    /** The copula at the current point, with its flips. */
    public CompiledModel model() {
        return template.at(z).copula(flips);
    }

    /**
     * Each row's log-likelihood relative to independence: the full one, or the mean over some pairs that are the same
     * for every model.
     */
    public double[] logLikelihoods(PseudoObservations data, boolean byPairs, Workers workers) {
        List<int[]> pairs = PseudoObservations.pairs(data.dimension, Tuning.SCORED_PAIRS);
        List<TupleClass> tuples = byPairs ? TupleClass.each(pairs) : TupleClass.whole(data);
        LikelihoodTerms terms = new LikelihoodTerms(tuples, data.flipped(flips), capped, workers.quiet());
        return MathArrays.scale(1.0 / tuples.size(), terms.added(terms.rows(template.validAt(z))));
    }
}
