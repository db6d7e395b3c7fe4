package org.archimax.internal.fit.scoring;

import java.util.Optional;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.fit.search.TupleCells;
import org.archimax.internal.work.Workers;

/** The forecast of an Archimax copula whose pairs have exact densities. */
public record ModelForecast(CompiledModel model, Workers workers) implements Forecast {
    @Override
    public double[] ofPair(PseudoObservations rows, int a, int b) {
        return logLikelihoods(model.submodel(a, b), rows.columns(a, b));
    }

    @Override
    public Optional<double[]> ofAll(PseudoObservations rows) {
        return MethodChoice.isQuick(model) ? Optional.of(logLikelihoods(model, rows)) : Optional.empty();
    }

    private double[] logLikelihoods(CompiledModel part, PseudoObservations rows) {
        return TupleCells.of(rows.flipped(part.flipped)).logLikelihoods(new RowLikelihood(part), workers);
    }
}
