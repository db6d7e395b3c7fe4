package org.archimax.internal.fit.selection;

import com.google.common.collect.ImmutableSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.archimax.fit.FitOptions;
import org.archimax.internal.fit.scoring.Folds;
import org.archimax.internal.fit.scoring.Validated;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.fit.trees.TauTree;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;

/** The copulas that practitioners use by default, whose held-out scores stand beside those of a fit. */
public final class Baselines {
    private Baselines() {}

    /** The Gaussian and the t copula under their names, fitted to the training rows of each fold. */
    public static Map<String, Validated> of(Catalog catalog, List<String> names, Folds folds, Workers workers) {
        TauTree tau = new TauTree(folds.list().get(0).training().head(Tuning.SAMPLE_ROWS), names, true, workers);
        Templates templates = new Templates(catalog, tau, Optional.empty());
        Map<String, Validated> fitted = new LinkedHashMap<>();
        new Families(catalog, names.size(), FitOptions.defaults(), SearchSettings.STANDARD)
                .baselines.forEach(
                        (block, name) -> fitted.put(name, validated(alone(block, tau), templates, folds, 0, workers)));
        return fitted;
    }

    /** The model of one block over all variables. */
    static Specification alone(Variant block, TauTree tau) {
        return new Specification(Forest.EMPTY, Forest.EMPTY.with(ImmutableSet.copyOf(tau.names), block), tau.negative);
    }

    /** A model that is fitted to each fold as its template would be. */
    static Validated validated(Specification model, Templates templates, Folds folds, long seed, Workers workers) {
        return new Validated(
                folds,
                rows -> Fit.of(templates.start(model, Optional.empty(), rows), rows, Tuning.CAREFUL, seed, workers)
                        .state(),
                workers);
    }
}
