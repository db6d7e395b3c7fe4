package org.archimax.internal.fit.search;

import java.util.Optional;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;

/** A template with its flips, a method, and the best point found so far. */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record FitState(CompiledTemplate template, boolean[] flips, FitMethod method, CompiledModel start, double[] z) {
    /** A template at its first guess. With no method given, it takes the best that suits. */
    public static FitState of(
            Model description, Catalog catalog, boolean[] flips, Optional<FitMethod> wanted, PseudoObservations data) {
        CompiledTemplate template = new CompiledTemplate(description, catalog);
        double[] z = StartingValues.of(template, data.head(StartingValues.ROWS).flipped(j -> flips[j]));
        CompiledModel start = template.at(z);
        return new FitState(
                template, flips, wanted.orElseGet(() -> Estimator.choose(start, data.rows, z.length)), start, z);
    }

    public FitState at(double[] point) {
        return new FitState(template, flips, method, start, point);
    }

    public FitState by(FitMethod other) {
        return new FitState(template, flips, other, start, z);
    }

    public Estimator estimator(PseudoObservations data, double pairRows, long seed, Workers workers) {
        return new Estimator(template, start, method, data.flipped(j -> flips[j]), pairRows, seed, workers);
    }

    /** The copula at the current point, with its flips. */
    public CompiledModel model() {
        return template.at(z).copula(flips);
    }
}
