package org.archimax.internal.fit.selection;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.FreeParameter;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.Estimator;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MethodChoice;
import org.archimax.internal.fit.search.Tuning;

/**
 * Improves the trees of the finalists by their likelihood. A move puts one of the groups that tau suggests into a tree, or
 * takes it out, or it takes one variable into a group or out of it. All moves are first evaluated at the present values, and
 * the most promising get a brief search. It belongs to one thread.
 */
final class TreeSearch {
    /** A new node starts at this coordinate, and no node nearer to its parent than this gap. */
    private static final double NEW_NODE = 0.05;

    private static final double GAP = 1e-3;

    private final Searches searches;
    private final Structure structure;
    private final Entry leader;
    private final PseudoObservations rows;
    private final List<Groups> moves = new ArrayList<>();
    private double work;

    /** Some groups after a move, with their fit. */
    private record Trial(Recipe recipe, Groups move, Groups groups, FitState state, double value) {}

    TreeSearch(Searches searches, Structure structure, Entry leader) {
        this.searches = searches;
        this.structure = structure;
        this.leader = leader;
        rows = leader.rows().head(Math.max(Tuning.SHORT_ROWS, Tuning.MOVES_CELLS / leader.rows().dimension));
        moves.add(new Groups(Set.of(), Set.of(structure.names)));
        for (List<String> group : Iterables.concat(structure.groups.clear, structure.groups.doubtful)) {
            Set<List<String>> one = Set.of(group);
            moves.addAll(List.of(new Groups(one, Set.of()), new Groups(Set.of(), one)));
        }
    }

    /** The finalist with better trees, if any are found. One that is behind earns its budget as it catches up. Without a block, it may get logistic ones. */
    Entry improved(Entry entry) {
        FitState start = entry.state();
        Recipe recipe =
                entry.recipe().with(entry.recipe().block().or(() -> searches.candidates.logistic), Recipe.Shape.TREE);
        if (!recipe.isArchimax()
                || !start.isByWholeRows()
                || rows.dimension == 2
                || start.z().length == 0
                || Iterables.any(start.template().free, FreeParameter::isListed)) {
            return entry;
        }
        double cost =
                MethodChoice.likelihoodCost(start, rows) + Tuning.COMPILING_COST * (rows.dimension + start.z().length);
        double behind = (entry.score() - leader.score()) / 2 * rows.rows / entry.rows().rows;
        Groups groups = entry.recipe().groups(structure).orElseThrow();
        Trial first = searched(new Trial(recipe, groups, groups, start, 0));
        Trial best = first;
        for (Trial before = null; !best.equals(before); ) {
            before = best;
            double earned = (best.value - first.value + 1) / (behind + 1);
            best = round(best, cost, Tuning.MOVES_BUDGET * Math.min(1, Tuning.FIRST_SHARE + earned * earned));
        }
        Entry found =
                best.equals(first) ? entry : searches.entry(entry.recipe(), best.state, entry.rows(), Tuning.CAREFUL);
        return found.score() < entry.score() ? found : entry;
    }

    /** Half of the work that is left goes to evaluating moves, and the rest to searches. */
    private Trial round(Trial start, double cost, double budget) {
        List<Groups> affordable = Stream.concat(moves.stream(), start.groups.regroupings(structure.names))
                .filter(start.groups::allow)
                .limit((long) Math.max(0, (budget - work) / 2 / cost))
                .toList();
        List<Trial> trials = searches.tryEach(affordable, move -> moved(start, move), refusal -> {});
        work += cost * trials.size();
        trials.sort(Comparator.comparingDouble(trial -> -surplus(trial, start)));
        Trial best = start;
        for (int k = 0, failures = 0; k < trials.size() && failures < Tuning.PATIENCE && work < budget; k++) {
            Trial now = best;
            for (Trial next : searches.tryEach(
                    List.of(trials.get(k).move), move -> moved(now, move).map(this::searched), refusal -> {})) {
                work += Tuning.SEARCH_EVALUATIONS * cost;
                failures = surplus(next, now) > 0 ? 0 : failures + 1;
                best = failures == 0 ? next : now;
            }
        }
        return best;
    }

    /** The log-likelihood that a move gains beyond its price. A new node must beat the best that chance offers among all groups of its size; one that goes saves its charge. */
    private double surplus(Trial next, Trial now) {
        int added = next.state.z().length - now.state.z().length;
        double bar = structure.tau.critical(next.move.largest());
        return next.value - now.value - (added <= 0 ? added : added - 1 + bar * bar / 2);
    }

    /** The trees after a move, at the values that they inherit. There are none if groups would cross, or a block span two frailty nodes. */
    private Optional<Trial> moved(Trial from, Groups move) {
        // An earlier move of this round may have put a group in the way.
        if (!from.groups.allow(move)) {
            return Optional.empty();
        }
        Groups groups = from.groups.toggled(move);
        CompiledTemplate before = from.state.template();
        CompiledTemplate template = searches.template(from.recipe, structure, groups);
        List<Object> places = List.copyOf(Lists.transform(before.free, TreeSearch::place));
        double[] values = before.values(from.state.z());
        double[] z = new double[template.size()];
        template.choose((k, axis, own) -> {
            int same = places.indexOf(place(template.free.get(k)));
            // A node that has changed a variable keeps its value.
            int old = same < 0 && z.length == values.length ? k : same;
            z[k] = old < 0 ? NEW_NODE : axis.coordinate(values[old], GAP);
            return z[k];
        });
        FitState state = FitState.at(template, from.state.flips(), from.state.method(), z);
        boolean allowed = !template.describe().equals(before.describe())
                && MethodChoice.isQuick(state.start())
                && searches.suitsFinalMethod(state, rows);
        double value =
                allowed ? Estimator.of(state, rows, 0, 0, searches.workers).value() : Double.NaN;
        return Optional.of(new Trial(from.recipe, move, groups, state, value)).filter(any -> Double.isFinite(value));
    }

    /** What a parameter has in common with the same one in other trees. */
    private static Object place(FreeParameter parameter) {
        return List.of(
                parameter.declaration, parameter.node.family(), Set.copyOf(Ints.asList(parameter.node.allColumns())));
    }

    private Trial searched(Trial trial) {
        Fit found = Fit.of(trial.state, rows, Tuning.BRIEF, 0, searches.workers);
        return new Trial(trial.recipe, trial.move, trial.groups, found.state(), found.value());
    }
}
