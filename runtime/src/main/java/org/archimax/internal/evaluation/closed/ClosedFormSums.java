package org.archimax.internal.evaluation.closed;

import java.util.stream.IntStream;
import org.archimax.api.Effort;
import org.archimax.internal.blocks.StdfWork;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.numerics.RandomStream;
import org.archimax.result.Estimate;

/**
 * Evaluates rows by a closed form, or by sums of closed forms. Where ℓ is estimated, each is repeated to find its
 * error. Thread-safe.
 */
public final class ClosedFormSums {
    /** The default relative errors where ℓ is estimated: for the cdf, and for everything else. */
    private static final double CDF_TARGET = 2e-5;

    private static final double TARGET = 1e-4;

    /** Single rows have few terms, and should not allocate a larger buffer than this. */
    private static final int MAX_TERMS_AT_ONCE = 256;

    /** The points of the one sum that gives the scale of a random sum. */
    private static final int PILOT_POINTS = 8;

    public final ClosedForm form;
    private final ModelTraits traits;
    private final CompiledModel model;

    /** The relative error of the logarithm of one closed form. */
    private final double rounding;

    /** Prepares the sums of a model that has a closed form. */
    public ClosedFormSums(ModelTraits traits) {
        this.traits = traits;
        model = traits.model;
        form = new ClosedForm(model, model.stdfBlocks);
        rounding = StdfWork.rounding(model);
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
            precision.workers().checkCancelled();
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

    /** The likelihood by {@link InclusionExclusion}. */
    public RowResults differences(Cells cells, Precision precision) {
        if (traits.exactStdf) {
            return differences(cells, Replicates.UNUSED).withoutNegligibleErrors();
        }
        RowResults results = new RowResults(cells.rows());
        for (int i = 0; i < cells.rows(); i++) {
            Cells row = cells.select(i);
            results.copy(i, replicatedDifferences(row, precision), 0);
        }
        return results;
    }

    /** The same once, with one effort for an estimated ℓ. */
    RowResults differences(Cells cells, Effort effort) {
        int batchRows = Math.min(MAX_TERMS_AT_ONCE, traits.batchRows(cells.anyValue()));
        return new InclusionExclusion(form, cells, batchRows, effort).sums(rounding);
    }

    /** The likelihood by the {@link PositiveSeries}, for an exact ℓ. */
    public RowResults series(Cells cells, Precision precision) {
        return new PositiveSeries(model, form, cells).sum(rounding, precision).withoutNegligibleErrors();
    }

    /**
     * Repeats the differences of one row for an estimated ℓ, and adds their bound on the rounding to the standard
     * error.
     */
    private RowResults replicatedDifferences(Cells row, Precision precision) {
        RowResults result = new RowResults(1);
        RowResults pilot = differences(row, new Replicates.FixedEffort(PILOT_POINTS, RandomStream.light(0, 0)));
        if (pilot.error[0] == Double.POSITIVE_INFINITY || Double.isInfinite(pilot.logScale[0])) {
            return result;
        }
        double[] bound = {0};
        Estimate mean = Replicates.linear(
                effort -> {
                    RowResults one = differences(row, effort);
                    double scale = one.error[0] == Double.POSITIVE_INFINITY
                            ? 1
                            : Math.exp(one.logScale[0] - pilot.logScale[0]);
                    bound[0] = Math.max(bound[0], scale * one.error[0]);
                    return scale * one.factor[0];
                },
                precision.target(TARGET),
                Costs.differences(model, new RowPattern(row, 0)),
                precision);
        result.set(
                0,
                pilot.logScale[0],
                mean.value(),
                mean.standardError() + (bound[0] > RowResults.NEGLIGIBLE * mean.value() ? bound[0] : 0));
        return result;
    }
}
