package org.archimax.internal.evaluation.integrals;

import java.util.Optional;
import java.util.random.RandomGenerator;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.rows.CellColumn;
import org.archimax.internal.sampling.FrailtyDraws;
import org.archimax.numerics.Draws;

/**
 * Draws the frailties given a single cell, however rare it is and however strong the dependence. A value is drawn
 * uniformly from the cell, and then the frailties given that value. Thread-safe.
 */
record OneCellPosterior(FrailtiesGivenValue frailties, CellColumn cell) implements FrailtyProposal.Posterior {
    /** The sampler for one variable's cell in a model with its powers apart, if the frailties on its path have one. */
    static Optional<OneCellPosterior> of(CompiledModel model, FrailtyDraws prior, int j, CellColumn cell) {
        return FrailtiesGivenValue.of(model, prior, model.nodeOf[j])
                .map(frailties -> new OneCellPosterior(frailties, cell));
    }

    @Override
    public void draw(RandomGenerator random, double[][] logV, int n) {
        CellColumn levels = CellColumn.ofSize(n);
        for (int i = 0; i < n; i++) {
            levels.setWithin(i, cell, 0, Draws.uniform(random), 0);
        }
        frailties.draw(random, levels.logUpper(), logV, n);
    }
}
