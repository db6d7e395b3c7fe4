package org.archimax.internal.fit.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.archimax.fault.PluginException;
import org.archimax.fit.Candidate;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.Estimator;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.SpikeGuard;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;

/**
 * Ranks templates by AIC, or by its counterpart for pairs. Each gets a short search on a subsample, and the best few a
 * full one.
 */
final class CandidateRanking {
    private static final int SCREENING_STEPS = 6;
    private static final int FULL_STEPS = 60;

    /** The log-likelihood that a short and a full search may leave ungained. */
    private static final double SCREENING_TOLERANCE = 0.3;

    private static final double FULL_TOLERANCE = 0.01;

    /**
     * Scores within this many times the penalty of one parameter do not tell two models apart (Burnham and Anderson
     * 2002).
     */
    private static final double INDISTINGUISHABLE = 1;
    /** The rows times columns on which candidates are scored, and on which they get their short search. */
    private static final double RANKING_CELLS = 4e5;

    private static final double SCREENING_CELLS = 12_000;
    private static final double SCREENING_PAIR_ROWS = 20_000;

    final PseudoObservations ranking;
    final PseudoObservations screening;
    private final Catalog catalog;
    private final long seed;
    private final Workers workers;

    /** A candidate with its log-likelihood and its score. It is refined if its search ran to the end. */
    record Entry(String description, FitState state, double value, double score, boolean refined) {
        static Entry untried(String description, FitState state) {
            return new Entry(description, state, Double.NaN, Double.NaN, false);
        }

        Candidate candidate(boolean chosen) {
            return new Candidate(description, state.method(), state.z().length, value, score, refined, chosen);
        }
    }

    CandidateRanking(Catalog catalog, PseudoObservations data, long seed, Workers workers) {
        this.catalog = catalog;
        this.seed = seed;
        this.workers = workers;
        ranking = data.head(Math.max(2000, RANKING_CELLS / data.dimension));
        screening = data.head(Math.max(150, Math.min(1000, SCREENING_CELLS / data.dimension)));
    }

    /** A template at its first guess. */
    FitState start(Model template, boolean[] flips, FitMethod method) {
        return FitState.of(new CompiledTemplate(template, catalog), flips, Optional.of(method), screening);
    }

    /** The entries from the best on, of which so many get a full search. */
    List<Entry> rank(String label, List<Entry> entries, int finalists, Consumer<String> warnings) {
        String[] failures = new String[entries.size()];
        List<Entry> results = new ArrayList<>(workers.map(label, entries.size(), k -> {
            try {
                return improved(entries.get(k), false);
            } catch (PluginException e) {
                failures[k] = "a candidate was passed over: " + e.getMessage();
                return entries.get(k);
            }
        }));
        Arrays.stream(failures).filter(Objects::nonNull).distinct().forEach(warnings);
        results.removeIf(entry -> !Double.isFinite(entry.score));
        results.sort(Comparator.comparingDouble(Entry::score));
        List<Entry> best = workers.map(
                "refining the best",
                Math.min(finalists, results.size()),
                k -> simplified(improved(results.get(k), true)));
        for (int k = 0; k < best.size(); k++) {
            results.set(k, best.get(k));
        }
        results.sort(Comparator.comparingDouble(Entry::score));
        preferSimplest(results, finalists > 0);
        return results;
    }

    /**
     * Searches briefly on the small subsample, or fully on the large one. Either way the result is scored on rows that
     * all candidates share.
     */
    private Entry improved(Entry entry, boolean fully) {
        Workers quiet = workers.quiet();
        SpikeGuard.Result found = fully
                ? SpikeGuard.search(entry.state, ranking, Estimator.PAIR_ROWS, FULL_TOLERANCE, FULL_STEPS, seed, quiet)
                : SpikeGuard.search(
                        entry.state, screening, SCREENING_PAIR_ROWS, SCREENING_TOLERANCE, SCREENING_STEPS, seed, quiet);
        FitState state = entry.state.at(found.state().z());
        int d = ranking.dimension;
        boolean full = state.method() == FitMethod.LIKELIHOOD;
        // Candidates differ in their classes of pairs, so a pairwise score takes all pairs, on fewer rows.
        PseudoObservations rows =
                full ? ranking : ranking.head(Math.max(50, Estimator.PAIR_ROWS / (d * (d - 1.0) / 2)));
        double value = SpikeGuard.boundedValue(state, rows, seed, quiet);
        double penalty = state.z().length * penaltyOfParameter(state);
        return new Entry(
                entry.description,
                state,
                value,
                penalty - 2 * value,
                fully && found.optimum().converged());
    }

    /** Removes the nodes that a search has merged with their parents, for as long as that improves the score. */
    private Entry simplified(Entry entry) {
        FitState state = entry.state;
        return CandidateModels.withoutRedundantNodes(
                        state.template().describe(), state.model().describe())
                .map(model -> improved(
                        improved(Entry.untried(entry.description, start(model, state.flips(), state.method())), false),
                        true))
                .filter(simpler -> simpler.score <= entry.score)
                .map(this::simplified)
                .orElse(entry);
    }

    /** It is 2, as in AIC. A pairwise likelihood uses each value d − 1 times, and so overfits about that much more. */
    static double penaltyOfParameter(FitState state) {
        return state.method() == FitMethod.LIKELIHOOD ? 2 : 2.0 * (state.flips().length - 1);
    }

    /** Moves to the front the entry with the fewest parameters among those that cannot be told from the best. */
    private void preferSimplest(List<Entry> sorted, boolean refine) {
        Optional<Entry> simplest = sorted.stream()
                .filter(entry ->
                        entry.score <= sorted.get(0).score + INDISTINGUISHABLE * penaltyOfParameter(entry.state))
                .min(Comparator.comparingInt(entry -> entry.state.z().length));
        simplest.filter(entry -> !entry.equals(sorted.get(0))).ifPresent(entry -> {
            sorted.remove(entry);
            sorted.add(0, refine && !entry.refined ? improved(entry, true) : entry);
        });
    }
}
