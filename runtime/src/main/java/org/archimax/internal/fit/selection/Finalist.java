package org.archimax.internal.fit.selection;

import org.archimax.internal.fit.scoring.Validated;
import org.archimax.internal.fit.search.FitState;

/** A model of the final choice, with the start of its fit to all rows, and its fits to the folds. */
record Finalist(Specification specification, FitState state, Validated validated) {
    boolean is(Specification model) {
        return specification.withoutIdleFlips().equals(model.withoutIdleFlips());
    }
}
