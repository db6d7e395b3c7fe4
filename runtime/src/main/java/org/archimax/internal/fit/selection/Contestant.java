package org.archimax.internal.fit.selection;

import java.util.function.Supplier;
import org.archimax.internal.fit.scoring.HeldOut;
import org.archimax.internal.fit.search.FitState;

/**
 * A model that competes on held-out pairs.
 *
 * @param state its template, which may have a free matrix, at a point where a search can start
 * @param parameters how many numbers it estimates
 */
public record Contestant(String description, Supplier<FitState> state, int parameters, HeldOut.Scores scores) {}
