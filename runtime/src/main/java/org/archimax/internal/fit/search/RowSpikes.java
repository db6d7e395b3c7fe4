package org.archimax.internal.fit.search;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.archimax.api.DNormFamily;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.FreeParameter;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RankedColumn;

/**
 * Finds a fit that has laid a thin ridge of density through single rows.
 *
 * <p>A mixture such as the asymmetric logistic can give one part a tiny weight, make it ever sharper, and aim it at any
 * row. Its likelihood is unbounded, like that of a normal mixture. Such a row loses much when its values are nudged,
 * while the other rows hardly notice.
 */
final class RowSpikes {
    /** The first and the last column are nudged this far apart on the logit scale, which is 0.02 at the median. */
    private static final double NUDGE = 0.08;

    /** A row is on a spike if it loses this much log-likelihood beyond so many times the loss of an ordinary row. */
    private static final double LOSS = Math.log(1.5);

    private static final double ORDINARY_LOSSES = 4;

    /** The estimators on the data, and on the data nudged one way and the other. */
    private final List<Estimator> estimators;

    private RowSpikes(List<Estimator> estimators) {
        this.estimators = estimators;
    }

    /**
     * The state at its guess, in a box that leaves out the spike on which a search has ended. It is empty if there is no
     * spike.
     */
    static Optional<FitState> avoiding(
            SpikeGuard.Result found,
            Function<PseudoObservations, Estimator> estimatorOn,
            Supplier<double[]> firstGuess) {
        FitState state = found.state();
        int[] suspects = suspects(state);
        if (suspects.length == 0) {
            return Optional.empty();
        }
        RowSpikes spikes = new RowSpikes(List.of(
                found.estimator(),
                estimatorOn.apply(nudged(found.data(), NUDGE)),
                estimatorOn.apply(nudged(found.data(), -NUDGE))));
        if (!spikes.existsAt(state.z())) {
            return Optional.empty();
        }
        double[] guess = firstGuess.get();
        for (int k : suspects) {
            double[] z = state.z().clone();
            z[k] = guess[k];
            if (!spikes.existsAt(z)) {
                return Optional.of(state.restartedWithin(k, (state.z()[k] + guess[k]) / 2, guess));
            }
        }
        return Optional.empty();
    }

    /**
     * The coordinates that may set the sharpness of a spike: the scalars of an stdf node with another free parameter to
     * serve as the weight. Among pairs, a spike gains little unless a list of weights can aim it.
     */
    private static int[] suspects(FitState state) {
        List<FreeParameter> free = state.template().free;
        return IntStream.range(0, free.size())
                .filter(k -> !free.get(k).isListed() && free.get(k).node.provider() instanceof DNormFamily)
                .filter(k -> free.stream()
                        .anyMatch(other -> !other.equals(free.get(k))
                                && other.node.equals(free.get(k).node)
                                && (other.isListed() || state.method() == FitMethod.LIKELIHOOD)))
                .toArray();
    }

    /**
     * Whether some row lies on a spike. A search can aim at no more rows than it has parameters, so the row with the
     * next largest loss is an ordinary one.
     */
    private boolean existsAt(double[] z) {
        List<double[]> logs =
                estimators.stream().map(estimator -> estimator.rowValues(z)).toList();
        double[] losses = IntStream.range(0, logs.get(0).length)
                .mapToDouble(i -> logs.get(0)[i] - (logs.get(1)[i] + logs.get(2)[i]) / 2)
                .filter(loss -> !Double.isNaN(loss))
                .sorted()
                .toArray();
        return losses.length > z.length
                && losses[losses.length - 1]
                        > LOSS + ORDINARY_LOSSES * Math.max(0, losses[losses.length - 1 - z.length]);
    }

    private static PseudoObservations nudged(PseudoObservations data, double nudge) {
        RankedColumn[] columns = new RankedColumn[data.dimension];
        for (int j = 0; j < columns.length; j++) {
            double odds = Math.exp(nudge * (j / (columns.length - 1.0) - 0.5));
            columns[j] = new RankedColumn(timesOdds(data.column(j).lower, odds), timesOdds(data.column(j).upper, odds));
        }
        return new PseudoObservations(columns, data.weights);
    }

    private static double[] timesOdds(double[] levels, double odds) {
        return Arrays.stream(levels).map(u -> u * odds / (1 - u + u * odds)).toArray();
    }
}
