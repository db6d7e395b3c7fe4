package org.archimax.internal.conditional;

import java.util.Comparator;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.result.Method;

/**
 * What one {@link ConditionalAlgorithm} offers for some conditions.
 *
 * @param met the conditions that its rows meet
 * @param cost the work of one row, in multiples of that of a plain row
 * @param error the standard error that estimated weights leave in a probability
 */
record DrawsOffer(UniformDraws draws, Cells met, Method method, double cost, double error) {
    /** Exact offers come before approximate ones, and of each the cheaper comes first. */
    static final Comparator<DrawsOffer> BEST_FIRST =
            Comparator.comparing((DrawsOffer offer) -> offer.method.kind()).thenComparingDouble(DrawsOffer::cost);
}
