package org.archimax.internal.fit.selection;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.archimax.api.Family;
import org.archimax.fit.Candidate;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;

/**
 * The automatic choice of a model. Independence wins unless a permutation test rejects it. Otherwise the {@link Candidates}
 * run a {@link Race} on the training rows. Its finalists are then fitted to all rows, on the tree that those show.
 */
public final class ModelSelection {
    /** The chosen template at the best point found so far. */
    public final FitState state;

    /** The p-value of the test of independence. */
    public final Estimate independence;

    /** The winner, the other finalists, and then the rest from the last round that each reached. */
    public final List<Candidate> candidates = new ArrayList<>();

    /** What the verdict should add, and what the user should be warned of. */
    public final List<String> remarks = new ArrayList<>();

    public final List<String> warnings = new ArrayList<>();
    public final Race race;
    private final Searches searches;
    private final Optional<FitState> trained;

    /** Chooses the flips, the trees and the families for all rows. */
    public ModelSelection(Race race, PseudoObservations data, Workers progress) {
        this.race = race;
        searches = race.searches;
        FitOptions options = searches.options;
        independence = IndependenceTest.pValue(data, options.seed(), searches.workers);
        if (independence.value() > IndependenceTest.LEVEL) {
            Entry only = searches.round(List.of(Recipe.INDEPENDENCE), race.learnt, data, Tuning.CAREFUL)
                    .get(0);
            state = byFinalMethod(only.state(), data);
            candidates.add(only.candidate(true, true));
            trained = Optional.empty();
            return;
        }
        if (searches.method == FitMethod.PAIRWISE && !searches.candidates.slow) {
            warnings.add(
                    "the rows have too many intervals to try every candidate by its full likelihood, so the candidates were ranked by pairs");
        }
        List<Entry> last = race.run(data.effectiveRows(), progress.part("racing", 0, 0.8));
        Entry ofTraining = Entry.winner(last, searches.workers);
        trained = Optional.of(ofTraining.state());
        Structure structure = new Structure(data, race.learnt.names, options.flips(), searches.workers);
        PseudoObservations rows = data.head(Tuning.LAST_ROUND_CELLS / data.dimension);
        Set<Recipe> recipes = race.survivors(last, rows, data.effectiveRows());
        recipes.addAll(List.of(ofTraining.recipe(), Recipe.INDEPENDENCE));
        List<Entry> finalists = finalists(recipes, structure, rows);
        Entry winner = Entry.winner(finalists, searches.workers);
        state = byFinalMethod(winner.state(), data);
        warnings.addAll(searches.candidates.warnings);
        structure.noteOn(state.model().describe().flip()).ifPresent(warnings::add);
        if (winner.recipe().isArchimax()) {
            structure.tau.negative(state.flips(), structure.names).ifPresent(warnings::add);
        }
        remarkOn(winner, finalists);
        list(winner, finalists);
    }

    private void list(Entry winner, List<Entry> finalists) {
        finalists.forEach(entry -> candidates.add(entry.candidate(entry.equals(winner), true)));
        Map<Recipe, Entry> others = new HashMap<>(searches.latest);
        others.keySet().removeAll(Lists.transform(finalists, Entry::recipe));
        others.values().forEach(entry -> candidates.add(entry.candidate(false, false)));
        candidates.sort(Comparator.<Candidate>comparingInt(one -> one.chosen() ? Integer.MIN_VALUE : -one.rows())
                .thenComparingDouble(Candidate::score)
                .thenComparing(Candidate::description));
    }

    /** The model that the training rows alone would choose, fitted to them. */
    public FitState trained() {
        FitState found = trained.orElse(state);
        FitState start = byFinalMethod(found, race.training);
        return start.method() == found.method()
                ? found
                : Fit.of(start, race.training, Tuning.CAREFUL, searches.options.seed(), searches.workers)
                        .state();
    }

    /** The start of a winner's own search. A matrix from pairs may be almost singular, so a full likelihood starts afresh. */
    private FitState byFinalMethod(FitState found, PseudoObservations data) {
        FitMethod wanted = found.isByLikelihood()
                ? searches.options.method().orElseGet(() -> MethodChoice.best(found, data))
                : found.method();
        return wanted == found.method() || found.shrinkages().isEmpty()
                ? found.by(wanted)
                : FitState.of(found.template(), found.flips(), Optional.of(wanted), data);
    }

    /** The finalists on all rows, with their trees improved. If the tails have crossed trees, all are scored again beside those. */
    private List<Entry> finalists(Set<Recipe> recipes, Structure structure, PseudoObservations rows) {
        List<Entry> entries = searches.round(recipes, structure, rows, Tuning.CAREFUL);
        entries.sort(Comparator.comparingDouble(Entry::score));
        entries.replaceAll(new TreeSearch(searches, structure, entries.get(0))::improved);
        if (searches.method == FitMethod.PAIRWISE && !searches.candidates.slow) {
            keepBestByWholeRows(entries, rows);
        }
        List<Recipe> crossed = searches.candidates.crossed(structure);
        if (!crossed.isEmpty()) {
            entries.replaceAll(entry -> Entry.binned(entry.recipe(), entry.fit(), rows, searches.options.seed()));
            entries.addAll(searches.round(crossed, structure, rows, Tuning.CAREFUL));
        }
        return entries;
    }

    /** Pairs miss what three or more columns do together. So of the finalists that afford a full likelihood, only the best by that stays. */
    private void keepBestByWholeRows(List<Entry> entries, PseudoObservations rows) {
        List<Entry> whole = new ArrayList<>();
        for (Entry entry : entries) {
            FitState full = entry.state().by(FitMethod.LIKELIHOOD);
            if (full.z().length > 0
                    && full.shrinkages().isEmpty()
                    && MethodChoice.gradientCost(full, rows, 1) <= Tuning.WHOLE_ROWS_BUDGETS * Tuning.ROUND_BUDGET) {
                whole.add(searches.entry(entry.recipe(), full, rows, Tuning.BRIEF));
            }
        }
        if (!whole.isEmpty()) {
            whole.remove(Entry.simplest(whole));
            entries.removeIf(entry -> Lists.transform(whole, Entry::recipe).contains(entry.recipe()));
        }
    }

    private void remarkOn(Entry winner, List<Entry> finalists) {
        if (!winner.recipe().isArchimax()) {
            Entry best = Entry.simplest(finalists.stream()
                    .filter(entry -> entry.recipe().isArchimax())
                    .toList());
            double loss =
                    Math.max(0, best.score() - winner.score()) / 2 / best.rows().effectiveRows() / best.terms();
            remarks.add("The best Archimax copula is '" + best.description() + "'. It loses " + Decimal.rounded(loss, 2)
                    + " in log-likelihood for each " + (best.terms() == 1 ? "row" : "pair")
                    + ", after allowing for the parameters.");
        }
        race.tooDear.filter(dear -> !dear.recipe().equals(winner.recipe())).ifPresent(dear -> {
            Stream<Family> families =
                    Stream.of(dear.recipe().generator(), dear.recipe().block()).flatMap(Optional::stream);
            remarks.add("'" + dear.description() + "' led on " + dear.rows().rows
                    + " rows, by too little for the time that it takes. --families "
                    + families.map(Family::name).collect(Collectors.joining(",")) + " gives it that time.");
        });
        if (!Entry.simplest(finalists).equals(winner)) {
            remarks.add("'" + Entry.simplest(finalists).description()
                    + "' scores as well, to within chance, but fits the joint extremes clearly worse.");
        }
    }
}
