package org.archimax.internal.fit.scoring;

import com.google.common.base.Suppliers;
import com.google.common.primitives.Doubles;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.fit.Candidate;
import org.archimax.fit.FitMethod;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.fit.search.Simulator;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Vectors;

/**
 * A model that has been fitted to the training rows of each fold, with the scores of the rows that were held out. A
 * score is a log-likelihood relative to independence, for each row. Each is computed when it is first asked for.
 * Thread-safe.
 */
public final class Validated {
    final Folds folds;
    private final Supplier<List<FitState>> fits;
    private final Workers workers;
    private final Supplier<Optional<double[]>> wholeRows = Suppliers.memoize(this::scoreWholeRows);
    private final Supplier<Optional<double[]>> pairs = Suppliers.memoize(this::scorePairs);
    private final Supplier<Optional<List<SimulatedScores>>> simulated = Suppliers.memoize(this::simulate);

    public Validated(Folds folds, Function<PseudoObservations, FitState> fit, Workers workers) {
        this.folds = folds;
        this.workers = workers.quiet();
        fits = Suppliers.memoize(() -> this.workers.map(
                "", folds.list().size(), k -> fit.apply(folds.list().get(k).training())));
    }

    /** A model that has already been fitted to each fold. */
    public Validated(Folds folds, List<FitState> fits, Workers workers) {
        this.folds = folds;
        this.workers = workers.quiet();
        this.fits = () -> fits;
    }

    /** The fit to the first fold. */
    public FitState first() {
        return fits.get().get(0);
    }

    /** The effective number of parameters. */
    public double parameters() {
        return Vectors.sum(folds.list().size(), k -> fits.get().get(k).parameters())
                / folds.list().size();
    }

    /** The full log-likelihood, if it is exact and takes under a second. */
    public Optional<double[]> wholeRows() {
        return wholeRows.get();
    }

    /** The mean over pairs of their log-likelihood, if that is exact. */
    Optional<double[]> pairs() {
        return pairs.get();
    }

    /** The same for binned pairs, if the model can be simulated. */
    Optional<double[]> binnedPairs() {
        return simulated.get().map(all -> joined(k -> all.get(k).binnedPairs()));
    }

    private Optional<double[]> composite() {
        return simulated.get().map(all -> joined(k -> all.get(k).composite()));
    }

    /**
     * By how much the sum of its scores exceeds another model's. The score is that of whole rows if both have it, and
     * otherwise the {@linkplain SimulatedScores#composite() composite} that stands in for it.
     */
    public double leadOver(Validated other) {
        List<Function<Validated, Optional<double[]>>> scores =
                List.of(Validated::wholeRows, Validated::composite, Validated::pairs);
        RowWeights weights = folds.scored().weights;
        for (Function<Validated, Optional<double[]>> score : scores) {
            if (score.apply(this).isPresent() && score.apply(other).isPresent()) {
                return weights.sum(score.apply(this).get())
                        - weights.sum(score.apply(other).get());
            }
        }
        return 0;
    }

    /**
     * The same for binned pairs alone. It is the sum over d / 2 pairs of average fit, so that each variable counts
     * once, and 0 if either model cannot be simulated.
     */
    public double leadInPairsOver(Validated other) {
        PseudoObservations rows = folds.scored();
        return binnedPairs()
                        .flatMap(own ->
                                other.binnedPairs().map(theirs -> rows.weights.sum(own) - rows.weights.sum(theirs)))
                        .orElse(0.0)
                * rows.dimension
                / 2;
    }

    /** Its entry in the list of a fit's candidates, by whole rows or else by the sum over pairs. */
    public Candidate candidate(String description, boolean chosen) {
        PseudoObservations rows = folds.scored();
        double allPairs = rows.dimension * (rows.dimension - 1) / 2.0;
        double value = wholeRows()
                .map(rows.weights::sum)
                .or(() -> pairs().or(this::binnedPairs).map(logs -> allPairs * rows.weights.sum(logs)))
                .orElse(Double.NaN);
        FitMethod method = wholeRows().isPresent() ? FitMethod.LIKELIHOOD : FitMethod.PAIRWISE;
        int count = first().z().length + (int) Math.round(first().ownEstimates());
        return new Candidate(description, method, count, value, -2 * value, true, chosen, true, rows.rows);
    }

    private double[] joined(IntFunction<double[]> ofFold) {
        return Doubles.concat(Vectors.columns(folds.list().size(), ofFold));
    }

    private PseudoObservations scored(int fold) {
        return folds.list().get(fold).scored();
    }

    private Optional<double[]> scoreWholeRows() {
        boolean affordable = folds.list().size() * MethodChoice.likelihoodCost(first(), scored(0)) < Costs.SECOND;
        return affordable ? exactly(false) : Optional.empty();
    }

    private Optional<double[]> scorePairs() {
        return MethodChoice.obstacle(first().by(FitMethod.PAIRWISE), scored(0)).isEmpty()
                ? exactly(true)
                : Optional.empty();
    }

    private Optional<double[]> exactly(boolean byPairs) {
        return Optional.of(joined(k -> fits.get().get(k).logLikelihoods(scored(k), byPairs, workers)))
                .filter(logs -> Double.isFinite(StatUtils.sum(logs)));
    }

    private Optional<List<SimulatedScores>> simulate() {
        return Simulator.obstacle(first().model()).isPresent()
                ? Optional.empty()
                : Optional.of(Vectors.list(
                        folds.list().size(),
                        k -> SimulatedScores.of(fits.get().get(k).model(), scored(k), workers)));
    }
}
