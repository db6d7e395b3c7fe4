package org.archimax.internal.fit.selection;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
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

/** Fits the candidates of a race, each from where its last search ended. No search is made twice. Thread-safe. */
final class Searches {
    /** Each candidate's latest fit. */
    final Map<Recipe, Entry> latest = new ConcurrentHashMap<>();

    final Catalog catalog;
    final FitOptions options;
    final Candidates candidates;
    final Workers workers;

    /** The likelihood by which the candidates are fitted and scored. */
    final FitMethod method;

    /** The work of one gradient of every candidate in a round. */
    final double budget;

    private final Map<Search, Optional<Entry>> made = new ConcurrentHashMap<>();

    private record Search(Recipe recipe, Structure structure, PseudoObservations rows, Tuning.Effort effort) {}

    Searches(Catalog catalog, FitOptions options, Structure structure, PseudoObservations rows, Workers workers) {
        this.catalog = catalog;
        this.options = options;
        this.workers = workers.quiet();
        candidates = new Candidates(catalog, rows.dimension, options);
        budget = Tuning.ROUND_BUDGET * (options.families().isEmpty() ? 1 : Tuning.NAMED_FAMILIES_FACTOR);
        boolean byPairs = candidates.slow || (rows.hasIntervals() && intervalsAreDear(structure, rows));
        method = rows.dimension > 2 && byPairs ? FitMethod.PAIRWISE : FitMethod.LIKELIHOOD;
    }

    /** Whether intervals make the full likelihood of a generator or a block too dear, even with no tree. */
    private boolean intervalsAreDear(Structure structure, PseudoObservations rows) {
        TupleCells cells = rows.head(Tuning.SAMPLE_ROWS).allCells();
        // The blocks come last in the list, and are the likeliest to be dear.
        return Lists.reverse(candidates.opening(structure)).stream()
                .filter(recipe -> !recipe.isMixture())
                .map(recipe -> new Recipe(recipe.generator(), recipe.block(), Shape.FLAT, Recipe.Orientation.NONE))
                .distinct()
                .map(flat -> template(flat, structure, flat.groups(structure).orElseThrow()))
                .flatMap(template -> template.validAt(template.nearest(template.describe(), 0, 1)).stream())
                .anyMatch(model -> cells.cost(model) > Tuning.MAX_CELL_COST * rows.dimension);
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
        List<R> results = new ArrayList<>();
        workers.map("", tasks.size(), guarded).forEach(found -> found.ifPresent(results::add));
        return results;
    }

    /** Fits candidates to some rows. */
    List<Entry> round(Collection<Recipe> recipes, Structure structure, PseudoObservations rows, Tuning.Effort effort) {
        Function<Recipe, Optional<Entry>> attempt = recipe -> {
            Search search = new Search(recipe, structure, rows, effort);
            Optional<Entry> known = made.get(search);
            Optional<Entry> found = known != null ? known : make(search);
            made.put(search, found);
            return found;
        };
        return tryEach(List.copyOf(recipes), attempt, candidates.warnings::add);
    }

    CompiledTemplate template(Recipe recipe, Structure structure, Groups groups) {
        return new CompiledTemplate(recipe.template(structure.names, groups, candidates), catalog);
    }

    /** Fits and scores one state. */
    Entry entry(Recipe recipe, FitState state, PseudoObservations rows, Tuning.Effort effort) {
        Fit fit = Fit.of(state, rows, effort, options.seed(), workers);
        return state.isByLikelihood()
                ? Entry.of(recipe, fit, rows, workers)
                : Entry.binned(recipe, fit, rows, options.seed());
    }

    private Optional<Entry> make(Search search) {
        Recipe recipe = search.recipe;
        Optional<Groups> groups = recipe.groups(search.structure);
        if (groups.isEmpty()) {
            return Optional.empty();
        }
        FitState state = start(search, template(recipe, search.structure, groups.get()));
        Optional<Tuning.Effort> effort =
                latest.containsKey(recipe) ? Optional.of(search.effort) : firstEffort(search, state);
        Optional<Entry> found = effort.map(own -> entry(recipe, state, search.rows, own))
                .filter(entry -> Double.isFinite(entry.score()));
        found.ifPresent(entry -> latest.put(recipe, entry));
        return found;
    }

    /** The candidate's last point, if that has the same coordinates and flips, and otherwise a first guess. */
    private FitState start(Search search, CompiledTemplate template) {
        boolean[] flips = search.recipe.orientation().flips(search.structure);
        FitMethod own = search.recipe.shape() == Shape.CROSSED ? FitMethod.MOMENTS : method;
        return Optional.ofNullable(latest.get(search.recipe))
                .map(Entry::state)
                .filter(last -> !template.matrices.isEmpty()
                        || last.template().describe().equals(template.describe()))
                .filter(last -> Arrays.equals(last.flips(), flips))
                .map(last -> last.resumed(template, search.rows))
                .orElseGet(() -> FitState.of(template, flips, Optional.of(own), search.rows));
    }

    /** Whether a state's own method can fit it, and in polynomial time if that is the full likelihood. */
    private static boolean suits(FitState state, PseudoObservations rows) {
        return (!state.isByWholeRows() || MethodChoice.isQuick(state.start()))
                && MethodChoice.obstacle(state, rows).isEmpty();
    }

    /** Whether the method that the user has asked for can fit it. It is true if none was asked for. */
    boolean suitsFinalMethod(FitState state, PseudoObservations rows) {
        return options.method()
                .flatMap(named -> MethodChoice.obstacle(state.by(named), rows))
                .isEmpty();
    }

    /** The effort of a candidate's first search, if it may enter. Only a generator over a block can be too dear, so that every family is tried alone. */
    private Optional<Tuning.Effort> firstEffort(Search search, FitState state) {
        if (!suits(state, search.rows)) {
            return Optional.empty();
        } else if (!search.effort.equals(Tuning.BRIEF)) {
            return Optional.of(search.effort);
        }
        double budgets = MethodChoice.gradientCost(state, search.rows, 1) / budget;
        if ((search.recipe.isMixture() && budgets > Tuning.ENTRY_BUDGETS) || !suitsFinalMethod(state, search.rows)) {
            return Optional.empty();
        }
        // A dear one takes the steps that half a budget pays for. The guess of a correlation matrix needs two at least.
        int steps = (int) Math.max(search.recipe.isArchimax() ? 1 : 2, Math.min(Tuning.BRIEF.steps(), 1 / budgets / 2));
        return Optional.of(new Tuning.Effort(Tuning.BRIEF.pairRows(), Tuning.BRIEF.tolerance(), steps));
    }
}
