package org.archimax.internal.fit.selection;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.archimax.fault.InputException;
import org.archimax.fault.PluginException;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.TupleCells;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.fit.selection.Recipe.Shape;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;

/**
 * Successive halving (Jamieson and Talwalkar 2016) on the training rows. Every candidate gets a brief search on a few rows.
 * A share go on to the next round, which has more rows: those that may still win, and that the round's budget of work pays
 * for. The yardsticks reach the last round in any case.
 */
public final class Race {
    /** The limit of a free matrix. */
    public static final int MAX_VARIABLES = 200;

    /** Each candidate's latest fit. */
    final Map<Recipe, Entry> latest = new ConcurrentHashMap<>();

    final Catalog catalog;
    final FitOptions options;
    final Workers workers;
    final Candidates candidates;
    final PseudoObservations training;
    final Structure learnt;

    /** The likelihood by which the candidates are fitted and scored. */
    final FitMethod method;

    /** The last leader of a round that the next round could not pay for. */
    Optional<Entry> tooDear = Optional.empty();

    private final double budget;

    /** The searches so far, by their recipe, rows, tree and effort. */
    private final Map<List<Object>, Optional<Entry>> searches = new ConcurrentHashMap<>();

    /** Prepares a race on all rows but those that are held out. */
    public Race(Catalog catalog, List<String> names, PseudoObservations rows, FitOptions options, Workers workers) {
        if (names.size() > MAX_VARIABLES) {
            throw new InputException("the automatic fit has a limit of 200 columns, and the data have " + names.size()
                    + ". Choose columns, or give a template");
        }
        this.catalog = catalog;
        this.options = options;
        this.workers = workers.quiet();
        training = rows.head(Tuning.LAST_ROUND_CELLS / rows.dimension);
        budget = Tuning.ROUND_BUDGET * (options.families().isEmpty() ? 1 : Tuning.NAMED_FAMILIES_FACTOR);
        candidates = new Candidates(catalog, names.size(), options);
        learnt = new Structure(rows.head(Tuning.SAMPLE_ROWS), names, options.flips(), workers);
        method =
                names.size() > 2 && (candidates.slow || intervalsAreDear()) ? FitMethod.PAIRWISE : FitMethod.LIKELIHOOD;
    }

    /** Whether intervals make the full likelihood of a generator or a block too dear, even with no tree. */
    private boolean intervalsAreDear() {
        TupleCells cells = training.head(Tuning.SAMPLE_ROWS).allCells();
        return training.hasIntervals()
                && Lists.reverse(candidates.opening(learnt)).stream()
                        .filter(recipe ->
                                recipe.generator().isEmpty() || recipe.block().isEmpty())
                        .flatMap(
                                recipe -> recipe.with(recipe.block(), Shape.FLAT).template(learnt, candidates).stream())
                        .distinct()
                        .map(model -> new CompiledTemplate(model, catalog))
                        .flatMap(template -> template.validAt(template.nearest(template.describe(), 0, 1)).stream())
                        .anyMatch(model -> cells.cost(model) > Tuning.MAX_CELL_COST * training.dimension);
    }

    /** The copulas that practitioners would use by default, under their names and fitted to the training rows. */
    public Map<String, FitState> yardsticks() {
        Map<String, FitState> fitted = new LinkedHashMap<>();
        for (Entry entry : round(candidates.yardsticks.keySet(), learnt, training, Tuning.CAREFUL)) {
            fitted.put(candidates.yardsticks.get(entry.recipe()), entry.state());
        }
        return fitted;
    }

    /** The entries of the last round, for a winner that will be fitted to n rows. The variants of each new leader start from the first round. */
    List<Entry> run(double n, Workers progress) {
        Set<Recipe> recipes = new LinkedHashSet<>(candidates.opening(learnt));
        List<Recipe> ranked = Lists.transform(Entry.ranked(firstRound(recipes), n), Entry::recipe);
        recipes.addAll(candidates.promoted(ranked));
        // A block under a frailty is dear. By pairs, and for two columns, it is tried only if the block leads without
        // one.
        int contenders = method == FitMethod.LIKELIHOOD && training.dimension > 2 ? ranked.size() : 1;
        recipes.addAll(candidates.underFrailty(ranked.subList(0, contenders), learnt));
        List<Entry> entries = firstRound(recipes);
        Set<Recipe> yardsticks =
                ImmutableSet.copyOf(Sets.intersection(candidates.yardsticks.keySet(), latest.keySet()));
        while (true) {
            int rows = entries.get(0).rows().rows;
            progress.progress("racing", rows, training.rows);
            if (rows == training.rows) {
                entries.removeIf(entry -> yardsticks.contains(entry.recipe()));
                entries.addAll(round(yardsticks, learnt, training, Tuning.CAREFUL));
            }
            if (recipes.addAll(candidates.variants(leader(entries, n)))) {
                entries = firstRound(recipes);
            } else if (rows < training.rows) {
                PseudoObservations next = about(Tuning.ROUND_GROWTH * rows);
                entries = round(survivors(entries, next, n), learnt, next, Tuning.BRIEF);
            } else {
                return entries;
            }
        }
    }

    /** Rows that repeat tell less and cost nothing, so the first round takes as many that differ. */
    private List<Entry> firstRound(Set<Recipe> recipes) {
        int d = training.dimension;
        double wanted = Math.max(Tuning.FIRST_ROUND_CELLS / d, 4 * d);
        PseudoObservations probe = training.head(wanted);
        // With more sites than rows a free matrix is mostly its tree, and the distances are the better guide.
        boolean matrices = candidates.sites.isEmpty() || training.effectiveRows() >= d;
        Set<Recipe> allowed = Sets.filter(recipes, recipe -> matrices || recipe.shape() != Shape.MATRIX);
        return round(allowed, learnt, about(wanted * probe.rows / probe.allCells().distinct), Tuning.BRIEF);
    }

    /** About the given number of rows, or all if a further round would add few. */
    private PseudoObservations about(double rows) {
        return 1.5 * rows > training.rows ? training : training.head(rows);
    }

    /** The entries that gain all but a negligible share of what the best does. No gain of a yardstick is negligible, because users would hold the result against it. */
    private List<Entry> goodEnough(List<Entry> entries, double n) {
        Entry best = Entry.ranked(entries, n).get(0);
        double share = candidates.yardsticks.containsKey(best.recipe()) ? 0 : Tuning.NEGLIGIBLE_SHARE;
        double enough = best.forecast(n) - share * Math.abs(best.forecast(n));
        return entries.stream()
                .filter(entry -> entry.isNear(best) || entry.forecast(n) > enough)
                .toList();
    }

    /** The entry whose variants are tried: the simplest that is good enough, among those that may still win and are no Archimax copulas if there are any. */
    private Entry leader(List<Entry> entries, double n) {
        Entry best = Entry.ranked(entries, n).get(0);
        List<Entry> others = new ArrayList<>(entries);
        others.removeIf(entry -> entry.recipe().isArchimax() || entry.hopeAgainst(best, n) < 0);
        return Collections.min(goodEnough(others.isEmpty() ? entries : others, n), Entry.SIMPLEST_FIRST);
    }

    /** The candidates that go on to some further rows. The best Archimax copula is always one, so that the verdict can name it. */
    Set<Recipe> survivors(List<Entry> entries, PseudoObservations next, double n) {
        List<Entry> ranked = Entry.ranked(entries, n);
        Entry best = ranked.get(0);
        double growth = (double) next.rows / best.rows().rows;
        ToDoubleFunction<Entry> cost = entry -> MethodChoice.gradientCost(entry.state(), entry.rows(), growth);
        List<Entry> enough = goodEnough(ranked, n);
        double cheapest = enough.stream().mapToDouble(cost).min().orElseThrow();
        double left = Math.max(budget, Tuning.FEWEST * cheapest);
        // Many candidates come to the same as a simpler and better one, and take only the places that are left.
        List<Entry> distinct = new ArrayList<>();
        List<Entry> twins = new ArrayList<>();
        for (Entry entry : Iterables.filter(ranked, own -> own.hopeAgainst(best, n) > 0 || enough.contains(own))) {
            Predicate<Entry> simpler =
                    other -> other.state().z().length < entry.state().z().length;
            (distinct.stream().filter(simpler).anyMatch(entry::isLike) ? twins : distinct).add(entry);
        }
        Set<Recipe> kept = new LinkedHashSet<>();
        for (Entry entry : Iterables.concat(distinct, twins)) {
            boolean room = kept.size() < Math.max(Tuning.FEWEST, Tuning.KEPT_SHARE * entries.size());
            if (room && cost.applyAsDouble(entry) <= left) {
                kept.add(entry.recipe());
                left -= cost.applyAsDouble(entry);
            }
        }
        tooDear = kept.contains(best.recipe()) ? tooDear : Optional.of(best);
        kept.add(Iterables.find(Lists.transform(ranked, Entry::recipe), Recipe::isArchimax));
        return kept;
    }

    /** The results of some attempts. One that a family refuses, or in which a plugin fails, is passed over. */
    <T, R> List<R> tryEach(List<T> tasks, Function<T, Optional<R>> attempt, Consumer<String> refusals) {
        IntFunction<Optional<R>> guarded = k -> {
            try {
                return attempt.apply(tasks.get(k));
            } catch (InputException | PluginException e) {
                refusals.accept("a candidate was passed over: " + e.getMessage());
                return Optional.empty();
            }
        };
        return workers.map("", tasks.size(), guarded).stream()
                .flatMap(Optional::stream)
                .collect(Collectors.toCollection(ArrayList::new));
    }

    /** Fits candidates to some rows. No search is made twice. */
    List<Entry> round(Collection<Recipe> recipes, Structure structure, PseudoObservations rows, Tuning.Effort effort) {
        Function<Recipe, Optional<Entry>> attempt = recipe -> {
            List<Object> key = List.of(recipe, structure, rows, effort);
            Optional<Entry> known = searches.get(key);
            Optional<Entry> found = known != null ? known : search(recipe, structure, rows, effort);
            searches.put(key, found);
            return found;
        };
        return tryEach(List.copyOf(recipes), attempt, candidates.warnings::add);
    }

    private Optional<Entry> search(Recipe recipe, Structure structure, PseudoObservations rows, Tuning.Effort effort) {
        boolean[] flips = recipe.orientation().flips(structure);
        FitState state = recipe.template(structure, candidates)
                .map(model -> start(recipe, new CompiledTemplate(model, catalog), flips, rows))
                .orElse(null);
        if (state == null) {
            return Optional.empty();
        }
        Optional<Tuning.Effort> allowed =
                latest.containsKey(recipe) ? Optional.of(effort) : firstEffort(recipe, state, rows, effort);
        Optional<Entry> found =
                allowed.map(own -> entry(recipe, state, rows, own)).filter(entry -> Double.isFinite(entry.score()));
        found.ifPresent(entry -> latest.put(recipe, entry));
        return found;
    }

    /** Fits and scores one state. */
    Entry entry(Recipe recipe, FitState state, PseudoObservations rows, Tuning.Effort effort) {
        Fit fit = Fit.of(state, rows, effort, options.seed(), workers);
        return state.isByLikelihood()
                ? Entry.of(recipe, fit, rows, workers)
                : Entry.binned(recipe, fit, rows, options.seed());
    }

    /** A search starts where the candidate's last one ended, as far as the tree is the same. */
    private FitState start(Recipe recipe, CompiledTemplate template, boolean[] flips, PseudoObservations rows) {
        FitMethod own = recipe.shape() == Shape.CROSSED ? FitMethod.MOMENTS : method;
        return Optional.ofNullable(latest.get(recipe))
                .map(Entry::state)
                .filter(last -> !template.matrices.isEmpty()
                        || last.template().describe().equals(template.describe()))
                .filter(last -> Arrays.equals(last.flips(), flips))
                .map(last -> last.resumed(template, rows))
                .orElseGet(() -> FitState.of(template, flips, Optional.of(own), rows));
    }

    /** The effort of a candidate's first search, if it may enter. A dear one gets fewer steps. Only a generator over a block can be too dear. */
    private Optional<Tuning.Effort> firstEffort(
            Recipe recipe, FitState state, PseudoObservations rows, Tuning.Effort effort) {
        if (MethodChoice.obstacle(state, rows).isPresent()
                || (state.method() == FitMethod.LIKELIHOOD && !MethodChoice.isQuick(state.start()))) {
            return Optional.empty();
        } else if (!effort.equals(Tuning.BRIEF)) {
            return Optional.of(effort);
        }
        double budgets = MethodChoice.gradientCost(state, rows, 1) / budget;
        boolean tooCostly =
                recipe.generator().isPresent() && recipe.block().isPresent() && !(budgets <= Tuning.ENTRY_BUDGETS);
        int steps = (int) Math.max(recipe.isArchimax() ? 1 : 2, Math.min(effort.steps(), 0.5 / budgets));
        return tooCostly
                        || options.method()
                                .flatMap(last -> MethodChoice.obstacle(state.by(last), rows))
                                .isPresent()
                ? Optional.empty()
                : Optional.of(new Tuning.Effort(effort.pairRows(), effort.tolerance(), steps));
    }
}
