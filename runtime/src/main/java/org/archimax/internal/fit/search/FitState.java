package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.numerics.Columns;
import org.archimax.run.RandomSource;

/**
 * One template on its way through a fit.
 *
 * @param flips the columns that are turned round, which the search does to the data and not to the model
 * @param start the template at its first guess, where no nodes are merged and one number stands for each free matrix
 * @param z the best point found so far
 * @param shrinkages one for each free matrix
 * @param capped whether the likelihood has its {@linkplain SpikeCap spikes capped}
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record FitState(
        CompiledTemplate template,
        boolean[] flips,
        FitMethod method,
        CompiledModel start,
        double[] z,
        List<Shrinkage> shrinkages,
        boolean capped) {
    /** A template at its first guess. With no method given, it takes the best that suits. */
    public static FitState of(
            CompiledTemplate template, boolean[] flips, Optional<FitMethod> wanted, PseudoObservations data) {
        CompiledTemplate numbers = template.withNumbers();
        double[] shared = StartingValues.of(numbers, data.expanded().head(Tuning.SAMPLE_ROWS), flips);
        double[] z = Arrays.copyOf(shared, template.size());
        Arrays.fill(z, shared.length, z.length, Double.NaN);
        FitState state = new FitState(template, flips, FitMethod.LIKELIHOOD, numbers.at(shared), z, List.of(), false)
                .resumed(template, data);
        return state.by(wanted.orElseGet(() -> MethodChoice.best(state, data)));
    }

    /** A template without free matrices, at some point. */
    public static FitState at(CompiledTemplate template, boolean[] flips, FitMethod method, double[] z) {
        return new FitState(template, flips, method, template.at(z), z, List.of(), false);
    }

    /** For each variable of a template, whether the template flips it. */
    public static boolean[] flipsOf(Model template) {
        boolean[] flips = new boolean[template.variables().size()];
        template.flip().forEach(name -> flips[template.variables().indexOf(name)] = true);
        return flips;
    }

    /** The same at another point. */
    public FitState at(double[] point) {
        return new FitState(template, flips, method, start, point, shrinkages, capped);
    }

    /** The same with another method. */
    public FitState by(FitMethod other) {
        return new FitState(template, flips, other, start, z, shrinkages, capped);
    }

    /** The same with its spikes capped. */
    FitState withCap() {
        return new FitState(template, flips, method, start, z, shrinkages, true);
    }

    /** The start of a search on other rows, which choose the shrinkage anew. The template must have the same coordinates. */
    public FitState resumed(CompiledTemplate other, PseudoObservations data) {
        List<Shrinkage> chosen = other.matrices.stream()
                .map(matrix -> new Shrinkage(
                        matrix, data.flipped(flips).columns(matrix.columns), start.nodeOf[matrix.columns[0]]))
                .toList();
        double[] point = z.clone();
        for (Shrinkage shrinkage : chosen) {
            int first = other.firstEntry(shrinkage.matrix);
            if (!shrinkage.suits(shrinkage.matrix.in(point, first))) {
                shrinkage.matrix.write(shrinkage.guess, point, first);
            }
        }
        return new FitState(other, flips, method, start, point, chosen, false);
    }

    /** The effective number of parameters, in which a shrunk entry counts as a part of one. */
    public double parameters() {
        return template.free.size()
                + shrinkages.stream().mapToDouble(Shrinkage::parameters).sum();
    }

    /** The number of parameters that several pairs share, which includes the nodes of the matrices' trees. */
    public int sharedParameters() {
        return template.free.size()
                + shrinkages.stream().mapToInt(shrinkage -> shrinkage.nodes).sum();
    }

    /** An estimator on some data. A pair method uses about the given number of pairs times rows. */
    public Estimator estimator(PseudoObservations data, double pairRows, long seed, Workers workers) {
        return Estimator.of(this, data.flipped(flips), pairRows, seed, workers);
    }

    /** The copula at the current point, with its flips. */
    public CompiledModel model() {
        return template.at(z).copula(flips);
    }

    /** A sampler of that copula. */
    public Sampler sampler() {
        return new Sampler(model(), RandomSource.standard(), Sampler.DEFAULT_TRUNCATION);
    }

    /** Each row's log-likelihood relative to independence. */
    public double[] logLikelihoods(PseudoObservations data, Workers workers) {
        return meanOver(TupleClass.whole(data.dimension), data, workers);
    }

    /** The same for a pair, as the mean over {@link Tuning#SCORED_PAIRS} pairs that are the same for every model. */
    public double[] pairLogLikelihoods(PseudoObservations data, Workers workers) {
        return meanOver(
                PseudoObservations.pairs(data.dimension, Tuning.SCORED_PAIRS).stream()
                        .map(pair -> new TupleClass(List.of(pair)))
                        .toList(),
                data,
                workers);
    }

    private double[] meanOver(List<TupleClass> tuples, PseudoObservations data, Workers workers) {
        LikelihoodTerms terms = new LikelihoodTerms(tuples, data.flipped(flips), capped, workers.quiet());
        double[] sums = terms.added(terms.rows(template.validAt(z)));
        Columns.scale(1.0 / tuples.size(), sums, sums, sums.length);
        return sums;
    }
}
