package org.archimax.internal.cluster;

import com.google.common.primitives.Ints;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.archimax.Archimax;
import org.archimax.fault.InputException;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FitResult;
import org.archimax.fit.TieMethod;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.TieRule;
import org.archimax.internal.fit.diagnostics.PairComparison;
import org.archimax.internal.fit.diagnostics.Verdict;
import org.archimax.internal.fit.search.Estimator;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Objective;
import org.archimax.internal.fit.search.SummedObjective;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.fit.search.Uncertainty;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.numerics.Vectors;

/**
 * Fits a template to a table that a cluster holds. The driver searches, starting from a fit to a sample, and the
 * executors add up the log-likelihoods and their gradients.
 */
public final class ClusterFit {
    /** The most rows of the driver's sample, which is also the most that the errors of a local fit take. */
    public static final int SAMPLE_ROWS = Tuning.SANDWICH_ROWS;

    /** Average ranks are worth a warning where one value holds this share of a column. */
    private static final double NOTABLE_TIE = 0.05;

    private ClusterFit() {}

    /**
     * What the driver knows of the table.
     *
     * @param rows the number of complete rows
     * @param dropped that of the others
     * @param largestTie how often the most frequent value of any column occurs
     * @param sample distinct rows in random order
     */
    public record Overview(long rows, long dropped, double largestTie, RankedRows sample) {}

    /** One point of the search, on its way to the executors. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    public record Query(
            String template,
            FitMethod method,
            double[] start,
            double[] z,
            double rows,
            boolean intervals,
            boolean capped)
            implements Serializable {
        /** The terms that some rows add to the objective. */
        public double[] terms(Archimax runtime, Iterator<RankedRows> batches) {
            Model model = Model.parse(template);
            CompiledTemplate compiled = new CompiledTemplate(model, Catalog.of(runtime));
            FitState state = new FitState(
                    compiled, FitState.flipsOf(model), method, compiled.at(start), z, List.of(), capped, List.of());
            double[] sum = new double[1 + z.length * (1 + z.length)];
            batches.forEachRemaining(batch -> {
                Objective part =
                        estimator(state, batch.levels(rows, intervals), rows).objective();
                Vectors.add(sum, 1, SummedObjective.terms(part, z));
            });
            return sum;
        }
    }

    /** A part takes the pairs that a local fit of all rows would. */
    private static Estimator estimator(FitState state, PseudoObservations part, double rows) {
        return Estimator.of(state, part, Tuning.FINAL.pairRows() * part.rows / rows, 1, Workers.ONE_THREAD);
    }

    /** Refuses a template that cannot be fitted in this way, before any row is read. Its variables must be named. */
    public static void check(Archimax runtime, Model template) {
        runtime.copula(template.toBuilder().frailty(null).stdf(null).build());
        if (!new CompiledTemplate(template, Catalog.of(runtime)).matrices.isEmpty()) {
            throw new InputException("a free matrix cannot be fitted on a cluster. Fit it locally to a sample");
        }
    }

    /** The fit. The function sends a query to all rows, and adds up their terms. */
    public static FitResult of(Archimax runtime, Model template, Overview table, Function<Query, double[]> sum) {
        if (table.largestTie == table.rows) {
            throw new InputException(
                    "a column is constant in the complete rows, so it has no dependence. Leave it out");
        }
        double rows = (double) table.rows;
        boolean intervals = table.largestTie > 1 && TieRule.isDominant(table.largestTie / rows);
        PseudoObservations sample = table.sample.levels(rows, intervals);
        FitState guess = FitState.of(
                new CompiledTemplate(template, Catalog.of(runtime)),
                FitState.flipsOf(template),
                Optional.empty(),
                sample);
        if (guess.method() != FitMethod.LIKELIHOOD && guess.method() != FitMethod.PAIRWISE) {
            throw new InputException(
                    "a fit on a cluster needs an exact density, at least for the pairs. Fit this model locally to a sample");
        }
        List<String> warnings = new ArrayList<>();
        if (table.dropped > 0) {
            warnings.add(table.dropped + " rows have nulls, and were dropped");
        }
        if (table.rows > Integer.MAX_VALUE) {
            warnings.add("the fit used " + table.rows + " rows, more than its count of observations can hold");
        }
        if (intervals) {
            warnings.add("one value holds a third or more of a column, so all ties count as intervals of ranks");
        } else if (table.largestTie > NOTABLE_TIE * table.rows) {
            warnings.add(
                    "some columns have heavy ties. They get average ranks, so the estimates may be biased and their errors too small");
        }
        FitState pilot =
                Fit.of(guess, sample, Tuning.CAREFUL, 1, Workers.ONE_THREAD).state();
        if (!pilot.template().estimated.isEmpty() && sample.rows < table.rows) {
            warnings.add("a block with its own estimator was fitted to a sample of " + sample.rows + " rows");
        }
        String text = template.toBuilder()
                .stdf(pilot.template().stdfWithEstimates().orElse(null))
                .build()
                .toYaml();
        double[] start = guess.z();
        Estimator local = estimator(pilot, sample, rows);
        Objective whole = new SummedObjective(
                z -> sum.apply(new Query(text, guess.method(), start, z, rows, intervals, pilot.capped())),
                local.objective(),
                sample.effectiveRows() / table.rows);
        Fit searched = new Estimator(pilot, local.terms(), rows, whole, Workers.ONE_THREAD).fit(Tuning.FINAL);
        if (!Double.isFinite(searched.value())) {
            throw PluginFaults.notANumber(guess.start(), "the likelihood at the start of the search");
        }
        Fit optimum = Uncertainty.of(searched, sample, rows, 1, Workers.ONE_THREAD);
        FitState state = optimum.state();
        warnings.addAll(Verdict.ofSearch(optimum));
        warnings.addAll(Verdict.ofParameters(optimum.parameters()));
        Model.Builder model = state.model().describe().toBuilder().margins(template.margins());
        PairComparison pairs = new PairComparison(state.model(), sample, Workers.ONE_THREAD);
        Verdict verdict = new Verdict(state, rows, List.of(), pairs, List.of(), List.of(), FitOptions.defaults());
        warnings.addAll(verdict.warnings);
        return new FitResult(
                model.fitted(verdict.fitted).build(),
                state.method(),
                Ints.saturatedCast(table.rows),
                Ints.saturatedCast(table.dropped),
                OptionalDouble.of(optimum.value()),
                optimum.aic(),
                optimum.converged(),
                optimum.parameters(),
                List.of(),
                List.of(),
                pairs.pairs,
                Optional.empty(),
                warnings,
                intervals ? TieMethod.INTERVALS : TieMethod.AVERAGE,
                Optional.empty(),
                verdict.lines,
                List.of(),
                List.of(),
                List.of(),
                optimum.covarianceOfParameters());
    }
}
