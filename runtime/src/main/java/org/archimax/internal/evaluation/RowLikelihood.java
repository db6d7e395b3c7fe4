package org.archimax.internal.evaluation;

import com.google.common.base.Suppliers;
import com.google.common.primitives.Ints;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.LogisticFrailties;
import org.archimax.internal.compiled.PluginFaults;
import org.archimax.internal.evaluation.closed.ClosedFormSums;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.rows.Cells;
import org.archimax.internal.evaluation.rows.RowPattern;
import org.archimax.internal.evaluation.rows.RowResults;

/**
 * The likelihood of rows whose cells are each a value or an interval: the derivative of the copula by the values,
 * differenced over the intervals. The cdf, the survival function, the density, censoring and gaps are all special cases
 * of it. Thread-safe.
 *
 * <p>A row goes through the algorithms of its plan that draw nothing, until one keeps nine digits. If that leaves it
 * with a large error, each simulation gets a short trial, and the most accurate one gets the rest of the work.
 */
public final class RowLikelihood {
    /** By default, a result with a smaller relative error than this needs no further simulation to be tried. */
    private static final double GOOD_ESTIMATE = 1e-3;

    /** By default, a trial with a smaller relative error than this needs no more work either. */
    private static final double FINISHED_ESTIMATE = 1e-4;

    /** If the chosen simulation leaves a larger relative error than this, the others get all the work too. */
    private static final double POOR_ESTIMATE = 0.05;

    /** The share of the work that the trial of one simulation may take. */
    private static final double TRIAL_SHARE = 1 / 16.0;

    /** A simulation gets a trial only if this many of its draws fit into it, unless it is the quickest. */
    private static final int LEAST_TRIAL_DRAWS = 64;

    private static final int MAX_SUBMODELS_KEPT = 1024;

    public final Planner planner;

    /** The sums of a model that has a closed form. */
    final Supplier<ClosedFormSums> sums;

    private final CompiledModel model;
    private final Map<List<Integer>, RowLikelihood> submodels = new ConcurrentHashMap<>();

    /** Prepares the likelihood under a model's copula. The cells that it takes have their flips undone. */
    public RowLikelihood(CompiledModel model) {
        this.model = model;
        Planner own = new Planner(LogisticFrailties.of(model), variables -> submodel(variables).planner);
        planner = own;
        sums = Suppliers.memoize(() -> new ClosedFormSums(own.traits));
    }

    /** The likelihoods by the most accurate methods that the model allows. */
    public RowResults of(Cells cells, Precision precision) {
        return PluginFaults.guarded(
                model, () -> evaluate(cells, precision, true).withoutExactZeros());
    }

    /**
     * The same without any simulation, so that the results are smooth in the parameters. A row that needs one gets an
     * infinite error.
     */
    public RowResults withoutSimulation(Cells cells, Precision precision) {
        return PluginFaults.guarded(model, () -> evaluate(cells, precision, false));
    }

    /** The likelihood of one row by each algorithm that applies to it, under the algorithm's name. */
    public Map<String, RowResults> byEachAlgorithm(Cells row, Precision precision) {
        Map<String, RowResults> results = new LinkedHashMap<>();
        List<Offer> plan = planner.plan(new RowPattern(row, 0));
        for (Offer offer : plan) {
            if (offer.kind() == Offer.Kind.SIMULATION
                    ? precision.steps(offer.cost()) >= LEAST_TRIAL_DRAWS
                    : runsWithoutDraws(plan, plan.indexOf(offer), precision)) {
                RowResults found = offer.algorithm().run(this, row, precision, true);
                results.put(offer.algorithm().name(), found.bounded(row).withoutExactZeros());
            }
        }
        return results;
    }

    /** Goes through each row's plan. In each round, the rows that come to the same algorithm are evaluated together. */
    RowResults evaluate(Cells cells, Precision precision, boolean maySimulate) {
        if (planner.closedFormServes(cells)) {
            return sums.get().closedForm(cells, precision);
        }
        RowResults best = new RowResults(cells.rows());
        List<List<Offer>> plans = planner.plans(cells);
        int rounds = plans.stream().mapToInt(List::size).max().orElse(0);
        for (int round = 0; round < rounds; round++) {
            Map<Algorithm, IntStream.Builder> pending = new EnumMap<>(Algorithm.class);
            for (int i = 0; i < cells.rows(); i++) {
                if (best.relativeError(i) > RowResults.NEGLIGIBLE && runsWithoutDraws(plans.get(i), round, precision)) {
                    pending.computeIfAbsent(plans.get(i).get(round).algorithm(), key -> IntStream.builder())
                            .add(i);
                }
            }
            pending.forEach((algorithm, builder) -> {
                int[] rows = builder.build().toArray();
                RowResults results = algorithm.run(
                        this, rows.length == cells.rows() ? cells : cells.select(rows), precision, maySimulate);
                IntStream.range(0, rows.length).forEach(k -> best.improve(rows[k], results, k));
            });
        }
        for (int i = 0; i < cells.rows() && maySimulate; i++) {
            if (best.relativeError(i) > precision.target(GOOD_ESTIMATE)) {
                simulate(
                        plans.get(i).stream()
                                .filter(offer -> offer.kind() == Offer.Kind.SIMULATION)
                                .toList(),
                        cells.select(i),
                        precision,
                        best,
                        i);
            }
        }
        return cells.allValues() ? best : best.bounded(cells);
    }

    /**
     * Whether a plan has an offer at some place that draws nothing, and does not take far longer than its simulations.
     */
    private static boolean runsWithoutDraws(List<Offer> plan, int place, Precision precision) {
        return place < plan.size()
                && plan.get(place).kind() != Offer.Kind.SIMULATION
                && (plan.get(place).cost() <= precision.steps(1) * Algorithm.EXACT_SECONDS
                        || plan.get(plan.size() - 1).kind() != Offer.Kind.SIMULATION);
    }

    /** Improves the result of one row by some simulations, the quickest of which comes first. */
    private void simulate(List<Offer> offers, Cells row, Precision precision, RowResults best, int i) {
        if (offers.isEmpty()) {
            return;
        }
        Trial chosen = bestTrial(offers, row, precision, found -> best.improve(i, found, 0));
        // The error of a simulation falls at least as the root of its work.
        boolean mayGain =
                Double.isInfinite(chosen.error) || chosen.error * Math.sqrt(TRIAL_SHARE) < best.relativeError(i);
        if (mayGain && chosen.error > precision.target(FINISHED_ESTIMATE)) {
            best.improve(i, chosen.offer.algorithm().run(this, row, precision, true), 0);
        }
        // A trial can be too short to show what a simulation would reach with all the work. And where no counted row
        // fell in the cells, even a few draws of a slow simulation give a value.
        for (Offer offer : offers) {
            boolean poor = best.relativeError(i) > Math.max(POOR_ESTIMATE, 2 * precision.target(0));
            boolean useful = precision.steps(offer.cost()) >= LEAST_TRIAL_DRAWS
                    || (best.factor[i] <= 0 && offer.cost() <= Algorithm.MAX_QUICK_COST);
            if (poor && useful && !offer.equals(chosen.offer)) {
                best.improve(i, offer.algorithm().run(this, row, precision, true), 0);
            }
        }
    }

    /** A simulation, and the relative error of its trial. The error is infinite if no trial showed one. */
    private record Trial(Offer offer, double error) {}

    /**
     * Tries the simulations in turn until one is good enough. If no trial shows anything, the slowest is chosen,
     * because it draws the least and computes the most.
     *
     * @param results receives the result of each trial
     */
    private Trial bestTrial(List<Offer> offers, Cells row, Precision precision, Consumer<RowResults> results) {
        Precision brief = precision.withSeconds(TRIAL_SHARE * precision.seconds());
        Trial best = new Trial(offers.get(offers.size() - 1), Double.POSITIVE_INFINITY);
        if (offers.size() == 1) {
            return best;
        }
        for (Offer offer : offers) {
            boolean fits = offer.equals(offers.get(0)) || brief.steps(offer.cost()) >= LEAST_TRIAL_DRAWS;
            if (fits && best.error > precision.target(GOOD_ESTIMATE)) {
                RowResults found = offer.algorithm().run(this, row, brief, true);
                results.accept(found);
                best = found.relativeError(0) < best.error ? new Trial(offer, found.relativeError(0)) : best;
            }
        }
        return best;
    }

    /** The likelihood of some variables. */
    RowLikelihood submodel(int[] variables) {
        if (submodels.size() > MAX_SUBMODELS_KEPT) {
            submodels.clear();
        }
        return submodels.computeIfAbsent(Ints.asList(variables), key -> new RowLikelihood(model.submodel(variables)));
    }

    /**
     * The derivatives of the weighted log-likelihood by the correlation matrix of the model's one block that has them.
     * It needs {@link #hasCorrelationScores}.
     */
    public double[][] correlationScores(Cells cells, double[] weights, Precision precision) {
        return PluginFaults.guarded(
                model, () -> planner.quadrature.get().orElseThrow().correlationScores(cells, weights, precision));
    }

    /**
     * Whether one frailty lies over all variables, and just one block can differentiate its density by correlations.
     */
    public boolean hasCorrelationScores() {
        return planner.traits.blockWithCorrelationScores().isPresent()
                && planner.traits.exactStdf
                && planner.quadrature.get().isPresent();
    }
}
