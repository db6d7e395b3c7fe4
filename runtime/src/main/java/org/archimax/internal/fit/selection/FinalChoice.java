package org.archimax.internal.fit.selection;

import java.util.List;
import java.util.function.ToDoubleBiFunction;

/** Chooses among the results of the searches, by rows that they were not fitted to. */
final class FinalChoice {
    private FinalChoice() {}

    /**
     * The first of some models, in order of simplicity, whose held-out log-likelihood no other exceeds by more than
     * some evidence. Not all pairs of models are compared by the same score, so there may be none; it is then the one
     * that is least behind.
     *
     * @param lead by how much one model's held-out log-likelihood exceeds another's
     */
    static <T> T of(List<T> simplestFirst, ToDoubleBiFunction<T, T> lead, double evidence) {
        T nearest = simplestFirst.get(0);
        double least = Double.POSITIVE_INFINITY;
        for (T model : simplestFirst) {
            double behind = simplestFirst.stream()
                    .filter(other -> !other.equals(model))
                    .mapToDouble(other -> lead.applyAsDouble(other, model))
                    .max()
                    .orElse(0);
            if (behind <= evidence) {
                return model;
            } else if (behind < least) {
                least = behind;
                nearest = model;
            }
        }
        return nearest;
    }
}
