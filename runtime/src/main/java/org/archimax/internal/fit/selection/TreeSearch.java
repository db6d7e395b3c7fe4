package org.archimax.internal.fit.selection;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.archimax.fault.InputException;
import org.archimax.fault.PluginException;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.work.Workers;

/**
 * Improves the trees of the finalists by their score, one small move at a time. All moves are first evaluated at the present
 * values, and the most promising get a brief search. It belongs to one thread.
 */
final class TreeSearch {
    /** A brief search costs about this many evaluations. */
    private static final int SEARCH_EVALUATIONS = 15;

    /** A round ends after this many failures in a row. */
    private static final int PATIENCE = 6;

    /** A finalist that is behind starts with this share of the budget, and earns the rest as it catches up. */
    private static final double FIRST_SHARE = 0.03;

    /** A tree with as many nodes must gain this much log-likelihood, because it is the best of several. */
    private static final double REARRANGING = 1.5;

    /** A new node starts at this coordinate, and no node nearer to its parent than this gap. */
    private static final double NEW_NODE = 0.05;

    private static final double GAP = 1e-3;

    private final Race race;
    private final Structure structure;
    private final Entry leader;
    private final PseudoObservations rows;
    private final Workers workers;
    private double work;

    private record Trial(GroupTree.Move move, FitState state, double value) {}

    TreeSearch(Race race, Structure structure, Entry leader, Workers workers) {
        this.race = race;
        this.structure = structure;
        this.leader = leader;
        this.workers = workers;
        rows = leader.rows()
                .head(Math.max(150, Tuning.MOVES_CELLS / structure.names().size()));
    }

    /** The finalist with better trees, if any are found. */
    Entry improved(Entry entry) {
        Function<FitState, Optional<GroupTree>> groups =
                state -> GroupTree.of(state, entry.recipe().generator(), race.candidates);
        FitState start = entry.state();
        if (!entry.recipe().isArchimax()
                || start.method() != FitMethod.LIKELIHOOD
                || rows.dimension == 2
                || groups.apply(start).isEmpty()) {
            return entry;
        }
        double cost =
                MethodChoice.likelihoodCost(start, rows) + Tuning.COMPILING_COST * (rows.dimension + start.z().length);
        double behind = (entry.score() - leader.score()) / 2 * rows.rows / entry.rows().rows;
        Trial first = searched(new Trial(new GroupTree.Move(List.of(), List.of()), start, 0));
        Trial best = first;
        for (Trial before = null; !best.equals(before); ) {
            before = best;
            double earned = (best.value - first.value + REARRANGING) / (behind + REARRANGING);
            best = round(best, groups, cost, Tuning.MOVES_BUDGET * Math.min(1, FIRST_SHARE + earned));
        }
        if (best.equals(first)) {
            return entry;
        }
        Entry found = Entry.of(
                entry.recipe(),
                Fit.of(best.state, entry.rows(), Tuning.CAREFUL, race.seed, workers),
                entry.rows(),
                workers);
        return found.score() < entry.score() ? found : entry;
    }

    private Trial round(Trial start, Function<FitState, Optional<GroupTree>> groups, double cost, double budget) {
        GroupTree tree = groups.apply(start.state).orElse(null);
        if (tree == null || work + SEARCH_EVALUATIONS * cost > budget) {
            return start;
        }
        List<GroupTree.Move> moves = TreeMoves.of(tree, structure.tau().tau).stream()
                .filter(move -> tree.after(move).isPresent())
                .limit((long) ((budget - work) / 2 / cost))
                .toList();
        work += cost * moves.size();
        List<Trial> trials = workers.map("", moves.size(), k -> tried(tree, moves.get(k), start.state)).stream()
                .flatMap(Optional::stream)
                .sorted(Comparator.comparingDouble(trial -> price(trial, start) - trial.value))
                .toList();
        Trial best = start;
        for (int k = 0, failures = 0; k < trials.size() && failures < PATIENCE && work < budget; k++) {
            GroupTree.Move move = trials.get(k).move;
            Trial now = best;
            Optional<Trial> found = groups.apply(now.state)
                    .flatMap(changed -> tried(changed, move, now.state))
                    .map(this::searched);
            work += found.isPresent() ? SEARCH_EVALUATIONS * cost : 0;
            best = found.filter(next -> next.value - now.value > price(next, now))
                    .orElse(now);
            failures = best.equals(now) ? failures + (found.isPresent() ? 1 : 0) : 0;
        }
        return best;
    }

    /** The log-likelihood that a move must gain. A new node is the best of many, so it must pass the bar of the tree from tau; one that goes saves its charge. */
    private double price(Trial next, Trial now) {
        int added = next.state.z().length - now.state.z().length;
        return added == 0
                ? REARRANGING
                : added < 0 ? added : added - 1 + Math.pow(structure.tau().critical(), 2) / 2;
    }

    /** The moved tree at the values that it inherits, unless a family refuses it. */
    private Optional<Trial> tried(GroupTree tree, GroupTree.Move move, FitState like) {
        try {
            return tree.after(move)
                    .filter(next -> next.groups().size()
                            <= Math.max(TreeLearner.MAX_NODES, tree.groups().size()))
                    .map(next -> {
                        CompiledTemplate template = new CompiledTemplate(next.model(false), race.catalog);
                        FitState state = FitState.at(
                                template,
                                like.flips(),
                                like.method(),
                                template.nearest(next.model(true), GAP, NEW_NODE));
                        return new Trial(
                                move,
                                state,
                                state.estimator(rows, 0, race.seed, workers).value(state.z()));
                    })
                    .filter(trial -> Double.isFinite(trial.value) && MethodChoice.isQuick(trial.state.start()));
        } catch (InputException | PluginException refused) {
            return Optional.empty();
        }
    }

    private Trial searched(Trial trial) {
        Fit found = Fit.of(trial.state, rows, Tuning.BRIEF, race.seed, workers);
        return new Trial(trial.move, found.state(), found.value());
    }
}
