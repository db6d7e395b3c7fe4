package org.archimax.internal.fit.selection;

import com.google.common.base.Suppliers;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.archimax.api.BlockCopulaFamily;
import org.archimax.api.Family;
import org.archimax.fault.InputException;
import org.archimax.fit.Candidate;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;

/**
 * The automatic choice of a model. Independence wins unless a permutation test rejects it. Otherwise the {@link Candidates}
 * run a {@link Race} on the training rows. Its finalists are then fitted to all rows, on the tree that those show.
 */
public final class ModelSelection {
    /** The limit of a free matrix. */
    public static final int MAX_VARIABLES = 200;

    /**
     * The outcome.
     *
     * @param state the chosen template at the best point found so far
     * @param independence the p-value of the test of independence
     * @param trained the model that the training rows alone would choose, fitted to them
     * @param remarks what the verdict should add
     */
    public record Result(
            FitState state,
            List<Candidate> candidates,
            Estimate independence,
            Supplier<FitState> trained,
            List<String> remarks) {}

    private final Catalog catalog;
    private final List<String> names;
    private final FitOptions options;
    private final PseudoObservations training;
    private final Race race;
    private final Supplier<Structure> learnt;
    private final Supplier<FitMethod> method;

    /** Whether the candidates include those whose density is affordable only for pairs. */
    private final boolean slow;

    /** Prepares a choice. The training rows are all but those that are held out. */
    public ModelSelection(
            Catalog catalog, List<String> names, PseudoObservations training, FitOptions options, Workers workers) {
        if (names.size() > MAX_VARIABLES) {
            throw new InputException("the automatic fit has a limit of 200 columns, and the data have " + names.size()
                    + ". Choose columns, or give a template");
        }
        this.catalog = catalog;
        this.names = names;
        this.options = options;
        this.training = lastRows(training);
        slow = options.template().isEmpty()
                && (options.tail().isPresent()
                        || options.sites().isPresent()
                        || options.method()
                                .filter(EnumSet.of(FitMethod.PAIRWISE, FitMethod.MOMENTS)::contains)
                                .isPresent());
        race = new Race(catalog, new Candidates(catalog, names.size(), options, slow), options);
        learnt =
                Suppliers.memoize(() -> Structure.of(training.head(Tuning.SAMPLE_ROWS), names, options.flips(), workers)
                        .at(options.sites()));
        method = Suppliers.memoize(
                () -> names.size() > 2 && (slow || intervalsAreDear()) ? FitMethod.PAIRWISE : FitMethod.LIKELIHOOD);
    }

    private static PseudoObservations lastRows(PseudoObservations data) {
        return data.head(Tuning.LAST_ROUND_CELLS / data.dimension);
    }

    /** Whether intervals make the full likelihood of a generator or a block too dear, even with no tree. */
    private boolean intervalsAreDear() {
        PseudoObservations rows = training.head(Tuning.SAMPLE_ROWS);
        return training.hasIntervals()
                && race.candidates.opening(learnt.get()).stream()
                        .filter(recipe -> !recipe.orientation().isMirrored()
                                && (recipe.generator().isEmpty()
                                        || recipe.block().isEmpty()))
                        .sorted(Comparator.comparing(Recipe::isArchimax))
                        .flatMap(
                                recipe -> recipe
                                        .with(recipe.block(), Recipe.Shape.FLAT)
                                        .template(learnt.get(), Optional.empty())
                                        .stream())
                        .map(model -> new CompiledTemplate(model, catalog))
                        .flatMap(template -> template.validAt(template.nearest(template.describe(), 0, 1)).stream())
                        .anyMatch(model ->
                                MethodChoice.cost(model, rows) > Tuning.MAX_CELL_COST * rows.rows * rows.dimension);
    }

    /** The copulas that practitioners would use by default, under their names and fitted to the training rows. */
    public Map<String, FitState> yardsticks(Workers workers) {
        Map<String, FitState> fitted = new LinkedHashMap<>();
        List<Recipe> recipes = race.candidates.yardsticks;
        for (Entry entry : race.round(
                recipes, learnt.get().at(Optional.empty()), method.get(), training, Tuning.CAREFUL, workers)) {
            fitted.put(
                    ((BlockCopulaFamily) entry.recipe().block().orElseThrow())
                            .yardstick()
                            .orElseThrow(),
                    entry.state());
        }
        return fitted;
    }

    /** Chooses the flips, the trees and the families. */
    public Result choose(PseudoObservations data, Workers workers, Consumer<String> warnings) {
        Estimate independence = IndependenceTest.pValue(data, options.seed(), workers.quiet());
        if (independence.value() > IndependenceTest.LEVEL) {
            FitState state = FitState.at(
                    new CompiledTemplate(Model.builder().variables(names).build(), catalog),
                    new boolean[names.size()],
                    FitMethod.LIKELIHOOD,
                    new double[0]);
            FitMethod listed =
                    options.method().filter(FitMethod.PAIRWISE::equals).orElse(FitMethod.LIKELIHOOD);
            return new Result(
                    options.method().map(state::by).orElse(state),
                    List.of(new Candidate("independence", listed, 0, 0, 0, true, true, false, data.rows)),
                    independence,
                    () -> state,
                    List.of());
        }
        if (method.get() == FitMethod.PAIRWISE && !slow) {
            warnings.accept(
                    "the rows have too many intervals to try every candidate by its full likelihood, so the candidates were ranked by pairs");
        }
        PseudoObservations rows = lastRows(data);
        double n = data.effectiveRows();
        List<Entry> last = trainingRace(n, workers.part("racing", 0, 0.7));
        Structure structure =
                Structure.of(data, names, options.flips(), workers).at(options.sites());
        List<Entry> finalists =
                finalists(race.survivors(last, rows, n), structure, rows, workers.part("racing", 0.7, 1));
        Entry winner = Entry.winner(finalists, workers);
        FitState state = winner.state();
        race.candidates.tooSlow.forEach(name -> warnings.accept(
                Names.quote(name) + " is too slow to be tried unasked. --families " + name + " tries it"));
        race.refusals.forEach(reason -> warnings.accept("a candidate was passed over: " + reason));
        structure.noteOn(state.flips()).ifPresent(warnings);
        structure
                .tau()
                .negative(state.flips(), names)
                .filter(any -> winner.recipe().isArchimax())
                .ifPresent(warnings);
        FitState trained = Entry.winner(last, workers).state();
        FitState retrained = byFinalMethod(trained, training);
        Supplier<FitState> scored = () -> retrained.method() == trained.method()
                ? trained
                : Fit.of(retrained, training, Tuning.CAREFUL, options.seed(), workers.quiet())
                        .state();
        return new Result(
                byFinalMethod(state, data),
                listed(finalists, winner),
                independence,
                scored,
                Stream.concat(
                                bestArchimax(finalists, winner).stream(),
                                Stream.concat(
                                        race
                                                .tooDear
                                                .filter(dear -> !dear.recipe().equals(winner.recipe()))
                                                .map(ModelSelection::remarkOnDear)
                                                .stream(),
                                        Stream.of(Entry.simplest(finalists))
                                                .filter(best -> !best.equals(winner))
                                                .map(
                                                        best -> "'" + best.description()
                                                                + "' has a better score, by no more than chance, but fits the joint extremes clearly worse.")))
                        .toList());
    }

    /** The start of a winner's own search. A matrix from pairs may be almost singular, so a full likelihood starts afresh. */
    private FitState byFinalMethod(FitState state, PseudoObservations data) {
        FitMethod wanted = state.method() == FitMethod.MOMENTS
                ? state.method()
                : options.method().orElseGet(() -> MethodChoice.best(state, data));
        return wanted == state.method() || state.shrinkages().isEmpty()
                ? state.by(wanted)
                : FitState.of(state.template(), state.flips(), Optional.of(wanted), data);
    }

    /** The entries of the last round on the training rows. A leader's variants start from the first round, and the fits so far are kept. */
    private List<Entry> trainingRace(double n, Workers workers) {
        Structure structure = learnt.get();
        List<Recipe> recipes = new ArrayList<>(race.candidates.opening(structure));
        List<Recipe> ranked = race
                .round(
                        recipes,
                        structure,
                        method.get(),
                        Race.firstRows(training),
                        Tuning.BRIEF,
                        workers.part("racing", 0, 0.3))
                .stream()
                .sorted(Comparator.comparingDouble(entry -> -entry.forecast(n)))
                .map(Entry::recipe)
                .toList();
        recipes.addAll(race.candidates.promoted(ranked));
        // A matrix under a frailty is far dearer by pairs, and is then tried only if its block leads without one.
        recipes.addAll(race.candidates.underFrailty(
                method.get() == FitMethod.LIKELIHOOD ? ranked : ranked.subList(0, 1), structure));
        List<Entry> last = race.run(recipes, structure, method.get(), training, n, workers.part("racing", 0.3, 0.8));
        return recipes.addAll(race.candidates.variants(Entry.simplest(last)))
                ? race.run(recipes, structure, method.get(), training, n, workers.part("racing", 0.8, 1))
                : last;
    }

    /** The finalists on all rows, with their trees improved. If the tails have crossed trees, all are scored again beside those. */
    private List<Entry> finalists(List<Recipe> recipes, Structure structure, PseudoObservations rows, Workers workers) {
        List<Entry> entries = new ArrayList<>(race.round(
                Lists.newArrayList(Iterables.concat(recipes, List.of(Recipe.INDEPENDENCE))),
                structure,
                method.get(),
                rows,
                Tuning.CAREFUL,
                workers));
        entries.sort(Comparator.comparingDouble(Entry::score));
        TreeSearch search = new TreeSearch(race, structure, entries.get(0), workers.quiet());
        entries.replaceAll(search::improved);
        List<Recipe> crossed = slow ? race.candidates.crossed(structure) : List.of();
        if (!crossed.isEmpty()) {
            entries.replaceAll(entry -> race.binned(entry.recipe(), entry.fit(), rows));
            entries.addAll(race.round(crossed, structure, FitMethod.MOMENTS, rows, Tuning.CAREFUL, workers.quiet()));
        }
        return entries;
    }

    /** The winner, the other finalists, and then the rest from the last round that each reached. */
    private List<Candidate> listed(List<Entry> finalists, Entry winner) {
        Set<Recipe> inFinal = finalists.stream().map(Entry::recipe).collect(Collectors.toSet());
        Stream<Entry> others = race.history.values().stream()
                .filter(entries ->
                        !entries.isEmpty() && !inFinal.contains(entries.get(0).recipe()))
                .map(Iterables::getLast);
        return Stream.concat(
                        finalists.stream().map(entry -> entry.candidate(entry.equals(winner), true)),
                        others.map(entry -> entry.candidate(false, false)))
                .sorted(Comparator.<Candidate, Boolean>comparing(candidate -> !candidate.chosen())
                        .thenComparingInt(candidate -> -candidate.rows())
                        .thenComparingDouble(Candidate::score)
                        .thenComparing(Candidate::description))
                .toList();
    }

    private static Optional<String> bestArchimax(List<Entry> finalists, Entry winner) {
        Entry best = Entry.simplest(
                finalists.stream().filter(entry -> entry.recipe().isArchimax()).toList());
        int d = best.rows().dimension;
        boolean full = best.unit() == 2;
        double loss = (best.score() - winner.score()) / 2 / best.rows().effectiveRows() / (full ? 1 : d * (d - 1) / 2);
        return winner.recipe().isArchimax()
                ? Optional.empty()
                : Optional.of("The best Archimax copula is '" + best.description() + "'. It loses "
                        + Decimal.rounded(Math.max(0, loss), 2) + " in log-likelihood for each "
                        + (full ? "row" : "pair") + ", after allowing for the parameters.");
    }

    private static String remarkOnDear(Entry entry) {
        String families = Stream.concat(entry.recipe().generator().stream(), entry.recipe().block().stream())
                .map(Family::name)
                .collect(Collectors.joining(","));
        return "'" + entry.description() + "' led on " + entry.rows().rows
                + " rows, by too little for the time that it takes. --families " + families + " gives it that time.";
    }
}
