package org.archimax.internal.fit.selection;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.fault.InputException;
import org.archimax.fit.Candidate;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.TauMatrix;
import org.archimax.internal.fit.scoring.HeldOut;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;

/**
 * The automatic choice of a model. Independence wins unless a permutation test rejects it. Otherwise a tree is learnt,
 * the families race on it in both orientations, and the best trees are improved. The winner then meets the models
 * without an affordable density on held-out pairs.
 */
public final class ModelSelection {
    static final String INDEPENDENCE = "independence";
    private static final int MAX_VARIABLES = 200;
    private static final int FINALISTS = 3;
    /** So many generators with several parameters, each in its better orientation, go on to be tried in trees. */
    private static final int PROMOTED = 2;

    /** Their trees cost the cube of the variables, so beyond so many only the best goes on. */
    private static final int FEW_VARIABLES = 15;
    /**
     * Candidates are ranked by pairs if the cells make one full likelihood of the slowest cost more than this, and more
     * than so many times that of plain values.
     */
    private static final double MAX_LIKELIHOOD_COST = Costs.SECOND / 8;

    private static final double MAX_SLOWDOWN = 4;
    /**
     * A model with fewer parameters wins on held-out pairs unless it lies this many standard errors behind. That is
     * less than the usual one, because half the rows favour small models already, and their trees were learnt from all
     * rows.
     */
    private static final double WITHIN_ERRORS = 0.5;

    /**
     * The chosen template at the best point found so far.
     *
     * @param candidates the models that were tried
     * @param independence the p-value of the test of independence
     * @param scores the chosen model's scores on held-out rows, if they have been taken with its method
     * @param rival the best model on held-out pairs, if that is another
     * @param remarks what the verdict should add
     */
    public record Result(
            FitState state,
            List<Candidate> candidates,
            Estimate independence,
            Optional<HeldOut.Scores> scores,
            Optional<Contestant> rival,
            List<String> remarks) {}

    private final CandidateRanking ranker;
    private final TauMatrix matrix;
    private final Orientations orientations;
    private final CandidateModels models;
    private final Consumer<String> warnings;
    private final List<Candidate> candidates = new ArrayList<>();
    private final List<String> remarks = new ArrayList<>();
    private FitMethod ranking = FitMethod.LIKELIHOOD;

    private ModelSelection(
            CandidateRanking ranker, PseudoObservations data, List<String> names, Consumer<String> warnings) {
        this.ranker = ranker;
        this.warnings = warnings;
        matrix = new TauMatrix(data, ranker.workers);
        orientations = new Orientations(matrix.flips());
        matrix.negative(orientations.plain, names).ifPresent(warnings);
        models = new CandidateModels(
                ranker.catalog, names, TreeLearner.learn(matrix, orientations.plain, names, ranker.workers));
    }

    /** The tree that the search starts from, with no families or parameters. */
    public static Node learnTree(PseudoObservations data, List<String> names, Workers workers) {
        TauMatrix matrix = new TauMatrix(data, workers);
        return TreeLearner.learn(matrix, matrix.flips(), names, workers);
    }

    /** Chooses the flips, the trees and the families. */
    public static Result choose(
            Catalog catalog,
            PseudoObservations data,
            List<String> names,
            FitOptions options,
            Workers workers,
            Consumer<String> warnings) {
        if (names.size() > MAX_VARIABLES) {
            throw new InputException("the automatic fit has a limit of 200 columns, and the data have " + names.size()
                    + ". Choose columns, or give a template");
        }
        CandidateRanking ranker = new CandidateRanking(catalog, data, options.seed(), workers, warnings);
        Estimate independence = IndependenceTest.pValue(data, options.seed(), workers);
        if (independence.value() <= IndependenceTest.LEVEL) {
            return new ModelSelection(ranker, data, names, warnings).choose(data, options, independence);
        }
        FitState state = ranker.start(
                Model.builder().variables(names).build(),
                new boolean[names.size()],
                options.method().filter(FitMethod.PAIRWISE::equals).orElse(FitMethod.LIKELIHOOD));
        return new Result(
                options.method().map(state::by).orElse(state),
                List.of(new Candidate(INDEPENDENCE, state.method(), 0, 0, 0, true, true)),
                independence,
                Optional.empty(),
                Optional.empty(),
                List.of());
    }

    private Result choose(PseudoObservations data, FitOptions options, Estimate independence) {
        boolean pairwise = options.method().equals(Optional.of(FitMethod.PAIRWISE));
        List<CandidateRanking.Entry> ranked = rank();
        CandidateRanking.Entry winner = ranked.get(0);
        FitState state = options.method()
                .map(winner.state()::by)
                .orElseGet(() -> winner.state().byBestMethod(data));
        Optional<HeldOut> split = HeldOut.of(data, ranker.workers).filter(any -> data.dimension > 2);
        List<Contestant> field = split.filter(any -> pairwise || options.heldOutScores())
                .map(rows -> contest(rows, ranked, pairwise))
                .orElse(List.of());
        Optional<Contestant> best = split.flatMap(rows -> simplestOfBest(rows, field));
        if (pairwise && best.isPresent()) {
            state = best.get().state().get();
        }
        Optional<CrossedTrees> trees =
                split.flatMap(any -> CrossedTrees.in(data, orientations.plain, models.names, ranker.workers));
        Optional<CandidateRanking.Entry> crossed = Optional.empty();
        if (trees.isPresent() && (pairwise || state.method() == FitMethod.MOMENTS)) {
            crossed = trees.get()
                    .beating(pairwise ? state : winner.state(), ranker, models, orientations, split.orElseThrow());
            crossed.ifPresent(entry -> remarks.add(
                    "'" + entry.description() + "' beat the best candidate by " + Decimal.rounded(entry.value(), 2)
                            + " on held-out pairs, counted on a grid. It is fitted by moments."));
            state = crossed.map(CandidateRanking.Entry::state).orElse(state);
        } else if (trees.isPresent()) {
            remarks.add(
                    "The two tails group the variables in different ways. --method pairwise also tries crossed trees.");
        }
        boolean byContest = pairwise && best.isPresent();
        boolean listed = crossed.isEmpty();
        // Two kinds of pairwise score cannot be compared, so only the one that decides is listed.
        if (!byContest || ranking == FitMethod.LIKELIHOOD) {
            ranked.forEach(entry -> candidates.add(entry.candidate(listed && !byContest && entry.equals(winner))));
        }
        if (byContest || ranking == FitMethod.LIKELIHOOD) {
            field.forEach(contestant -> candidates.add(candidate(
                    split.orElseThrow(), contestant, listed && byContest && contestant.equals(best.orElseThrow()))));
        }
        ranker.warnOfRefusals();
        orientations.note(models.names, state.flips()).ifPresent(warnings);
        boolean sameMethod = listed && (pairwise || state.method() == ranking);
        Optional<Contestant> chosen = pairwise
                ? best
                : field.stream()
                        .filter(contestant -> contestant.description().equals(winner.description()))
                        .findAny();
        return new Result(
                state,
                candidates,
                independence,
                chosen.filter(any -> sameMethod).map(Contestant::scores),
                best.filter(rival -> !pairwise && !rival.description().equals(winner.description())),
                remarks);
    }

    /** The candidates with an affordable density, the winner first. */
    private List<CandidateRanking.Entry> rank() {
        List<CandidateRanking.Entry> first = started(models.first(), orientations.plain).stream()
                .flatMap(entry -> entry.state().z().length == 0
                        ? Stream.of(entry)
                        : orientations
                                .both()
                                .map(flips -> CandidateRanking.Entry.untried(
                                        entry.description() + orientations.suffix(flips),
                                        entry.state().flipping(flips))))
                .toList();
        if (models.names.size() > 2
                && ranker.ranking.hasIntervals()
                && first.stream().anyMatch(entry -> isSlow(entry.state()))) {
            ranking = FitMethod.PAIRWISE;
            warnings.accept(
                    "the rows have too many intervals to try every candidate by its full likelihood, so the candidates were ranked by pairs");
        }
        List<CandidateRanking.Entry> results = new ArrayList<>(screened(first));
        results.addAll(screened(ofBestGenerators(
                results,
                generator -> !CandidateModels.isSimple(generator),
                models.names.size() > FEW_VARIABLES ? 1 : PROMOTED,
                models::combined)));
        results.addAll(screened(ofBestGenerators(results, any -> true, FINALISTS, models::elaborate)));
        List<CandidateRanking.Entry> ranked = ranker.refined(results, FINALISTS);
        if (ranking == FitMethod.LIKELIHOOD && models.names.size() > 2) {
            TreeSearch search = new TreeSearch(ranker, models, matrix);
            ranked.addAll(ranked.stream()
                    .limit(FINALISTS)
                    .flatMap(entry -> search
                            .improved(entry, orientations.suffix(entry.state().flips()))
                            .stream())
                    .toList());
        }
        ranker.preferSimplest(ranked);
        return ranked;
    }

    private List<CandidateRanking.Entry> started(List<CandidateModels.CandidateModel> shapes, boolean[] flips) {
        return ranker.trying(
                "guessing",
                shapes,
                shape -> Optional.of(CandidateRanking.Entry.untried(
                                shape.description() + orientations.suffix(flips),
                                ranker.start(shape.model(), flips, FitMethod.LIKELIHOOD)))
                        .filter(entry -> MethodChoice.isQuick(entry.state().start())));
    }

    private List<CandidateRanking.Entry> screened(List<CandidateRanking.Entry> entries) {
        return ranker.screened(entries.stream()
                .map(entry -> CandidateRanking.Entry.untried(
                        entry.description(), entry.state().by(ranking)))
                .filter(entry -> ranking == FitMethod.LIKELIHOOD
                        || entry.state().obstacle(ranker.screening).isEmpty())
                .toList());
    }

    /** Further candidates for the best few pairs of a generator and an orientation. */
    private List<CandidateRanking.Entry> ofBestGenerators(
            List<CandidateRanking.Entry> results,
            Predicate<ArchimedeanFamily> eligible,
            int count,
            Function<ArchimedeanFamily, List<CandidateModels.CandidateModel>> more) {
        return leaders(results, eligible)
                .limit(count)
                .flatMap(leader -> started(more.apply(leader.getKey()), leader.getValue()).stream())
                .toList();
    }

    /** The pairs of a generator and an orientation, by their best result. */
    private Stream<Map.Entry<ArchimedeanFamily, boolean[]>> leaders(
            List<CandidateRanking.Entry> results, Predicate<ArchimedeanFamily> eligible) {
        return results.stream()
                .sorted(Comparator.comparingDouble(CandidateRanking.Entry::score))
                .flatMap(entry -> models
                        .generatorOf(entry.state())
                        .filter(eligible)
                        .map(generator -> Map.entry(generator, entry.state().flips()))
                        .stream())
                .distinct();
    }

    private boolean isSlow(FitState state) {
        double cost = MethodChoice.likelihoodCost(state.start(), ranker.ranking.flipped(state.flips()));
        return cost > MAX_LIKELIHOOD_COST
                && cost > MAX_SLOWDOWN * ranker.ranking.rows * new RowLikelihood(state.start()).planner.densityCost();
    }

    /** The winner and the models without an affordable density, from the best on held-out pairs on. */
    private List<Contestant> contest(HeldOut split, List<CandidateRanking.Entry> ranked, boolean pairwise) {
        CandidateRanking.Entry winner = ranked.get(0);
        FitState own = pairwise ? winner.state().by(FitMethod.PAIRWISE) : winner.state();
        List<ArchimedeanFamily> generators = Stream.concat(
                        models.generators.stream().filter(CandidateModels::isSimple),
                        leaders(ranked, generator -> !CandidateModels.isSimple(generator))
                                .map(Map.Entry::getKey)
                                .distinct()
                                .limit(pairwise ? PROMOTED : 0))
                .toList();
        return Stream.concat(
                        Stream.of(new Contestant(
                                winner.description(),
                                () -> own,
                                own.z().length,
                                split.score(own, PairContest.CAREFUL, ranker.seed))),
                        new PairContest(ranker, models, orientations, split).beside(own, generators, pairwise).stream())
                .filter(contestant -> Double.isFinite(mean(split, contestant)))
                .sorted(Comparator.comparingDouble(contestant -> -mean(split, contestant)))
                .toList();
    }

    private static double mean(HeldOut split, Contestant contestant) {
        return split.data.mean(contestant.scores().pairs()).value();
    }

    private static Optional<Contestant> simplestOfBest(HeldOut split, List<Contestant> field) {
        return field.stream()
                .filter(contestant -> {
                    Estimate behind = split.lead(
                            field.get(0).scores().pairs(), contestant.scores().pairs());
                    return behind.value() <= WITHIN_ERRORS * behind.standardError();
                })
                .min(Comparator.comparingInt(Contestant::parameters));
    }

    private static Candidate candidate(HeldOut split, Contestant contestant, boolean chosen) {
        double sum = mean(split, contestant)
                * split.data.effectiveRows()
                * split.columns.length
                * (split.columns.length - 1)
                / 2;
        return new Candidate(
                contestant.description(),
                FitMethod.PAIRWISE,
                contestant.parameters(),
                sum,
                -2 * sum,
                true,
                chosen,
                true);
    }
}
