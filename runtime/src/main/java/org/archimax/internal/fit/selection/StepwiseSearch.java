package org.archimax.internal.fit.selection;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.archimax.fit.Candidate;
import org.archimax.internal.fit.search.Fit;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.work.Workers;

/**
 * Improves a model by moves. It takes the best neighbour that a move proposes for as long as that lowers the criterion,
 * then goes on to the next move, and ends when no move lowers it. Work is counted and not timed, so a seed gives the
 * same model on any machine. It belongs to one thread.
 */
final class StepwiseSearch {
    private static final Comparator<Criterion.Scored> BEST_FIRST =
            Comparator.comparingDouble(Criterion.Scored::criterion);

    /** The best fit of each model that was tried. */
    private final Map<Specification, Criterion.Scored> tried = new LinkedHashMap<>();

    /** The moves of which some neighbours were skipped at the limit on work. */
    final Set<Move> incomplete = new LinkedHashSet<>();

    final Criterion criterion;

    private final List<Move> moves;
    private final SearchSpace space;
    private final Candidates candidates;
    private final Workers workers;

    /** The models at which earlier starts ended. */
    private final Set<Specification> ends = new HashSet<>();

    private double workLeft;

    StepwiseSearch(List<Move> moves, SearchSpace space, Criterion criterion, Candidates candidates, Workers workers) {
        this.moves = moves;
        this.space = space;
        this.criterion = criterion;
        this.candidates = candidates;
        this.workers = workers;
    }

    /** Searches from each of some starts that can be fitted, the best first and with the most work. */
    void run(List<Specification> starts, Optional<FitState> similar, double firstWork) {
        List<Criterion.Scored> fitted = fitted(prepared(starts, similar), Double.POSITIVE_INFINITY);

        double work = firstWork;
        for (Criterion.Scored start : fitted.stream().sorted(BEST_FIRST).toList()) {
            workLeft = work;
            improve(start);
            work *= criterion.settings().laterStartShare();
        }
    }

    /** The best of the tried models of some kind. */
    Optional<Criterion.Scored> best(Predicate<Specification> kind) {
        return tried.values().stream()
                .filter(scored -> kind.test(scored.specification()))
                .min(BEST_FIRST);
    }

    /** The best of the tried models, and the best one with another name if its criterion is within a margin. */
    List<Criterion.Scored> bestTwo(double margin) {
        Function<Specification, String> name =
                model -> model.describe(candidates.templates().data());
        return best(any -> true).stream()
                .flatMap(first -> Stream.concat(
                        Stream.of(first),
                        best(model -> !name.apply(model).equals(name.apply(first.specification())))
                                .filter(second -> second.criterion() < first.criterion() + margin)
                                .stream()))
                .toList();
    }

    /** The best fit under each name, the best first. */
    List<Candidate> candidates() {
        Likelihood likelihood = criterion.likelihood();
        Map<String, Candidate> byName = new LinkedHashMap<>();
        for (Criterion.Scored scored :
                tried.values().stream().sorted(BEST_FIRST).toList()) {
            String name = scored.specification().describe(candidates.templates().data());
            Fit fit = scored.fit();
            byName.putIfAbsent(
                    name,
                    new Candidate(
                            name,
                            likelihood.method(),
                            fit.state().z().length,
                            fit.value(),
                            scored.criterion(),
                            fit.converged(),
                            false,
                            false,
                            likelihood.rows().rows));
        }
        return List.copyOf(byName.values());
    }

    private void improve(Criterion.Scored start) {
        Criterion.Scored current = start;
        Set<Specification> seen = new HashSet<>(Set.of(start.specification().withoutIdleFlips()));
        int failures = 0;
        for (int k = 0; failures < moves.size() && !ends.contains(current.specification()); ) {
            Optional<Criterion.Scored> better = bestNeighbour(moves.get(k), current, seen);
            failures = better.isPresent() ? 0 : failures + 1;
            k = better.isPresent() ? k : (k + 1) % moves.size();
            current = better.orElse(current);
        }
        ends.add(current.specification());
    }

    /**
     * The best neighbour by one move, if it is better. The first gradients of its neighbours may take half of the work
     * that is left.
     */
    private Optional<Criterion.Scored> bestNeighbour(Move move, Criterion.Scored from, Set<Specification> seen) {
        double allowance = workLeft / 2;
        long most = (long) Math.max(0, allowance / criterion.likelihood().gradientCost(from.state()));
        List<Specification> proposed = move.neighbours(from.specification(), space)
                .filter(neighbour -> !seen.contains(neighbour.withoutIdleFlips()))
                .distinct()
                .limit(most + 1)
                .toList();
        List<Candidates.Prepared> affordable = new ArrayList<>();
        for (Candidates.Prepared neighbour : prepared(proposed, Optional.of(from.state()))) {
            if (neighbour.work() <= allowance) {
                allowance -= neighbour.work();

                affordable.add(neighbour);
                seen.add(neighbour.specification().withoutIdleFlips());
            } else {
                incomplete.add(move);
            }
        }
        if (proposed.size() > most) {
            incomplete.add(move);
        }
        return fitted(affordable, from.criterion()).stream()
                .min(BEST_FIRST)
                .filter(found -> found.criterion() < from.criterion());
    }

    private List<Candidates.Prepared> prepared(List<Specification> models, Optional<FitState> similar) {
        return candidates.each(models, model -> candidates.prepare(model, similar, criterion.likelihood()), workers);
    }

    private List<Criterion.Scored> fitted(List<Candidates.Prepared> models, double bound) {
        List<Criterion.Scored> fitted = candidates.each(
                models,
                model -> Optional.of(criterion.scored(model.specification(), model.start(), bound))
                        .filter(scored -> Double.isFinite(scored.criterion())),
                workers);
        for (Criterion.Scored scored : fitted) {
            workLeft -= criterion.likelihood().gradientCost(scored.state())
                    * (1 + scored.state().steps().size());
        }
        fitted.forEach(scored -> tried.merge(scored.specification(), scored, BinaryOperator.minBy(BEST_FIRST)));
        return fitted;
    }
}
