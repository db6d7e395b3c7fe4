package org.archimax.internal.fit.scoring;

import java.util.List;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.numerics.Vectors;

/**
 * The splits of three-fold cross-validation. A long table needs only the first, and only part of its rows.
 *
 * @param scored the scored rows of all folds, one fold after the other
 */
public record Folds(List<Fold> list, PseudoObservations scored) {
    private static final int COUNT = 3;

    /** The most rows that one fold scores, and the most cells that it trains on. More would not change a comparison. */
    private static final int MAX_SCORED_ROWS = 5000;

    private static final double MAX_TRAINING_CELLS = 4e5;

    /** Some rows to fit a model to, and others to score it on. */
    public record Fold(PseudoObservations training, PseudoObservations scored) {}

    /** As many folds as it takes to score some number of cells. */
    public static Folds of(PseudoObservations weighted, double cells) {
        PseudoObservations all = weighted.weights.counts ? weighted.expanded() : weighted;
        int size = Math.max(1, Math.min(MAX_SCORED_ROWS, all.rows / COUNT));
        int count = (int) Math.max(1, Math.min(COUNT, Math.ceil(cells / size / all.dimension)));
        List<Fold> folds = Vectors.list(
                count,
                k -> new Fold(
                        all.select(Vectors.where(all.rows, i -> i / size != k))
                                .head(MAX_TRAINING_CELLS / all.dimension),
                        all.select(Vectors.where(all.rows, i -> i / size == k))));
        return new Folds(folds, all.head(count * size));
    }

    /** The same splits of some columns. */
    public Folds columns(int[] chosen) {
        return new Folds(
                list.stream()
                        .map(fold -> new Fold(fold.training.columns(chosen), fold.scored.columns(chosen)))
                        .toList(),
                scored.columns(chosen));
    }
}
