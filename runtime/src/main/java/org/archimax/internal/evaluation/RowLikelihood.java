package org.archimax.internal.evaluation;

import com.google.common.base.Suppliers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.archimax.api.Effort;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.LogisticFrailties;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.sampling.Sampler;
import org.archimax.numerics.RandomStream;
import org.archimax.result.Estimate;
import org.archimax.run.RandomSource;
import org.jspecify.annotations.Nullable;

/**
 * The likelihood of rows whose cells are each a value or an interval: the derivative of the copula by the values,
 * differenced over the intervals. The cdf, the survival function, the density, censoring and gaps are all special cases
 * of it. Thread-safe.
 */
public final class RowLikelihood {
    /** A bound on the rounding that is below this share of the result counts as no error. */
    private static final double NEGLIGIBLE = 1e-9;

    /**
     * A result with a relative error below this is not worth a simulation, nor another method if ℓ is itself estimated.
     */
    private static final double GOOD_ESTIMATE = 1e-3;

    /** The default relative errors where ℓ is estimated: for the cdf, and for everything else. */
    private static final double CDF_TARGET = 2e-5;

    private static final double TARGET = 1e-4;

    /** The relative rounding of each of the two results that a split subtracts. */
    private static final double SPLIT_ROUNDING = 1e-12;

    private static final int MAX_SUBMODELS_KEPT = 1024;

    public final Planner planner;
    private final CompiledModel model;
    private final @Nullable ClosedForm closedForm;
    private final Supplier<FrailtyIntegral> frailtyIntegral;
    private final Supplier<Sampler> sampler;
    private final Supplier<RowLikelihood> rough;
    private final Map<List<Integer>, RowLikelihood> submodels = new ConcurrentHashMap<>();

    /** Prepares the likelihood under a model's copula. The cells that it takes have their flips undone. */
    public RowLikelihood(CompiledModel compiled) {
        CompiledModel rewritten = LogisticFrailties.of(compiled);
        model = rewritten;
        planner = new Planner(rewritten);
        closedForm = rewritten.closedForm() ? new ClosedForm(rewritten, rewritten.blocks) : null;
        rough = Suppliers.memoize(() -> new RowLikelihood(rewritten.rough().orElseThrow()));
        frailtyIntegral = Suppliers.memoize(() -> new FrailtyIntegral(rewritten));
        sampler = Suppliers.memoize(() -> new Sampler(
                compiled.copula(new boolean[compiled.dimension]), RandomSource.standard(), Sampler.DEFAULT_TRUNCATION));
    }

    /** The likelihoods by the most accurate methods that the model allows. */
    public RowResults of(Cells cells, Precision precision) {
        return PluginFaults.guarded(model, () -> evaluate(cells, precision, true));
    }

    /**
     * The same without any simulation, so that the results are smooth in the parameters. A row that needs one gets an
     * infinite error.
     */
    public RowResults withoutSimulation(Cells cells, Precision precision) {
        return PluginFaults.guarded(model, () -> evaluate(cells, precision, false));
    }

    private RowResults evaluate(Cells cells, Precision precision, boolean maySimulate) {
        if (planner.closedFormServes(cells)) {
            return closedForm(cells);
        }
        RowResults best = new RowResults(cells.rows());
        List<List<Algorithm>> plans = new ArrayList<>();
        for (int i = 0; i < cells.rows(); i++) {
            plans.add(planner.plan(new RowPattern(cells, i)));
        }
        for (int round = 0; ; round++) {
            Map<Algorithm, IntStream.Builder> pending = new EnumMap<>(Algorithm.class);
            boolean more = false;
            for (int i = 0; i < cells.rows(); i++) {
                Algorithm next = round < plans.get(i).size() ? plans.get(i).get(round) : null;
                more |= next != null;
                if (next != null && isWorthTrying(next, best.relativeError(i), maySimulate)) {
                    pending.computeIfAbsent(next, key -> IntStream.builder()).add(i);
                }
            }
            if (!more) {
                return bounded(best, cells);
            }
            pending.forEach((algorithm, builder) -> {
                int[] rows = builder.build().toArray();
                RowResults results = run(algorithm, cells.select(rows), precision, maySimulate);
                for (int k = 0; k < rows.length; k++) {
                    if (best.error[rows[k]] == Double.POSITIVE_INFINITY
                            || results.logError(k) < best.logError(rows[k])) {
                        best.copy(rows[k], results, k);
                    }
                }
            });
        }
    }

    private boolean isWorthTrying(Algorithm algorithm, double relativeError, boolean maySimulate) {
        boolean random = algorithm.simulates
                || (!model.exactStdf() && algorithm != Algorithm.MARGINAL && algorithm != Algorithm.SUBMODEL);
        return random ? maySimulate && relativeError > GOOD_ESTIMATE : relativeError > NEGLIGIBLE;
    }

    /** Neither a probability nor its error can exceed the probability of the rarest cell. */
    private static RowResults bounded(RowResults results, Cells cells) {
        for (int i = 0; i < cells.rows(); i++) {
            double logBound = cells.logBound(i);
            if (logBound < Double.POSITIVE_INFINITY
                    && results.error[i] > 0
                    && results.logScale[i] == Double.NEGATIVE_INFINITY) {
                results.set(i, logBound, 0, 1);
            }
            double bound = Math.exp(logBound - results.logScale[i]);
            if (logBound < Double.POSITIVE_INFINITY) {
                results.set(
                        i, results.logScale[i], Math.min(bound, results.factor[i]), Math.min(bound, results.error[i]));
            }
        }
        return results;
    }

    private RowResults closedForm(Cells cells) {
        int size = planner.batchRows(cells.anyValue());
        RowResults results = new RowResults(cells.rows());
        for (int from = 0; from < cells.rows(); from += size) {
            Cells batch = cells.rows() <= size
                    ? cells
                    : cells.select(IntStream.range(from, Math.min(cells.rows(), from + size))
                            .toArray());
            double[] logs = new double[batch.rows()];
            Objects.requireNonNull(closedForm).logLikelihood(batch, logs, Replicates.UNUSED);
            System.arraycopy(logs, 0, results.logScale, from, logs.length);
        }
        return results.exact();
    }

    private RowResults run(Algorithm algorithm, Cells cells, Precision precision, boolean maySimulate) {
        boolean takesBatches = EnumSet.of(
                        Algorithm.CLOSED_FORM,
                        Algorithm.DIFFERENCES,
                        Algorithm.CELL_QUADRATURE,
                        Algorithm.RAREST_CELL,
                        Algorithm.SERIES)
                .contains(algorithm);
        if (takesBatches && model.exactStdf()) {
            return withoutNegligibleErrors(sumOfClosedForms(algorithm, cells, Replicates.UNUSED, precision));
        }
        RowResults results = new RowResults(cells.rows());
        for (int i = 0; i < cells.rows(); i++) {
            Cells row = cells.select(i);
            results.copy(
                    i,
                    switch (algorithm) {
                        case MARGINAL -> marginal(row);
                        case SUBMODEL -> underSubmodel(row, precision, maySimulate);
                        case CLOSED_FORM, DIFFERENCES, CELL_QUADRATURE, RAREST_CELL, SERIES ->
                            replicated(algorithm, row, precision);
                        case MIXTURE ->
                            new MixtureQuadrature(model, Objects.requireNonNull(closedForm), row, precision)
                                    .integrate();
                        case SPLIT -> split(row, precision, maySimulate);
                        case FRAILTY_LATTICE ->
                            LatticeLikelihood.of(
                                    planner.apart.get(), planner.lattice.get().orElseThrow(), row, precision);
                        case ROUGH -> rough.get().evaluate(row, precision, maySimulate);
                        case FRAILTY_INTEGRAL ->
                            new LikelihoodGivenFrailties(model, planner, row)
                                    .estimate(frailtyIntegral.get(), precision);
                        case CELL_SIMULATION ->
                            Simulation.withinCells(model, Objects.requireNonNull(closedForm), planner, row, precision);
                        case COUNTING -> Simulation.shareOfRows(sampler.get(), row, precision);
                    },
                    0);
        }
        return results;
    }

    private static RowResults withoutNegligibleErrors(RowResults results) {
        Arrays.setAll(results.error, i -> results.relativeError(i) <= NEGLIGIBLE ? 0 : results.error[i]);
        return results;
    }

    private RowResults sumOfClosedForms(Algorithm algorithm, Cells cells, Effort effort, Precision precision) {
        ClosedForm form = Objects.requireNonNull(closedForm);
        // Single rows have few terms, and should not pay for a large buffer.
        int batchRows = Math.min(
                256,
                planner.batchRows(algorithm == Algorithm.CELL_QUADRATURE
                        || algorithm == Algorithm.RAREST_CELL
                        || cells.anyValue()));
        return switch (algorithm) {
            case DIFFERENCES -> InclusionExclusion.differences(form, cells, batchRows, effort);
            case CELL_QUADRATURE -> InclusionExclusion.withQuadrature(form, cells, batchRows, effort);
            case RAREST_CELL -> InclusionExclusion.overRarestCell(form, cells, batchRows, effort);
            case SERIES -> new PositiveSeries(model, form, cells, effort).sum(precision);
            default -> closedForm(cells);
        };
    }

    private static RowResults marginal(Cells row) {
        RowResults result = new RowResults(1);
        result.logScale[0] = Arrays.stream(row.columns())
                .mapToDouble(column -> column.logWeight()[0])
                .sum();
        return result.exact();
    }

    private RowResults underSubmodel(Cells row, Precision precision, boolean maySimulate) {
        int[] known = row.where(0, (column, i) -> !column.isMissing(i));
        if (submodels.size() > MAX_SUBMODELS_KEPT) {
            submodels.clear();
        }
        return submodels
                .computeIfAbsent(Arrays.stream(known).boxed().toList(), key -> new RowLikelihood(model.submodel(known)))
                .evaluate(row.on(known), precision, maySimulate);
    }

    /** Repeats a method whose ℓ is estimated, and adds its bound on the rounding to the standard error. */
    private RowResults replicated(Algorithm algorithm, Cells row, Precision precision) {
        RowPattern pattern = new RowPattern(row, 0);
        RowResults result = new RowResults(1);
        if (algorithm == Algorithm.CLOSED_FORM) {
            double[] log = new double[1];
            result.setLog(
                    0,
                    Replicates.inLogScale(
                            effort -> {
                                Objects.requireNonNull(closedForm).logLikelihood(row, log, effort);
                                return log[0];
                            },
                            precision.target(pattern.values == 0 ? CDF_TARGET : TARGET),
                            planner.blocksCost(pattern),
                            precision));
            return result;
        }
        RowResults pilot =
                sumOfClosedForms(algorithm, row, new Replicates.FixedEffort(16, RandomStream.light(0, 0)), precision);
        if (pilot.error[0] == Double.POSITIVE_INFINITY || Double.isInfinite(pilot.logScale[0])) {
            return result;
        }
        double[] rounding = {0};
        Estimate mean = Replicates.linear(
                effort -> {
                    RowResults one = sumOfClosedForms(algorithm, row, effort, precision);
                    double scale = one.error[0] == Double.POSITIVE_INFINITY
                            ? 1
                            : Math.exp(one.logScale[0] - pilot.logScale[0]);
                    rounding[0] = Math.max(rounding[0], scale * one.error[0]);
                    return scale * one.factor[0];
                },
                precision.target(TARGET),
                algorithm == Algorithm.SERIES ? planner.drawCost(pattern) : planner.differencesCost(pattern),
                precision);
        result.set(
                0,
                pilot.logScale[0],
                mean.value(),
                mean.standardError() + (rounding[0] > NEGLIGIBLE * mean.value() ? rounding[0] : 0));
        return result;
    }

    /** A two-sided cell that is far likelier than the rarest slows the series, but an interval from 0 does not. */
    private RowResults split(Cells row, Precision precision, boolean maySimulate) {
        int j = new RowPattern(row, 0).likely()[0];
        Cells both = row.select(0, 0);
        double[] ends = {row.columns()[j].logUpper()[0], row.columns()[j].logLower()[0]};
        for (int k = 0; k < 2; k++) {
            both.columns()[j].set(k, Double.NEGATIVE_INFINITY, ends[k], ends[k]);
        }
        RowResults parts = evaluate(both, precision, maySimulate);
        double ratio = Math.exp(parts.logScale[1] - parts.logScale[0]);
        double difference = parts.factor[0] - ratio * parts.factor[1];
        double rounding = SPLIT_ROUNDING * parts.factor[0];
        RowResults result = new RowResults(1);
        result.set(
                0,
                parts.logScale[0],
                difference,
                parts.error[0] + ratio * parts.error[1] + (rounding > NEGLIGIBLE * difference ? rounding : 0));
        return result;
    }
}
