package org.archimax.internal.fit.selection;

import com.google.common.primitives.Booleans;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Consumer;
import java.util.function.Function;
import org.archimax.fault.InputException;
import org.archimax.fault.PluginException;
import org.archimax.fit.Candidate;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.compiled.FreeParameter;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.Estimator;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.SearchEffort;
import org.archimax.internal.fit.search.SpikeGuard;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;
import org.archimax.model.Model;

/**
 * Ranks templates by AIC, or by its counterpart for pairs. Each gets a short search on a subsample, and the best few a
 * full one.
 */
final class CandidateRanking {
    private static final SearchEffort FULL = new SearchEffort(Estimator.PAIR_ROWS, 0.01, 60);

    /**
     * Scores within this many times the penalty of one parameter do not tell two models apart (Burnham and Anderson
     * 2002).
     */
    private static final double INDISTINGUISHABLE = 1;

    /** Flipping all variables must gain this much, or a symmetric model would be flipped by rounding. */
    private static final double FLIPPING = 0.05;
    /** The rows times columns on which candidates are scored, and on which they get their short search. */
    private static final double RANKING_CELLS = 4e5;

    private static final double SCREENING_CELLS = 12_000;

    /**
     * The rows times columns of a glance, and its search. So many candidates survive it, and all whose score is this
     * close to the best.
     */
    private static final double GLANCING_CELLS = 2000;

    private static final SearchEffort GLANCE = new SearchEffort(4000, 1, 3);
    private static final int SURVIVORS = 4;
    private static final double CLOSE = 30;

    final PseudoObservations ranking;
    final PseudoObservations screening;
    private final PseudoObservations glancing;

    /** The scores of all glances so far. */
    private final List<Double> glances = new ArrayList<>();

    final Catalog catalog;
    final long seed;
    final Workers workers;
    private final Consumer<String> warnings;
    private final Set<String> refusals = new ConcurrentSkipListSet<>();

    /** A candidate with its log-likelihood and its score. It is refined if its search ran to the end. */
    record Entry(String description, FitState state, double value, double score, boolean refined) {
        static Entry untried(String description, FitState state) {
            return new Entry(description, state, Double.NaN, Double.NaN, false);
        }

        Candidate candidate(boolean chosen) {
            return new Candidate(description, state.method(), state.z().length, value, score, refined, chosen);
        }
    }

    CandidateRanking(Catalog catalog, PseudoObservations data, long seed, Workers workers, Consumer<String> warnings) {
        this.warnings = warnings;
        this.catalog = catalog;
        this.seed = seed;
        this.workers = workers;
        ranking = data.head(Math.max(2000, RANKING_CELLS / data.dimension));
        screening = data.head(Math.max(150, Math.min(1000, SCREENING_CELLS / data.dimension)));
        glancing = data.head(Math.max(40, Math.min(150, GLANCING_CELLS / data.dimension)));
    }

    /** A template at its first guess. */
    FitState start(Model template, boolean[] flips, FitMethod method) {
        return FitState.of(new CompiledTemplate(template, catalog), flips, Optional.of(method), screening);
    }

    /** The results of some trials. One that a family refuses, or in which a plugin fails, is passed over. */
    <T, R> List<R> trying(String label, List<T> trials, Function<T, Optional<R>> trial) {
        return workers
                .<Optional<R>>map(label, trials.size(), k -> {
                    try {
                        return trial.apply(trials.get(k));
                    } catch (InputException | PluginException e) {
                        refusals.add(String.valueOf(e.getMessage()));
                        return Optional.empty();
                    }
                })
                .stream()
                .flatMap(Optional::stream)
                .toList();
    }

    /** Says why candidates were passed over, once for each reason. */
    void warnOfRefusals() {
        refusals.forEach(reason -> warnings.accept("a candidate was passed over: " + reason));
    }

    /**
     * The entries after a short search. If that is costly, they first get a glance on few rows, and only the best and
     * those close to them go on.
     */
    List<Entry> screened(List<Entry> entries) {
        boolean costly = screening.rows > 2 * glancing.rows;
        List<Entry> glanced = !costly
                ? entries
                : trying("glancing at families", entries, entry -> {
                    SpikeGuard.Result found = SpikeGuard.search(entry.state, glancing, GLANCE, seed, workers.quiet());
                    return Optional.of(new Entry(
                                    entry.description,
                                    entry.state.at(found.state().z()),
                                    Double.NaN,
                                    -2 * found.optimum().value(),
                                    false))
                            .filter(any -> Double.isFinite(any.score));
                });
        glanced.forEach(entry -> glances.add(entry.score));
        double[] scores = glances.stream().mapToDouble(score -> score).sorted().toArray();
        double bar =
                scores.length == 0 ? 0 : Math.max(scores[Math.min(SURVIVORS, scores.length) - 1], scores[0] + CLOSE);
        return trying(
                "trying families",
                glanced,
                entry -> Optional.of(
                                costly && entry.score > bar && entry.state.method() == FitMethod.LIKELIHOOD
                                        ? scored(entry.description, entry.state, false)
                                        : improved(entry, false))
                        .filter(found -> Double.isFinite(found.score)));
    }

    /** The entries from the best on, of which so many get a full search. */
    List<Entry> refined(List<Entry> entries, int finalists) {
        List<Entry> results = new ArrayList<>(entries);
        results.sort(Comparator.comparingDouble(Entry::score));
        List<Entry> best = workers.map(
                "refining the best",
                Math.min(finalists, results.size()),
                k -> simplified(improved(results.get(k), true)));
        for (int k = 0; k < best.size(); k++) {
            results.set(k, best.get(k));
        }
        results.sort(Comparator.comparingDouble(Entry::score));
        return results;
    }

    /**
     * Searches briefly on the small subsample, or fully on the large one. Either way the result is scored on rows that
     * all candidates share.
     */
    Entry improved(Entry entry, boolean fully) {
        Workers quiet = workers.quiet();
        SpikeGuard.Result found = fully
                ? SpikeGuard.search(entry.state, ranking, FULL, seed, quiet)
                : SpikeGuard.search(entry.state, screening, SearchEffort.BRIEF, seed, quiet);
        return scored(
                entry.description,
                entry.state.at(found.state().z()),
                fully && found.optimum().converged());
    }

    private Entry scored(String description, FitState state, boolean refined) {
        int d = ranking.dimension;
        boolean full = state.method() == FitMethod.LIKELIHOOD;
        // Candidates differ in their classes of pairs, so a pairwise score takes all pairs, on fewer rows.
        PseudoObservations rows =
                full ? ranking : ranking.head(Math.max(50, Estimator.PAIR_ROWS / (d * (d - 1.0) / 2)));
        double value = SpikeGuard.boundedValue(state, rows, seed, workers.quiet());
        double penalty = state.z().length * penaltyOfParameter(state);
        return new Entry(description, state, value, penalty - 2 * value, refined);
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

    /**
     * Moves to the front the entry with the fewest parameters among those that cannot be told from the best. Many are
     * the same model under another name, so ties go to a generator with one parameter, then to no stdf, and then to the
     * best score, in which flips cost a little.
     */
    void preferSimplest(List<Entry> sorted) {
        sorted.sort(Comparator.comparingDouble(Entry::score));
        double best = sorted.stream().mapToDouble(this::cautiousScore).min().orElseThrow();
        Optional<Entry> simplest = sorted.stream()
                .filter(entry -> cautiousScore(entry) <= best + INDISTINGUISHABLE * penaltyOfParameter(entry.state))
                .min(Comparator.<Entry>comparingInt(entry -> entry.state.z().length)
                        .thenComparing(entry ->
                                entry.state.start().root.parameters.names().size() > 1)
                        .thenComparing(entry -> entry.state.template().hasStdf())
                        .thenComparingDouble(entry -> entry.score
                                + FLIPPING * Booleans.countTrue(entry.state.flips()) / entry.state.flips().length));
        simplest.filter(entry -> !entry.equals(sorted.get(0))).ifPresent(entry -> {
            sorted.remove(entry);
            sorted.add(0, entry.refined ? entry : improved(entry, true));
        });
    }

    /**
     * The score, with each weight in a list charged as in BIC. The weights of a mixture that the data do not need are
     * free to chase noise, and gain more than AIC allows for.
     */
    private double cautiousScore(Entry entry) {
        long listed = entry.state.template().free.stream()
                .filter(FreeParameter::isListed)
                .count();
        return entry.score
                + listed * penaltyOfParameter(entry.state) * Math.max(0, Math.log(ranking.effectiveRows()) / 2 - 1);
    }
}
