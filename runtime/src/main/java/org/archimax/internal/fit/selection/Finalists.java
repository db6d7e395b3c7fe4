package org.archimax.internal.fit.selection;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.fit.FitMethod;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.pairs.BinnedPairs;
import org.archimax.internal.fit.pairs.PairTables;
import org.archimax.internal.fit.scoring.Folds;
import org.archimax.internal.fit.scoring.Validated;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.fit.trees.TauTree;
import org.archimax.internal.work.Workers;

/**
 * Runs the searches, and collects the models of the final choice: the best Archimax copulas, the best model near the t
 * copula, the baselines, and each family with an estimator of its own. It belongs to one thread.
 */
final class Finalists {
    /**
     * A model is not simulated if its pairwise log-likelihood is lower than the best one by more than this, times the
     * number of pairs that each variable is in. The allowance is wide, because the true model need not have the best
     * pairs: in one sample of 2,000 rows it was lower by 9.
     */
    private static final double PAIRS_BEHIND = 25;

    /** The searches that have been run. */
    final List<StepwiseSearch> searches = new ArrayList<>();

    private final PseudoObservations data;
    private final Families families;
    private final Candidates candidates;
    private final SearchSettings settings;
    private final Templates templates;
    private final TauTree tau;
    final Folds folds;
    private final long seed;
    private final Workers workers;

    Finalists(PseudoObservations data, Families families, Candidates candidates, Workers workers) {
        this.data = data;
        this.families = families;
        this.candidates = candidates;
        this.workers = workers;
        settings = candidates.settings();
        templates = candidates.templates();
        tau = templates.data();
        folds = Folds.of(data, settings.scoredCells());
        seed = candidates.options().seed();
    }

    /** The finalists, the simplest first. */
    List<Finalist> find(Workers progress) {
        SearchSpace space = new SearchSpace(
                ImmutableSet.copyOf(tau.names),
                families.of(Tree.FRAILTY),
                families.of(Tree.STDF),
                tau.clear,
                tau.suggestions(workers),
                candidates.options().flips());
        List<Finalist> found = new ArrayList<>(searchNearBaseline(space.beyondArchimax()));
        progress.progress("searching", 1, 5);
        List<Finalist> estimated = alone(families.estimators, found, this::estimated);
        progress.progress("searching", 2, 5);
        found.addAll(
                0,
                searchArchimax(
                        space.archimax(),
                        Stream.concat(found.stream(), estimated.stream()).toList()));
        progress.progress("searching", 4, 5);
        Set<Variant> baselines = Sets.filter(families.baselines.keySet(), space.blocks()::contains);
        found.addAll(alone(baselines, found, this::asTemplate));
        found.sort(Comparator.<Finalist>comparingDouble(
                        finalist -> finalist.validated().parameters())
                .thenComparing(finalist -> !finalist.specification().isArchimax())
                .thenComparingDouble(finalist ->
                        -finalist.validated().wholeRows().map(StatUtils::sum).orElse(Double.NEGATIVE_INFINITY)));
        // An effective number of parameters says little of how hard a model is to understand, so these come last.
        found.addAll(estimated);
        return found;
    }

    /** A model that is fitted as its template would be. */
    Finalist asTemplate(Specification model) {
        Validated validated = Baselines.validated(model, templates, folds, seed, workers);
        return new Finalist(model, templates.start(model, Optional.empty(), data), validated);
    }

    /** The finalists of some blocks alone, except those that have already been found. */
    private List<Finalist> alone(
            Collection<Variant> blocks, List<Finalist> found, Function<Specification, Finalist> fit) {
        List<Specification> models = blocks.stream()
                .map(block -> Baselines.alone(block, tau))
                .filter(model -> found.stream().noneMatch(finalist -> finalist.is(model)))
                .toList();
        Predicate<Finalist> suits = finalist -> candidates.suitsNamedMethod(finalist.state(), data);
        return candidates.each(models, model -> Optional.of(fit.apply(model)).filter(suits), workers);
    }

    /** A family's estimator makes its choices once, on all rows, and keeps them for the folds, as the searches do. */
    private Finalist estimated(Specification model) {
        BiFunction<FitState, PseudoObservations, FitState> fit = (start, rows) ->
                Fit.of(start, rows, Tuning.CAREFUL, seed, workers).state();
        PseudoObservations most = data.head(settings.binnedRows());
        FitState chosen =
                fit.apply(templates.start(model, Optional.empty(), most), most).forRefits();
        return new Finalist(model, chosen, new Validated(folds, rows -> fit.apply(chosen, rows), workers));
    }

    /**
     * Searches by binned pairs, which every Archimax copula has. Pairs show the generator and the main groups, but
     * hardly tell one max-stable family from another, or in which tree a group belongs. So two searches go on from
     * there: one by whole rows among the models with a quick density, and one by a simulated likelihood among all. The
     * second is left out if one of the rivals fits the pairs clearly better, because it could only find a model with
     * much the same pairs. With many variables only the first kind is tried, and whole rows serve from the start if
     * they are affordable.
     */
    private List<Finalist> searchArchimax(SearchSpace space, List<Finalist> rivals) {
        List<Specification> starts = Starts.archimax(space, tau.negative);
        double rows = Math.max(settings.exactRows(), settings.exactCells() / data.dimension);
        ExactLikelihood wholeRows = exact(FitMethod.LIKELIHOOD, rows);
        boolean few = data.dimension <= settings.mostVariables();
        if (!few && !families.isByPairs() && affords(wholeRows, starts)) {
            return best(search(space, wholeRows, starts, Optional.empty()), any -> true).stream()
                    .toList();
        }
        BinnedPairs pairs = new BinnedPairs(data.head(settings.binnedRows()), settings.binnedPairs());
        BinnedLikelihood binned = new BinnedLikelihood(pairs, new PairTables(seed), workers);
        StepwiseSearch byPairs = search(space, binned, starts, Optional.empty());
        Optional<Finalist> quick = best(byPairs, Finalists::hasQuickDensity);
        Optional<Finalist> improved = quick.flatMap(found -> byWholeRows(space, wholeRows, found));
        Predicate<Specification> isSlow = model -> !hasQuickDensity(model);
        Optional<Finalist> slow = best(byPairs, isSlow);
        boolean simulates = few
                && data.dimension > 2
                && !families.isByPairs()
                && Stream.concat(slow.stream(), quick.stream()).anyMatch(own -> isAsGoodInPairs(own, rivals));
        return Stream.of(
                        improved.or(() -> quick), simulates ? best(bySimulation(space, byPairs, binned), isSlow) : slow)
                .flatMap(Optional::stream)
                .toList();
    }

    private static boolean hasQuickDensity(Specification model) {
        return model.hasQuickBlocks() && !model.isCrossed();
    }

    /** Whether no rival predicts the held-out pairs clearly better than a model does. */
    private boolean isAsGoodInPairs(Finalist model, List<Finalist> rivals) {
        return rivals.stream()
                .allMatch(rival -> rival.validated().leadInPairsOver(model.validated()) <= settings.evidence());
    }

    /** The best model with a quick density that a search by whole rows finds from a start, if that is affordable. */
    private Optional<Finalist> byWholeRows(SearchSpace space, ExactLikelihood wholeRows, Finalist start) {
        List<Specification> starts = List.of(start.specification());
        return affords(wholeRows, starts)
                ? best(search(space, wholeRows, starts, Optional.of(start.state())), Finalists::hasQuickDensity)
                : Optional.empty();
    }

    /**
     * Starts from the best crossed model, the best one that is not, and the best one without a frailty. Pairs may
     * hardly tell a model from its mirror image, so each is taken with and without flips.
     */
    private StepwiseSearch bySimulation(SearchSpace space, StepwiseSearch byPairs, BinnedLikelihood binned) {
        Predicate<Specification> isMirrored = model -> !tau.negative.containsAll(model.flipped());
        List<Specification> starts = Stream.<Predicate<Specification>>of(
                        Specification::isCrossed,
                        model -> !model.isCrossed(),
                        model -> model.frailties().groups().isEmpty())
                .flatMap(kind -> Stream.of(kind.and(isMirrored.negate()), kind.and(isMirrored)))
                .flatMap(kind -> byPairs.best(kind).stream())
                .map(Criterion.Scored::specification)
                .distinct()
                .toList();
        double allowance = PAIRS_BEHIND * binned.termsPerVariable(data.dimension);
        return byPairs.best(any -> true)
                .map(best -> search(
                        space,
                        new SimulatedLikelihood(binned, best.fit().value() - allowance),
                        starts,
                        Optional.of(best.state())))
                .orElse(byPairs);
    }

    /**
     * The result of a search from the t copula, unless it is an Archimax copula, which the other searches cover. That
     * search sees few rows, so a runner-up that it cannot tell from the best is a finalist too.
     */
    private List<Finalist> searchNearBaseline(SearchSpace space) {
        List<Specification> starts = Starts.nearBaseline(space, families.baselines.keySet()).stream()
                .map(block -> Baselines.alone(block, tau))
                .toList();
        ExactLikelihood wholeRows = exact(FitMethod.LIKELIHOOD, settings.exactRows());
        Likelihood likelihood =
                affords(wholeRows, starts) ? wholeRows : exact(FitMethod.PAIRWISE, settings.exactRows());
        StepwiseSearch search = search(space, likelihood, starts, Optional.empty());
        return search.bestTwo(settings.evidence()).stream()
                .filter(found -> !found.specification().isArchimax())
                .map(found -> finalist(search, found))
                .toList();
    }

    private ExactLikelihood exact(FitMethod method, double rows) {
        return new ExactLikelihood(data.head(rows), method, seed, workers);
    }

    /** Whether the full likelihood of one of some models is allowed, and cheap enough for a search. */
    private boolean affords(ExactLikelihood wholeRows, List<Specification> models) {
        return candidates.options().method().orElse(FitMethod.LIKELIHOOD) != FitMethod.PAIRWISE
                && candidates
                        .each(models, model -> candidates.prepare(model, Optional.empty(), wholeRows), workers)
                        .stream()
                        .anyMatch(start -> settings.fewestGradients() * start.work() <= settings.exactWork());
    }

    private StepwiseSearch search(
            SearchSpace space, Likelihood likelihood, List<Specification> starts, Optional<FitState> similar) {
        StepwiseSearch search = new StepwiseSearch(
                likelihood.moves(settings), space, new Criterion(likelihood, settings), candidates, workers);
        searches.add(search);
        search.run(starts, similar, likelihood.workLimit(settings));
        return search;
    }

    private Optional<Finalist> best(StepwiseSearch search, Predicate<Specification> kind) {
        return search.best(kind).map(found -> finalist(search, found));
    }

    /** A model of a search, which is fitted to each fold by the likelihood of that search. */
    private Finalist finalist(StepwiseSearch search, Criterion.Scored found) {
        Function<PseudoObservations, FitState> refit = rows -> search.criterion
                .likelihood()
                .on(rows)
                .maximised(templates.start(found.specification(), found.state(), rows), Double.NEGATIVE_INFINITY)
                .state();
        return new Finalist(found.specification(), found.state(), new Validated(folds, refit, workers));
    }
}
