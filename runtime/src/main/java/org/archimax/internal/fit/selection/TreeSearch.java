package org.archimax.internal.fit.selection;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.archimax.fault.InputException;
import org.archimax.fault.PluginException;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.evaluation.effort.Costs;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.TauMatrix;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.fit.search.SearchEffort;
import org.archimax.internal.fit.search.SpikeGuard;

/**
 * Improves a candidate's trees by likelihood, one small move at a time. All moves are first evaluated at the present
 * values, and the most promising get a short search. It belongs to one thread.
 */
final class TreeSearch {
    /** The work for all candidates together, and the share of it that one round may spend on evaluating moves. */
    private static final double BUDGET = Costs.SECOND / 2;

    private static final double SCREENING_SHARE = 0.25;
    /** Compiling a template costs about this for each variable. */
    private static final double COMPILING = 300;
    /** The moves are compared on so many rows times columns, and at least so many rows. */
    private static final double CELLS = 1.5e4;

    private static final int MIN_ROWS = 150;
    private static final SearchEffort SHORT = new SearchEffort(0, 0.1, 4);
    /** A short search costs about so many evaluations. */
    private static final int SEARCH_EVALUATIONS = 20;
    /** A round ends after so many failures in a row, or after as many as a fifth of the budget pays for. */
    private static final int PATIENCE = 6;

    private static final double PATIENT_SHARE = 0.2;
    /** A tree with as many nodes must gain this much log-likelihood. */
    private static final double REARRANGING = 1.5;
    /** A new node starts at this coordinate, and no node nearer to its parent than this gap. */
    private static final double NEW_NODE = 0.05;

    private static final double GAP = 1e-3;
    private final CandidateRanking ranker;
    private final CandidateModels models;
    private final TauMatrix matrix;
    private final PseudoObservations rows;
    private double work;

    private record Trial(GroupTree.Move move, FitState state, double value) {}

    TreeSearch(CandidateRanking ranker, CandidateModels models, TauMatrix matrix) {
        this.ranker = ranker;
        this.models = models;
        this.matrix = matrix;
        rows = ranker.ranking.head(Math.max(MIN_ROWS, CELLS / models.names.size()));
    }

    /** The candidate with better trees, if any were found. */
    Optional<CandidateRanking.Entry> improved(CandidateRanking.Entry entry, String suffix) {
        if (work > BUDGET || GroupTree.of(entry.state(), models).isEmpty()) {
            return Optional.empty();
        }
        double cost = MethodChoice.likelihoodCost(
                        entry.state().start(), rows.flipped(entry.state().flips()))
                + COMPILING * rows.dimension;
        Trial first = searched(new Trial(new GroupTree.Move(List.of(), List.of()), entry.state(), 0));
        work += SEARCH_EVALUATIONS * cost;
        Trial best = first;
        for (Trial before = null; !best.equals(before) && work < BUDGET; ) {
            before = best;
            best = round(best, cost);
        }
        return Optional.of(best)
                .filter(found -> !found.equals(first))
                .flatMap(found -> GroupTree.of(found.state, models)
                        .map(tree -> ranker.improved(
                                CandidateRanking.Entry.untried(
                                        tree.description() + ", regrouped" + suffix, found.state),
                                true)))
                .filter(found -> found.score() < entry.score());
    }

    private Trial round(Trial start, double cost) {
        Optional<GroupTree> tree = GroupTree.of(start.state, models);
        List<GroupTree.Move> moves = tree.stream()
                .flatMap(now -> TreeMoves.of(now, matrix.tau).stream()
                        .filter(move -> now.after(move).isPresent()))
                .limit((long) (SCREENING_SHARE * BUDGET / cost))
                .toList();
        work += cost * moves.size();
        List<Trial> trials = ranker
                .workers
                .map("moving groups", moves.size(), k -> tree.flatMap(now -> tried(now, moves.get(k), start.state)))
                .stream()
                .flatMap(Optional::stream)
                .sorted(Comparator.comparingDouble(trial -> price(trial, start) - trial.value))
                .toList();
        Trial best = start;
        double patience = Math.max(PATIENCE, PATIENT_SHARE * BUDGET / (SEARCH_EVALUATIONS * cost));
        for (int k = 0, failures = 0; k < trials.size() && failures < patience && work < BUDGET; k++) {
            Trial trial = trials.get(k);
            Trial now = best;
            Optional<Trial> found = (now.equals(start)
                            ? Optional.of(trial)
                            : GroupTree.of(now.state, models).flatMap(changed -> tried(changed, trial.move, now.state)))
                    .map(this::searched);
            work += found.isPresent() ? SEARCH_EVALUATIONS * cost : 0;
            best = found.filter(next -> next.value - now.value > price(next, now))
                    .orElse(now);
            failures = best.equals(now) ? failures + (found.isPresent() ? 1 : 0) : 0;
        }
        return best;
    }

    /**
     * The log-likelihood that a move must gain. A new node is the best of many, so it must pass the bar of the tree
     * from tau; one that goes saves its AIC.
     */
    private double price(Trial next, Trial now) {
        int added = next.state.z().length - now.state.z().length;
        return added == 0 ? REARRANGING : added < 0 ? added : added - 1 + Math.pow(matrix.critical(), 2) / 2;
    }

    /** The moved tree at the values that it inherits, unless a family refuses it. */
    private Optional<Trial> tried(GroupTree tree, GroupTree.Move move, FitState like) {
        try {
            return tree.after(move)
                    .filter(next -> next.groups().size()
                            <= Math.max(TreeLearner.MAX_NODES, tree.groups().size()))
                    .map(next -> {
                        CompiledTemplate template = new CompiledTemplate(next.model(false), ranker.catalog);
                        double[] z = template.nearest(next.model(true), GAP, NEW_NODE);
                        FitState state = new FitState(template, like.flips(), like.method(), template.at(z), z);
                        return new Trial(
                                move,
                                state,
                                state.estimator(rows, 0, ranker.seed, ranker.workers.quiet())
                                        .value(z));
                    })
                    .filter(trial -> Double.isFinite(trial.value) && MethodChoice.isQuick(trial.state.start()));
        } catch (InputException | PluginException refused) {
            return Optional.empty();
        }
    }

    private Trial searched(Trial trial) {
        SpikeGuard.Result found = SpikeGuard.search(trial.state, rows, SHORT, ranker.seed, ranker.workers.quiet());
        return new Trial(
                trial.move, trial.state.at(found.state().z()), found.optimum().value());
    }
}
