package org.archimax.internal.fit.selection;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.fault.PluginException;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.scoring.PairBins;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.fit.search.SearchEffort;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.fit.search.TupleCells;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;

/**
 * Successive halving (Jamieson and Talwalkar 2016). Every candidate gets a brief search on a few rows. At most half go on to
 * the next round, which has more rows: those that may still win, and that the round's budget of work pays for.
 */
final class Race {
    /** A round's budget pays for at least this many of the cheapest candidate that is good enough. */
    private static final int FEWEST = 3;

    /** Named families get this many times the budget, because the user has asked for them. */
    private static final int NAMED_FAMILIES_FACTOR = 100;

    /** Each candidate's fits, the latest last. */
    final Map<Recipe, List<Entry>> history = new ConcurrentHashMap<>();

    /** Why candidates were passed over. */
    final Set<String> refusals = new ConcurrentSkipListSet<>();

    final Catalog catalog;
    final Candidates candidates;
    final long seed;
    private final Optional<FitMethod> finalMethod;
    private final double budget;

    /** The last leader of a round that the next round could not pay for. */
    Optional<Entry> tooDear = Optional.empty();

    Race(Catalog catalog, Candidates candidates, FitOptions options) {
        this.catalog = catalog;
        this.candidates = candidates;
        seed = options.seed();
        finalMethod = options.method();
        budget = Tuning.ROUND_BUDGET * (options.families().isEmpty() ? 1 : NAMED_FAMILIES_FACTOR);
    }

    /** The rows of the first round. Rows that repeat tell less and cost nothing, so it takes as many that differ. */
    static PseudoObservations firstRows(PseudoObservations data) {
        double wanted = Math.max(Tuning.FIRST_ROUND_CELLS / data.dimension, 4 * data.dimension);
        PseudoObservations probe = data.head(wanted);
        return within(data, wanted * probe.rows / TupleCells.of(probe).distinctRows());
    }

    /** About the given number of rows, or all if a further round would add few. */
    private static PseudoObservations within(PseudoObservations data, double rows) {
        return 1.5 * rows > data.rows ? data : data.head(rows);
    }

    /**
     * Runs the rounds up to all the training rows, and returns the entries of the last.
     *
     * @param n the number of rows that the winner will be fitted to
     */
    List<Entry> run(
            List<Recipe> recipes,
            Structure structure,
            FitMethod method,
            PseudoObservations training,
            double n,
            Workers workers) {
        PseudoObservations rows = firstRows(training);
        List<Entry> entries = round(recipes, structure, method, rows, Tuning.BRIEF, workers.quiet());
        while (rows.rows < training.rows && !entries.isEmpty()) {
            workers.progress("racing", rows.rows, training.rows);
            rows = within(training, Tuning.ROUND_GROWTH * rows.rows);
            entries = round(survivors(entries, rows, n), structure, method, rows, Tuning.BRIEF, workers.quiet());
        }
        return entries;
    }

    /** The candidates that go on to some further rows. The best Archimax copula is always one, so that the verdict can name it. */
    List<Recipe> survivors(List<Entry> entries, PseudoObservations next, double n) {
        List<Entry> ranked = entries.stream()
                .sorted(Comparator.comparingDouble(entry -> -entry.forecast(n)))
                .toList();
        Entry best = ranked.get(0);
        ToDoubleFunction<Entry> cost =
                entry -> MethodChoice.gradientCost(entry.state(), entry.rows(), (double) next.rows / entry.rows().rows);
        double left = Math.max(
                budget,
                FEWEST
                        * ranked.stream()
                                .filter(entry ->
                                        entry.hopeAgainst(best, n) > -Tuning.NEGLIGIBLE_SHARE * best.forecast(n)
                                                || entry.equals(best))
                                .mapToDouble(cost)
                                .min()
                                .orElseThrow());
        Set<Recipe> kept = new LinkedHashSet<>();
        for (Entry entry : ranked) {
            if (kept.size() < Math.max(FEWEST, entries.size() / 2)
                    && entry.hopeAgainst(best, n) > (kept.isEmpty() ? Double.NEGATIVE_INFINITY : 0)
                    && cost.applyAsDouble(entry) <= left) {
                kept.add(entry.recipe());
                left -= cost.applyAsDouble(entry);
            }
        }
        tooDear = kept.contains(best.recipe()) ? tooDear : Optional.of(best);
        ranked.stream()
                .filter(entry -> entry.recipe().isArchimax())
                .findFirst()
                .ifPresent(entry -> kept.add(entry.recipe()));
        return List.copyOf(kept);
    }

    /** Fits candidates to some rows. One that a family refuses, or in which a plugin fails, is passed over. */
    List<Entry> round(
            List<Recipe> recipes,
            Structure structure,
            FitMethod method,
            PseudoObservations rows,
            SearchEffort effort,
            Workers workers) {
        List<Recipe> distinct = recipes.stream().distinct().toList();
        return workers
                .<Optional<Entry>>map("trying candidates", distinct.size(), k -> {
                    try {
                        return entry(distinct.get(k), structure, method, rows, effort, workers.quiet());
                    } catch (InputException | PluginException e) {
                        refusals.add(String.valueOf(e.getMessage()));
                        return Optional.empty();
                    }
                })
                .stream()
                .flatMap(Optional::stream)
                .toList();
    }

    private Optional<Entry> entry(
            Recipe recipe,
            Structure structure,
            FitMethod method,
            PseudoObservations rows,
            SearchEffort effort,
            Workers workers) {
        List<Entry> earlier = history.computeIfAbsent(recipe, any -> new ArrayList<>());
        Optional<Entry> known = earlier.stream()
                .filter(entry -> effort.equals(Tuning.BRIEF) && entry.rows().equals(rows))
                .findAny();
        if (known.isPresent()) {
            return known;
        }
        Optional<Entry> found = recipe.template(structure, candidates.separator)
                .map(model -> start(model, recipe.orientation().flips(structure), method, rows, earlier))
                .filter(state -> !earlier.isEmpty() || (canEnter(state, rows) && isAffordable(recipe, state, rows)))
                .map(state -> Fit.of(
                        state,
                        rows,
                        earlier.isEmpty() && effort.equals(Tuning.BRIEF) ? firstEffort(state, rows) : effort,
                        seed,
                        workers))
                .map(fit ->
                        method == FitMethod.MOMENTS ? binned(recipe, fit, rows) : Entry.of(recipe, fit, rows, workers))
                .filter(entry -> Double.isFinite(entry.score()));
        found.ifPresent(earlier::add);
        return found;
    }

    /** The first search of a dear candidate has fewer steps, down to one. */
    private SearchEffort firstEffort(FitState state, PseudoObservations rows) {
        double steps =
                Math.max(1, Math.min(Tuning.BRIEF.steps(), budget / 2 / MethodChoice.gradientCost(state, rows, 1)));
        return new SearchEffort(Tuning.BRIEF.pairRows(), Tuning.BRIEF.tolerance(), (int) steps);
    }

    /** Scores a fit by the simulated chances of bins, which puts models without a density on one footing with the others. */
    Entry binned(Recipe recipe, Fit fit, PseudoObservations rows) {
        return Entry.byPairs(recipe, fit, rows, PairBins.logLikelihoods(fit.state(), rows, seed));
    }

    /** A search starts where the candidate's last one ended, as far as the tree is the same. */
    private FitState start(
            Model model, boolean[] flips, FitMethod method, PseudoObservations rows, List<Entry> earlier) {
        CompiledTemplate template = new CompiledTemplate(model, catalog);
        Optional<FitState> last = Lists.reverse(earlier).stream()
                .map(Entry::state)
                .filter(state -> Arrays.equals(state.flips(), flips)
                        && (!template.matrices.isEmpty()
                                || state.template().describe().equals(template.describe())))
                .findFirst();
        return last.map(state -> state.resumed(template, rows))
                .orElseGet(() -> FitState.of(template, flips, Optional.of(method), rows));
    }

    /** Whether a candidate is cheap enough to enter. Only a generator over a block can be too dear, so that every family is tried alone. */
    private boolean isAffordable(Recipe recipe, FitState state, PseudoObservations rows) {
        return recipe.generator().isEmpty()
                || recipe.block().isEmpty()
                || MethodChoice.gradientCost(state, rows, 1) <= Tuning.ENTRY_BUDGETS * budget;
    }

    private boolean canEnter(FitState state, PseudoObservations rows) {
        return (state.method() != FitMethod.LIKELIHOOD || MethodChoice.isQuick(state.start()))
                && Stream.concat(
                                Stream.of(state.method()),
                                finalMethod.stream().filter(any -> state.method() != FitMethod.MOMENTS))
                        .distinct()
                        .allMatch(method ->
                                MethodChoice.obstacle(state.by(method), rows).isEmpty());
    }
}
