package org.archimax.internal.evaluation;

import com.google.common.base.Suppliers;
import com.google.common.primitives.Ints;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.LogisticFrailties;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.evaluation.closed.ClosedFormSums;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.integrals.FrailtyIntegral;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.evaluation.rows.RowResults;
import org.archimax.internal.sampling.Sampler;
import org.archimax.run.RandomSource;
import org.jspecify.annotations.Nullable;

/**
 * The likelihood of rows whose cells are each a value or an interval: the derivative of the copula by the values,
 * differenced over the intervals. The cdf, the survival function, the density, censoring and gaps are all special cases
 * of it. Thread-safe.
 */
public final class RowLikelihood {

    /**
     * A result with a relative error below this is not worth a simulation, nor another method if ℓ is itself estimated.
     */
    private static final double GOOD_ESTIMATE = 1e-3;

    /** The relative rounding of each of the two results that a split subtracts. */
    private static final double SPLIT_ROUNDING = 1e-12;

    private static final int MAX_SUBMODELS_KEPT = 1024;

    public final Planner planner;
    private final CompiledModel model;
    private final @Nullable ClosedFormSums sums;
    final Supplier<FrailtyIntegral> frailtyIntegral;
    final Supplier<Sampler> sampler;
    final Supplier<RowLikelihood> rough;
    private final Map<List<Integer>, RowLikelihood> submodels = new ConcurrentHashMap<>();

    /** Prepares the likelihood under a model's copula. The cells that it takes have their flips undone. */
    public RowLikelihood(CompiledModel compiled) {
        CompiledModel rewritten = LogisticFrailties.of(compiled);
        model = rewritten;
        planner = new Planner(
                rewritten,
                variables -> submodel(variables).planner,
                part -> new RowLikelihood(part)::withoutSimulation);
        sums = rewritten.closedForm() ? new ClosedFormSums(planner.traits) : null;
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

    /** The sums of a model that has a closed form. */
    ClosedFormSums sums() {
        return Objects.requireNonNull(sums);
    }

    /** Goes through each row's plan. In each round, the rows that come to the same algorithm are evaluated together. */
    RowResults evaluate(Cells cells, Precision precision, boolean maySimulate) {
        if (planner.closedFormServes(cells)) {
            return sums().closedForm(cells, precision);
        }
        RowResults best = new RowResults(cells.rows());
        List<List<Offer>> plans = planner.plans(cells);
        int rounds = plans.stream().mapToInt(List::size).max().orElse(0);
        for (int round = 0; round < rounds; round++) {
            Map<Algorithm, IntStream.Builder> pending = new EnumMap<>(Algorithm.class);
            for (int i = 0; i < cells.rows(); i++) {
                if (round < plans.get(i).size()
                        && isWorthTrying(plans.get(i).get(round), best.relativeError(i), maySimulate)) {
                    pending.computeIfAbsent(plans.get(i).get(round).algorithm(), key -> IntStream.builder())
                            .add(i);
                }
            }
            pending.forEach((algorithm, builder) -> {
                int[] rows = builder.build().toArray();
                RowResults results = algorithm.run(
                        this, rows.length == cells.rows() ? cells : cells.select(rows), precision, maySimulate);
                for (int k = 0; k < rows.length; k++) {
                    if (best.error[rows[k]] == Double.POSITIVE_INFINITY
                            || results.logError(k) < best.logError(rows[k])) {
                        best.copy(rows[k], results, k);
                    }
                }
            });
        }
        return cells.allValues() ? best : bounded(best, cells);
    }

    private boolean isWorthTrying(Offer offer, double relativeError, boolean maySimulate) {
        boolean random = offer.kind() == Offer.Kind.SIMULATION
                || (offer.kind() != Offer.Kind.REDUCTION && !planner.traits.exactStdf);
        return random ? maySimulate && relativeError > GOOD_ESTIMATE : relativeError > RowResults.NEGLIGIBLE;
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

    /** The likelihood of some variables. */
    RowLikelihood submodel(int[] variables) {
        if (submodels.size() > MAX_SUBMODELS_KEPT) {
            submodels.clear();
        }
        return submodels.computeIfAbsent(Ints.asList(variables), key -> new RowLikelihood(model.submodel(variables)));
    }

    /** The derivatives of the weighted log-likelihood by the correlation matrix of the model's one block. It needs {@link #hasCorrelationScores}. */
    public double[][] correlationScores(Cells cells, double[] weights, Precision precision) {
        return PluginFaults.guarded(
                model, () -> planner.quadrature.get().orElseThrow().correlationScores(cells, weights, precision));
    }

    /** Whether the model has one block that is not max-stable, and can differentiate its density by its correlations. */
    public boolean hasCorrelationScores() {
        return model.copulaBlocks.size() == 1
                && planner.quadrature.get().isPresent()
                && model.copulaBlocks.get(0).hasCorrelationScores();
    }

    /** A two-sided cell that is far likelier than the rarest slows the series, but an interval from 0 does not. */
    RowResults split(Cells row, Precision precision, boolean maySimulate) {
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
                parts.error[0]
                        + ratio * parts.error[1]
                        + (rounding > RowResults.NEGLIGIBLE * difference ? rounding : 0));
        return result;
    }
}
