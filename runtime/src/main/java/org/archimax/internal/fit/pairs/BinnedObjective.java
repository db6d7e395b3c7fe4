package org.archimax.internal.fit.pairs;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.math3.util.MathArrays;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.Derivatives;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.Submodels;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Objective;
import org.archimax.numerics.Exp;
import org.archimax.numerics.Vectors;

/**
 * The pairwise log-likelihood of binned data under an Archimax template, relative to independence. Its cost does not
 * grow with the rows, and it exists for crossed trees too. It belongs to one thread.
 */
public final class BinnedObjective implements Objective {
    /** The step of a difference. Over simulated frailties it must be long enough to outweigh their noise. */
    private static final double EXACT_STEP = 1e-5;

    private static final double SIMULATED_STEP = 0.15;

    /** With simulated frailties, a search cannot resolve a smaller gain than this for each pair of 1,000 rows. */
    private static final double SIMULATED_RESOLUTION = 0.1;

    /** Such a search has stalled if a step gains less than this, which is far below any parameter's penalty. */
    private static final double LEAST_GAIN = 0.25;

    /** The work of one table in closed form and of one over simulated frailties. */
    private static final double EXACT_TABLE_COST = 1000;

    private static final double SIMULATED_TABLE_COST = 10_000;

    /** The work of simulating the joint law of two frailties. */
    private static final double FRAILTY_PAIR_COST = 100_000;

    /** The work of finding a pair's model, for each variable of the whole. */
    private static final double SUBMODEL_COST = 25;

    private final CompiledTemplate template;
    private final PairTables tables;
    private final BinnedPairs data;
    private final boolean closedForm;

    /** For each class of pairs with one copula, its first pair and the pooled counts. */
    private final List<int[]> representatives;

    private final List<BinnedPairs.Counts> counts;

    public BinnedObjective(FitState from, BinnedPairs data, PairTables tables) {
        this.tables = tables;
        this.data = data;
        template = from.template();
        closedForm = from.start().closedForm();
        List<List<int[]>> classes = classes(from, data.pairs);
        representatives = classes.stream().map(pairs -> pairs.get(0)).toList();
        counts = classes.stream().map(pairs -> data.pooled(pairs, from.flips())).toList();
    }

    /** The work of one gradient, in the unit of {@link Costs}. */
    public static double gradientCost(FitState state, BinnedPairs data) {
        // Each parameter needs the model of every class, but changes the tables of few.
        double tables = Math.sqrt(1.0 + state.z().length)
                * (state.start().closedForm() ? EXACT_TABLE_COST : SIMULATED_TABLE_COST);
        double submodels = (1 + state.z().length) * SUBMODEL_COST * state.start().dimension;
        // Each frailty's parameter needs new draws, and their joint law with every other frailty.
        double frailties =
                state.start().closedForm() ? 0 : Math.pow(state.start().nodes.size() - 1.0, 2) * FRAILTY_PAIR_COST;
        return (tables + submodels)
                        * byExchangeability(state.start(), data.pairs).size()
                + frailties;
    }

    /** The pairs in classes that have the same copula at all values of the parameters. */
    private static List<List<int[]>> classes(FitState state, List<int[]> pairs) {
        // At this point no two parameters are equal by accident.
        double[] z = state.z();
        double[] generic = state.template().clamp(Vectors.of(z.length, k -> z[k] + EXACT_STEP * Math.sqrt(k + 2.0)));
        CompiledModel model = state.template().validAt(generic).orElse(state.start());
        Map<Object, List<int[]>> classes = new LinkedHashMap<>();
        for (List<int[]> alike : byExchangeability(model, pairs)) {
            classes.computeIfAbsent(model.submodel(alike.get(0)).copulaKey(), key -> new ArrayList<>())
                    .addAll(alike);
        }
        return List.copyOf(classes.values());
    }

    /** The pairs by the sets of exchangeable variables that their two members belong to, the earlier set first. */
    private static Collection<List<int[]>> byExchangeability(CompiledModel model, List<int[]> pairs) {
        int[] setOf = new int[model.dimension];
        for (int[] set : Submodels.exchangeable(model)) {
            Arrays.stream(set).forEach(j -> setOf[j] = set[0]);
        }
        Map<List<Integer>, List<int[]>> classes = new LinkedHashMap<>();
        for (int[] pair : pairs) {
            int[] ordered = setOf[pair[0]] <= setOf[pair[1]] ? pair : new int[] {pair[1], pair[0]};
            classes.computeIfAbsent(List.of(setOf[ordered[0]], setOf[ordered[1]]), key -> new ArrayList<>())
                    .add(ordered);
        }
        return classes.values();
    }

    private List<PairTable> tablesAt(CompiledModel model) {
        return representatives.stream()
                .map(pair -> tables.of(model.submodel(pair)))
                .toList();
    }

    @Override
    public double value(double[] z) {
        double sum = template.validAt(z)
                .map(this::tablesAt)
                .map(all -> Vectors.sum(
                        all.size(),
                        t -> counts.get(t).weights().sum(counts.get(t).logRatios(all.get(t)))))
                .orElse(Double.NaN);
        return Double.isNaN(sum) ? Double.NEGATIVE_INFINITY : sum;
    }

    @Override
    public Derivatives derivatives(double[] z) {
        List<PairTable> here = tablesAt(template.at(z));
        double[] steps = Vectors.of(z.length, k -> z[k] + step(k) > template.highest[k] ? -step(k) : step(k));
        List<List<PairTable>> moved = Vectors.list(
                z.length,
                k -> template.validAt(Objective.shifted(z, k, steps[k]))
                        .map(this::tablesAt)
                        .orElse(here));
        Derivatives total = new Derivatives(z.length);
        for (int t = 0; t < counts.size(); t++) {
            BinnedPairs.Counts own = counts.get(t);
            double[] logs = own.logRatios(here.get(t));
            List<double[]> scores = new ArrayList<>();
            for (int k = 0; k < z.length; k++) {
                PairTable other = moved.get(k).get(t);
                scores.add(other.equals(here.get(t)) ? new double[0] : scores(logs, own.logRatios(other), steps[k]));
            }
            total.plus(scores, 1, own.weights());
        }
        return total;
    }

    private double step(int coordinate) {
        boolean ofFrailty = template.free.get(coordinate).node.provider() instanceof ArchimedeanFamily;
        return ofFrailty && !closedForm ? SIMULATED_STEP : EXACT_STEP;
    }

    /** The difference quotient of the probabilities, over the probabilities. Its mean is 0 however long the step is. */
    private static double[] scores(double[] logs, double[] movedLogs, double step) {
        double[] scores = Vectors.combined(1, movedLogs, -1, logs);
        Exp.expm1(scores, scores, scores.length);
        return MathArrays.scale(1 / step, scores);
    }

    @Override
    public double noise(double value) {
        return resolution();
    }

    @Override
    public double leastGain() {
        return closedForm ? 0 : LEAST_GAIN;
    }

    @Override
    public double resolution() {
        return closedForm ? 0 : SIMULATED_RESOLUTION * data.pairs.size() * data.data.effectiveRows() / 1000;
    }

    /** The estimates only start another search, so they need no errors. */
    @Override
    public Optional<double[][]> covariance(double[] z, int[] free) {
        return Optional.empty();
    }
}
