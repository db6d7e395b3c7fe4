package org.archimax.internal.fit.selection;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import org.archimax.fault.InputException;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.fit.search.Refits;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.fit.selection.Recipe.Shape;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;

/**
 * Successive halving (Jamieson and Talwalkar 2016) on the training rows. Every candidate gets a brief search on a few rows.
 * A few go on to the next round, which has more rows: those that may still win, and that the round's budget of work pays
 * for. The yardsticks reach the last round in any case.
 */
public final class Race {
    /** The limit of a free matrix. */
    public static final int MAX_VARIABLES = 200;

    final Searches searches;
    final PseudoObservations training;
    final Structure learnt;

    /** The last leader of a round that the next round could not pay for. */
    Optional<Entry> tooDear = Optional.empty();

    private final Candidates candidates;

    /** Prepares a race on all rows but those that are held out. */
    public Race(Catalog catalog, List<String> names, PseudoObservations rows, FitOptions options, Workers workers) {
        if (names.size() > MAX_VARIABLES) {
            throw new InputException("the automatic fit has a limit of 200 columns, and the data have " + names.size()
                    + ". Choose columns, or give a template");
        }
        training = rows.head(Tuning.LAST_ROUND_CELLS / rows.dimension);
        learnt = new Structure(rows.head(Tuning.SAMPLE_ROWS), names, options.flips(), workers);
        searches = new Searches(catalog, options, learnt, training, workers);
        candidates = searches.candidates;
    }

    /** The copulas that practitioners would use by default, under their names and fitted to the training rows. */
    public Map<String, FitState> yardsticks() {
        Map<String, FitState> fitted = new LinkedHashMap<>();
        for (Entry entry : searches.round(candidates.yardsticks.keySet(), learnt, training, Tuning.CAREFUL)) {
            fitted.put(candidates.yardsticks.get(entry.recipe()), entry.state());
        }
        return fitted;
    }

    /** The entries of the last round, for a winner that will be fitted to n rows. The variants of each new leader start from the first round. */
    List<Entry> run(double n, Workers progress) {
        Set<Recipe> recipes = new LinkedHashSet<>(candidates.opening(learnt));
        List<Recipe> ranked = Lists.transform(Entry.ranked(firstRound(recipes), n), Entry::recipe);
        recipes.addAll(candidates.promoted(ranked));
        // A block under a frailty is dear. By pairs, or for two columns, it enters only if the block alone leads.
        int contenders = searches.method == FitMethod.LIKELIHOOD && training.dimension > 2 ? ranked.size() : 1;
        Optional<Recipe> block = ranked.stream()
                .limit(contenders)
                .filter(own -> !own.isArchimax())
                .findFirst();
        block.ifPresent(best -> recipes.addAll(candidates.underFrailty(best, ranked, learnt)));
        List<Entry> entries = firstRound(recipes);
        Set<Recipe> yardsticks =
                ImmutableSet.copyOf(Sets.intersection(candidates.yardsticks.keySet(), searches.latest.keySet()));
        while (true) {
            int rows = entries.get(0).rows().rows;
            progress.progress("racing", rows, training.rows);
            if (rows == training.rows) {
                entries.removeIf(entry -> yardsticks.contains(entry.recipe()));
                entries.addAll(searches.round(yardsticks, learnt, training, Tuning.CAREFUL));
            }
            if (recipes.addAll(candidates.variants(leader(entries, n)))) {
                entries = firstRound(recipes);
            } else if (rows < training.rows) {
                PseudoObservations next = about(Tuning.ROUND_GROWTH * rows);
                entries = searches.round(survivors(entries, next, n), learnt, next, Tuning.BRIEF);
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
        return searches.round(allowed, learnt, about(wanted * probe.rows / probe.allCells().distinct), Tuning.BRIEF);
    }

    /** About the given number of rows, or all if a further round would add under half as many. */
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
        ToDoubleFunction<Entry> cost = entry -> MethodChoice.gradientCost(entry.state(), entry.rows(), growth)
                / (Refits.giveErrors(entry.state(), entry.rows()) ? 1 : Tuning.LATER_ROUND_BUDGETS);
        List<Entry> enough = goodEnough(ranked, n);
        double cheapest = enough.stream().mapToDouble(cost).min().orElseThrow();
        double left = Math.max(searches.budget, Tuning.FEWEST * cheapest);
        // Many candidates come to the same as a simpler and better one, and take only the places that are left.
        List<Entry> distinct = new ArrayList<>();
        List<Entry> repeated = new ArrayList<>();
        for (Entry entry : Iterables.filter(ranked, own -> own.hopeAgainst(best, n) > 0 || enough.contains(own))) {
            (Iterables.any(ranked, entry::repeats) ? repeated : distinct).add(entry);
        }
        Set<Recipe> kept = new LinkedHashSet<>();
        for (Entry entry : Iterables.concat(distinct, repeated)) {
            boolean room = kept.size() < Math.max(Tuning.FEWEST, Math.sqrt(entries.size()));
            if (room && cost.applyAsDouble(entry) <= left) {
                kept.add(entry.recipe());
                left -= cost.applyAsDouble(entry);
            }
        }
        tooDear = kept.contains(best.recipe()) ? tooDear : Optional.of(best);
        kept.add(Iterables.find(Lists.transform(ranked, Entry::recipe), Recipe::isArchimax));
        return kept;
    }
}
