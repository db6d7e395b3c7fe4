package org.archimax.internal.fit.selection;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.TauMatrix;
import org.archimax.internal.fit.search.Estimator;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.fit.selection.GroupTree.Move;

/**
 * Improves the trees of the finalists by their score, one small move at a time. All moves are first evaluated at the present
 * values, and the most promising get a brief search. It belongs to one thread.
 */
final class TreeSearch {
    /** A tree with as many nodes must gain this much log-likelihood, because it is the best of several. */
    private static final double REARRANGING = 1.5;

    /** A new node starts at this coordinate, and no node nearer to its parent than this gap. */
    private static final double NEW_NODE = 0.05;

    private static final double GAP = 1e-3;

    private final Searches searches;
    private final TauMatrix tau;
    private final Entry leader;
    private final PseudoObservations rows;
    private double work;

    private record Trial(Move move, FitState state, double value) {}

    TreeSearch(Searches searches, TauMatrix tau, Entry leader) {
        this.searches = searches;
        this.tau = tau;
        this.leader = leader;
        rows = leader.rows().head(Math.max(Tuning.SHORT_ROWS, Tuning.MOVES_CELLS / leader.rows().dimension));
    }

    /** The finalist with better trees, if any are found. One that is behind earns its budget as it catches up. */
    Entry improved(Entry entry) {
        FitState start = entry.state();
        Recipe recipe = entry.recipe();
        if (!recipe.isArchimax()
                || start.method() != FitMethod.LIKELIHOOD
                || rows.dimension == 2
                || start.z().length == 0) {
            return entry;
        }
        double cost =
                MethodChoice.likelihoodCost(start, rows) + Tuning.COMPILING_COST * (rows.dimension + start.z().length);
        double behind = (entry.score() - leader.score()) / 2 * rows.rows / entry.rows().rows;
        Trial first = searched(new Trial(new Move(List.of(), List.of()), start, 0));
        Trial best = first;
        for (Trial before = null; !best.equals(before); ) {
            before = best;
            double earned = (best.value - first.value + REARRANGING) / (behind + REARRANGING);
            best = round(best, recipe, cost, Tuning.MOVES_BUDGET * Math.min(1, Tuning.FIRST_SHARE + earned * earned));
        }
        Entry found = best.equals(first) ? entry : searches.entry(recipe, best.state, entry.rows(), Tuning.CAREFUL);
        return found.score() < entry.score() ? found : entry;
    }

    private Trial round(Trial start, Recipe recipe, double cost, double budget) {
        GroupTree tree = GroupTree.of(start.state, recipe, searches.candidates).orElse(null);
        if (tree == null || work + Tuning.SEARCH_EVALUATIONS * cost > budget) {
            return start;
        }
        List<Move> moves = TreeMoves.of(tree, tau.tau)
                .filter(move -> tree.after(move).isPresent())
                .limit((long) ((budget - work) / 2 / cost))
                .toList();
        work += cost * moves.size();
        List<Trial> trials = searches.tryEach(moves, move -> tried(tree, move, start.state), refusal -> {});
        trials.sort(Comparator.comparingDouble(trial -> price(trial, start) - trial.value));
        Trial best = start;
        for (int k = 0, failures = 0; k < trials.size() && failures < Tuning.PATIENCE && work < budget; k++) {
            FitState now = best.state;
            GroupTree changed = GroupTree.of(now, recipe, searches.candidates).orElseThrow();
            for (Trial next : searches.tryEach(
                    List.of(trials.get(k).move),
                    move -> tried(changed, move, now).map(this::searched),
                    refusal -> {})) {
                work += Tuning.SEARCH_EVALUATIONS * cost;
                failures = next.value - best.value > price(next, best) ? 0 : failures + 1;
                best = failures == 0 ? next : best;
            }
        }
        return best;
    }

    /** The log-likelihood that a move must gain. A new node is the best of many, so it must pass the bar of the tree from tau; one that goes saves its charge. */
    private double price(Trial next, Trial now) {
        int added = next.state.z().length - now.state.z().length;
        return added == 0 ? REARRANGING : added < 0 ? added : added - 1 + Math.pow(tau.critical(), 2) / 2;
    }

    /** The moved tree at the values that it inherits. */
    private Optional<Trial> tried(GroupTree tree, Move move, FitState like) {
        return tree.after(move).flatMap(next -> {
            CompiledTemplate template = new CompiledTemplate(next.model(false), searches.catalog);
            FitState state = FitState.at(
                    template, like.flips(), like.method(), template.nearest(next.model(true), GAP, NEW_NODE));
            boolean allowed = MethodChoice.isQuick(state.start()) && searches.suitsFinalMethod(state, rows);
            double value =
                    allowed ? Estimator.of(state, rows, 0, 0, searches.workers).value() : Double.NaN;
            return Optional.of(new Trial(move, state, value)).filter(any -> Double.isFinite(value));
        });
    }

    private Trial searched(Trial trial) {
        Fit found = Fit.of(trial.state, rows, Tuning.BRIEF, 0, searches.workers);
        return new Trial(trial.move, found.state(), found.value());
    }
}
