package org.archimax.internal.conditional;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.archimax.fault.InputException;
import org.archimax.internal.evaluation.integrals.CellSubsets;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;
import org.archimax.result.Method;

/**
 * Chooses how to draw rows given some conditions: the cheapest exact offer of a {@link ConditionalAlgorithm}, or else
 * an approximate one. An offer that leaves some conditions is completed by {@link RejectionDraws}.
 */
final class ConditionalPlanner {
    /** Preparing an offer takes time, so an exact one that costs no more than this many plain rows ends the search. */
    private static final double CHEAP = 20;

    private ConditionalPlanner() {}

    /** The best offer that meets all conditions. */
    static DrawsOffer choose(Conditions conditions, int truncation) {
        Method plain = Sampler.method(conditions.model, truncation);
        List<DrawsOffer> complete = new ArrayList<>();
        List<DrawsOffer> partial = new ArrayList<>();
        for (ConditionalAlgorithm algorithm : ConditionalAlgorithm.values()) {
            Optional<DrawsOffer> offer = algorithm.offer(conditions, plain, truncation);
            offer.ifPresent(
                    (offer.filter(found -> unmet(conditions, found).length == 0).isPresent() ? complete : partial)
                            ::add);
            if (complete.stream().anyMatch(found -> found.method().kind() == plain.kind() && found.cost() <= CHEAP)) {
                return Collections.min(complete, DrawsOffer.BEST_FIRST);
            }
        }
        // Rejection needs a trial, so only the offer that leaves it the least to do is completed.
        partial.stream()
                .min(Comparator.comparing((DrawsOffer offer) ->
                                offer.method().kind() == Method.Kind.APPROXIMATE && offer.error() == 0)
                        .thenComparingInt(offer -> unmet(conditions, offer).length)
                        .thenComparingDouble(DrawsOffer::cost))
                .filter(offer ->
                        complete.stream().noneMatch(found -> found.method().kind() == Method.Kind.EXACT)
                                || Arrays.stream(unmet(conditions, offer))
                                        .noneMatch(j -> conditions.row.columns()[j].isValue(0)))
                .ifPresent(offer -> complete.add(withRejection(conditions, offer)));
        return complete.stream().min(DrawsOffer.BEST_FIRST).orElseThrow(() -> new InputException(plain.description()));
    }

    private static int[] unmet(Conditions conditions, DrawsOffer offer) {
        return CellSubsets.leftOut(conditions.row, offer.met());
    }

    private static DrawsOffer withRejection(Conditions conditions, DrawsOffer offer) {
        int[] unmet = unmet(conditions, offer);
        RejectionDraws rejection = new RejectionDraws(offer.draws(), conditions.row, unmet, conditions.precision);
        String kept = Decimal.rounded(100 * rejection.acceptance, 2) + "% of the rows";
        Method method = rejection.window == 0
                ? new Method(
                        offer.method().kind(), offer.method().description() + ", and rejection, which keeps " + kept)
                : new Method(
                        Method.Kind.APPROXIMATE,
                        "the conditions on "
                                + Names.list(Arrays.stream(unmet)
                                        .mapToObj(conditions.model::name)
                                        .toList())
                                + " are met only nearly: the nearest " + kept
                                + " are kept, whose odds there are off by a factor of up to "
                                + Decimal.rounded(Math.exp(rejection.window), 3));
        return new DrawsOffer(rejection, conditions.row, method, offer.cost() / rejection.acceptance, offer.error());
    }
}
