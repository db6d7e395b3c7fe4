package org.archimax.internal.fit.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.fault.PluginException;
import org.archimax.fit.Candidate;
import org.archimax.fit.FitMethod;
import org.archimax.fit.FitOptions;
import org.archimax.internal.evaluation.Costs;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.TauMatrix;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.text.Names;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.result.Estimate;

/**
 * The automatic choice of a model. Independence wins unless a permutation test rejects it. Otherwise a tree is learnt,
 * and every family is tried on it in both orientations. Families without an affordable density are ranked apart, by
 * pairwise likelihood, beside the winner.
 */
public final class ModelSelection {
    private static final int MAX_VARIABLES = 200;
    private static final int FINALISTS = 3;

    /**
     * Candidates are ranked by pairs if the cells make one full likelihood of the slowest cost more than this, and more
     * than so many times that of plain values.
     */
    private static final double MAX_LIKELIHOOD_COST = Costs.SECOND / 8;

    private static final double MAX_SLOWDOWN = 4;

    /** Another family is worth a warning if its pairwise score is better by the penalty of so many parameters. */
    private static final int CLEARLY_BETTER = 3;

    private static final String INDEPENDENCE = "independence";

    /**
     * The chosen template at the best point found so far.
     *
     * @param candidates the models that were tried
     * @param independence the p-value of the test of independence
     */
    public record Result(FitState state, List<Candidate> candidates, Estimate independence) {}

    private final CandidateRanking ranker;
    private final Consumer<String> warnings;
    private final List<Candidate> candidates = new ArrayList<>();

    private ModelSelection(CandidateRanking ranker, Consumer<String> warnings) {
        this.ranker = ranker;
        this.warnings = warnings;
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
        ModelSelection selection =
                new ModelSelection(new CandidateRanking(catalog, data, options.seed(), workers), warnings);
        boolean pairwise = options.method().equals(Optional.of(FitMethod.PAIRWISE));
        Estimate independence = IndependenceTest.pValue(data, options.seed(), workers);
        FitState state;
        if (independence.value() > IndependenceTest.LEVEL) {
            state = selection.ranker.start(
                    Model.builder().variables(names).build(),
                    new boolean[names.size()],
                    pairwise ? FitMethod.PAIRWISE : FitMethod.LIKELIHOOD);
            selection.candidates.add(new Candidate(INDEPENDENCE, state.method(), 0, 0, 0, true, true));
        } else {
            TauMatrix matrix = new TauMatrix(data, workers);
            boolean[] flips = matrix.flips();
            matrix.negative(flips, names).ifPresent(warnings);
            state = selection.search(
                    new CandidateModels(catalog, names, TreeLearner.learn(matrix, flips, names, workers)).all(),
                    flips,
                    pairwise);
            flipsNote(names, flips, state.flips()).ifPresent(warnings);
        }
        return new Result(
                options.method().map(state::by).orElse(state.byBestMethod(data)), selection.candidates, independence);
    }

    private static Optional<String> flipsNote(List<String> names, boolean[] opposed, boolean[] chosen) {
        Function<boolean[], List<String>> marked = flags -> IntStream.range(0, flags.length)
                .filter(j -> flags[j])
                .mapToObj(names::get)
                .toList();
        List<String> few = marked.apply(opposed);
        return few.isEmpty()
                ? Optional.empty()
                : Optional.of(Names.list(few) + (few.size() == 1 ? " is" : " are")
                        + " negatively dependent on the other columns, so the model flips "
                        + (Arrays.equals(opposed, chosen) ? "" : "the others: ") + Names.list(marked.apply(chosen)));
    }

    private FitState search(List<CandidateModels.CandidateModel> models, boolean[] flips, boolean pairwise) {
        boolean[] mirrored = new boolean[flips.length];
        IntStream.range(0, flips.length).forEach(j -> mirrored[j] = !flips[j]);
        List<CandidateRanking.Entry> ranked = new ArrayList<>();
        List<CandidateRanking.Entry> apart = new ArrayList<>();
        for (CandidateModels.CandidateModel model : models) {
            FitState state;
            try {
                state = ranker.start(model.model(), flips, pairwise ? FitMethod.PAIRWISE : FitMethod.LIKELIHOOD);
            } catch (InputException | PluginException refused) {
                continue;
            }
            List<CandidateRanking.Entry> list =
                    (pairwise ? pairsSuit(state) : MethodChoice.isQuick(state.start())) ? ranked : apart;
            list.add(CandidateRanking.Entry.untried(model.description(), state));
            if (state.z().length > 0) {
                list.add(CandidateRanking.Entry.untried(
                        model.description() + ", flipped",
                        new FitState(state.template(), mirrored, state.method(), state.start(), state.z())));
            }
        }
        boolean byPairs = !pairwise
                && flips.length > 2
                && ranker.ranking.hasIntervals()
                && ranked.stream().anyMatch(entry -> isSlow(entry.state()));
        if (byPairs) {
            warnings.accept(
                    "the rows have too many intervals to try every candidate by its full likelihood, so the candidates were ranked by pairs");
        }
        List<CandidateRanking.Entry> results = ranker.rank(
                "trying families", byPairs ? byPairs(ranked.stream()) : ranked, pairwise ? 1 : FINALISTS, warnings);
        CandidateRanking.Entry winner = results.get(0);
        results.forEach(entry -> candidates.add(entry.candidate(entry.equals(winner))));
        if (!pairwise && !byPairs) {
            comparePairwise(winner, apart);
        }
        return winner.state();
    }

    private boolean isSlow(FitState state) {
        double cost = MethodChoice.likelihoodCost(state.start(), ranker.ranking.flipped(state.flips()));
        return cost > MAX_LIKELIHOOD_COST
                && cost > MAX_SLOWDOWN * ranker.ranking.rows * new RowLikelihood(state.start()).planner.densityCost();
    }

    private boolean pairsSuit(FitState state) {
        return state.by(FitMethod.PAIRWISE).obstacle(ranker.screening).isEmpty();
    }

    private List<CandidateRanking.Entry> byPairs(Stream<CandidateRanking.Entry> entries) {
        return entries.filter(entry -> pairsSuit(entry.state()))
                .map(entry -> CandidateRanking.Entry.untried(
                        entry.description(), entry.state().by(FitMethod.PAIRWISE)))
                .toList();
    }

    private static Optional<String> generator(CandidateRanking.Entry entry) {
        return entry.state().template().describe().frailty().flatMap(Node::family);
    }

    /** Ranks the other stdf families, alone and under the winner's generator, with the winner's flips. */
    private void comparePairwise(CandidateRanking.Entry winner, List<CandidateRanking.Entry> apart) {
        List<CandidateRanking.Entry> entries = byPairs(Stream.concat(
                Stream.of(winner),
                apart.stream()
                        .filter(entry -> Arrays.equals(
                                        entry.state().flips(), winner.state().flips())
                                && (generator(entry).isEmpty()
                                        || generator(entry).equals(generator(winner))))));
        if (entries.size() > 1) {
            List<CandidateRanking.Entry> results = ranker.rank("trying families on pairs", entries, 0, warnings);
            results.forEach(entry -> candidates.add(entry.candidate(false)));
            if (results.stream()
                    .anyMatch(entry -> entry.description().equals(winner.description())
                            && entry.score()
                                    > results.get(0).score()
                                            + CLEARLY_BETTER * CandidateRanking.penaltyOfParameter(entry.state()))) {
                warnings.accept(
                        "'" + results.get(0).description()
                                + "' fits the pairs better than the chosen model, but has no affordable full likelihood to compare. The pairwise method chooses among all families");
            }
        }
    }
}
