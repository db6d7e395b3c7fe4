package org.archimax.internal.evaluation.closed;

import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.archimax.api.Effort;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.numerics.RandomStream;
import org.archimax.result.Estimate;

/** Evaluates rows by a closed form, or by sums of closed forms. Where ℓ is estimated, each is repeated to find its error. Thread-safe. */
public final class ClosedFormSums {
    /** The default relative errors where ℓ is estimated: for the cdf, and for everything else. */
    private static final double CDF_TARGET = 2e-5;

    private static final double TARGET = 1e-4;

    /** Single rows have few terms, and should not pay for a larger buffer than this. */
    private static final int MAX_TERMS_AT_ONCE = 256;

    public final ClosedForm form;
    private final ModelTraits traits;
    private final CompiledModel model;

    /** One of the sums of {@link InclusionExclusion}. */
    @FunctionalInterface
    public interface Sum {
        RowResults of(ClosedForm form, Cells cells, int batchRows, Effort effort);
    }

    /** Prepares the sums of a model that has a closed form. */
    public ClosedFormSums(ModelTraits traits) {
        this.traits = traits;
        model = traits.model;
        form = new ClosedForm(model, model.blocks);
    }

    /** The likelihood of rows without two-sided cells. */
    public RowResults closedForm(Cells cells, Precision precision) {
        int size = traits.exactStdf ? traits.batchRows(cells.anyValue()) : 1;
        RowResults results = new RowResults(cells.rows()).exact();
        for (int from = 0; from < cells.rows(); from += size) {
            Cells batch = cells.rows() <= size
                    ? cells
                    : cells.select(IntStream.range(from, Math.min(cells.rows(), from + size))
                            .toArray());
            double[] logs = new double[batch.rows()];
            if (traits.exactStdf) {
                form.logLikelihood(batch, logs, Replicates.UNUSED);
                System.arraycopy(logs, 0, results.logScale, from, logs.length);
            } else {
                results.setLog(
                        from,
                        Replicates.inLogScale(
                                effort -> {
                                    form.logLikelihood(batch, logs, effort);
                                    return logs[0];
                                },
                                precision.target(batch.anyValue() ? TARGET : CDF_TARGET),
                                Costs.blocks(model, new RowPattern(batch, 0)),
                                precision));
            }
        }
        return results;
    }

    /** A sum over the ends or the points of the two-sided cells, whose terms have values among their cells or have none. */
    public RowResults overCells(Sum sum, boolean termsHaveValues, Cells cells, Precision precision) {
        int batchRows = Math.min(MAX_TERMS_AT_ONCE, traits.batchRows(termsHaveValues));
        return summed(
                (rows, effort) -> sum.of(form, rows, batchRows, effort),
                row -> Costs.differences(model, row),
                cells,
                precision);
    }

    /** The {@link PositiveSeries}. */
    public RowResults series(Cells cells, Precision precision) {
        return summed(
                (rows, effort) -> new PositiveSeries(model, form, rows, effort).sum(precision),
                row -> Costs.givenFrailties(model, row),
                cells,
                precision);
    }

    private RowResults summed(
            BiFunction<Cells, Effort, RowResults> sum,
            ToDoubleFunction<RowPattern> cost,
            Cells cells,
            Precision precision) {
        if (traits.exactStdf) {
            return sum.apply(cells, Replicates.UNUSED).withoutNegligibleErrors();
        }
        RowResults results = new RowResults(cells.rows());
        for (int i = 0; i < cells.rows(); i++) {
            Cells row = cells.select(i);
            results.copy(
                    i,
                    replicated(effort -> sum.apply(row, effort), cost.applyAsDouble(new RowPattern(row, 0)), precision),
                    0);
        }
        return results;
    }

    /** Repeats the sum for one row, and adds its bound on the rounding to the standard error. */
    private static RowResults replicated(Function<Effort, RowResults> sum, double cost, Precision precision) {
        RowResults result = new RowResults(1);
        RowResults pilot = sum.apply(new Replicates.FixedEffort(16, RandomStream.light(0, 0)));
        if (pilot.error[0] == Double.POSITIVE_INFINITY || Double.isInfinite(pilot.logScale[0])) {
            return result;
        }
        double[] rounding = {0};
        Estimate mean = Replicates.linear(
                effort -> {
                    RowResults one = sum.apply(effort);
                    double scale = one.error[0] == Double.POSITIVE_INFINITY
                            ? 1
                            : Math.exp(one.logScale[0] - pilot.logScale[0]);
                    rounding[0] = Math.max(rounding[0], scale * one.error[0]);
                    return scale * one.factor[0];
                },
                precision.target(TARGET),
                cost,
                precision);
        result.set(
                0,
                pilot.logScale[0],
                mean.value(),
                mean.standardError() + (rounding[0] > RowResults.NEGLIGIBLE * mean.value() ? rounding[0] : 0));
        return result;
    }
}
