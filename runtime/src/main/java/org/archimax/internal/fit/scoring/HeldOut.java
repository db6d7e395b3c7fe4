package org.archimax.internal.fit.scoring;

import java.util.Arrays;
import java.util.Optional;
import org.archimax.fit.FitMethod;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.work.Workers;

/**
 * The rows in two parts. A model that has been chosen and fitted on the first is scored on the second.
 *
 * @param training the rows that may be used for that
 * @param scored the rows that are held out
 */
public record HeldOut(PseudoObservations training, PseudoObservations scored) {
    /** A third of a shorter table says nothing. */
    private static final int MIN_ROWS = 40;

    /** Each row's mean log-likelihood over the pairs, and that of all columns together where the model affords one. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    public record Scores(double[] pairs, Optional<double[]> joint) {}

    /** The split of some data, unless they have too few rows. */
    public static Optional<HeldOut> of(PseudoObservations weighted) {
        PseudoObservations all = weighted.weights.counts ? weighted.expanded() : weighted;
        int first = all.rows - (int) Math.min(Tuning.HELD_OUT_ROWS, Tuning.HELD_OUT_SHARE * all.rows);
        return all.effectiveRows() < MIN_ROWS
                ? Optional.empty()
                : Optional.of(new HeldOut(all.head(first), all.slice(first, all.rows)));
    }

    /** The scores of a model, unless some pair has no exact density. */
    public Optional<Scores> score(FitState state, Workers workers) {
        return MethodChoice.obstacle(state.by(FitMethod.PAIRWISE), scored).isPresent()
                ? Optional.empty()
                : Optional.of(new Scores(
                        state.pairLogLikelihoods(scored, workers),
                        MethodChoice.isQuick(state.start()) && MethodChoice.likelihoodCost(state, scored) < Costs.SECOND
                                ? Optional.of(state.logLikelihoods(scored, workers))
                                        .filter(logs -> Arrays.stream(logs).allMatch(Double::isFinite))
                                : Optional.empty()));
    }
}
