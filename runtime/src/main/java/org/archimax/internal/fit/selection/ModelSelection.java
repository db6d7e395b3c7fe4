package org.archimax.internal.fit.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.fault.PluginException;
import org.archimax.fit.Candidate;
import org.archimax.fit.FitMethod;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.Estimator;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.plugins.Catalog;
import org.archimax.internal.work.Workers;
import org.archimax.model.Node;

/**
 * The automatic choice of a model. Every shape gets a short search on a subsample, in both orientations, and the best few
 * a full one. CandidateModels without an affordable density are ranked apart, by pairwise likelihood, beside the winner.
 */
public final class ModelSelection {
    public static final int MAX_VARIABLES = 200;

    private static final int SCREENING_STEPS = 6;
    private static final int FINALISTS = 3;
    private static final double RANKING_CELLS = 4e5;
    private static final double SCREENING_CELLS = 12_000;
    private static final double SCREENING_PAIR_ROWS = 20_000;

    private final Catalog catalog;
    private final PseudoObservations ranking;
    private final PseudoObservations screening;
    private final long seed;
    private final Workers workers;
    public final List<Candidate> candidates = new ArrayList<>();

    private record Entry(String description, FitState choice, double value, double score, boolean refined) {}

    public ModelSelection(Catalog catalog, PseudoObservations data, long seed, Workers workers) {
        this.catalog = catalog;
        this.ranking = data.head(Math.max(2000, RANKING_CELLS / data.u.length));
        this.screening = data.head(Math.max(150, Math.min(1000, SCREENING_CELLS / data.u.length)));
        this.seed = seed;
        this.workers = workers;
    }

    /** The best shape by full likelihood, or by pairwise likelihood if that is asked for. */
    public FitState choose(List<String> names, Node tree, boolean[] flips, boolean pairwise, List<String> warnings) {
        boolean[] mirrored = new boolean[flips.length];
        IntStream.range(0, flips.length).forEach(j -> mirrored[j] = !flips[j]);
        FitMethod method = pairwise ? FitMethod.PAIRWISE : FitMethod.LIKELIHOOD;
        List<Entry> ranked = new ArrayList<>();
        List<Entry> apart = new ArrayList<>();
        for (CandidateModels.CandidateModel shape : new CandidateModels(catalog, names, tree).all()) {
            FitState choice = FitState.of(shape.model(), catalog, flips, Optional.of(method), screening);
            // Among so many shapes, the subset recursion is affordable only for a pair.
            boolean suits =
                    pairwise ? pairsSuit(choice) : Estimator.affordable(choice.start(), Double.POSITIVE_INFINITY, 0);
            List<Entry> list = suits ? ranked : apart;
            list.add(new Entry(shape.description(), choice, 0, 0, false));
            if (choice.z().length > 0) {
                FitState other = new FitState(choice.template(), mirrored, method, choice.start(), choice.z());
                list.add(new Entry(shape.description() + ", flipped", other, 0, 0, false));
            }
        }
        List<Entry> results = rank("trying families", ranked, pairwise ? 1 : FINALISTS, warnings);
        Entry winner = results.get(0);
        results.forEach(entry -> candidates.add(candidate(entry, entry.equals(winner))));
        if (!pairwise) {
            comparePairwise(winner, apart, warnings);
        }
        return winner.choice;
    }

    private static boolean pairsSuit(FitState choice) {
        return Estimator.obstacle(choice.start(), FitMethod.PAIRWISE).isEmpty();
    }

    /** The other stdf families, alone and under the winner's generator, with the winner's flips. */
    private void comparePairwise(Entry winner, List<Entry> apart, List<String> warnings) {
        Optional<String> generator =
                winner.choice.template().describe().frailty().flatMap(Node::family);
        List<Entry> entries = Stream.concat(Stream.of(winner), apart.stream().filter(entry -> {
                    Optional<String> own =
                            entry.choice.template().describe().frailty().flatMap(Node::family);
                    return Arrays.equals(entry.choice.flips(), winner.choice.flips())
                            && (own.isEmpty() || own.equals(generator));
                }))
                .filter(entry -> pairsSuit(entry.choice))
                .map(entry -> new Entry(entry.description, entry.choice.by(FitMethod.PAIRWISE), 0, 0, false))
                .toList();
        if (entries.size() > 1) {
            List<Entry> results = rank("trying families on pairs", entries, 0, warnings);
            results.forEach(entry -> candidates.add(candidate(entry, false)));
            if (!results.get(0).description.equals(winner.description)) {
                warnings.add(
                        "'" + results.get(0).description + "' fits the pairs better than the chosen model, but has no"
                                + " affordable full likelihood to compare. The pairwise method chooses among all families");
            }
        }
    }

    private static Candidate candidate(Entry entry, boolean chosen) {
        return new Candidate(
                entry.description,
                entry.choice.method(),
                entry.choice.z().length,
                entry.value,
                entry.score,
                entry.refined,
                chosen);
    }

    private List<Entry> rank(String label, List<Entry> entries, int finalists, List<String> warnings) {
        String[] failures = new String[entries.size()];
        List<Entry> results = new ArrayList<>(workers.map(label, entries.size(), k -> {
            try {
                return improved(entries.get(k), false);
            } catch (PluginException e) {
                failures[k] = "a candidate was passed over: " + e.getMessage();
                return new Entry("", entries.get(k).choice, Double.NaN, Double.NaN, false);
            }
        }));
        Arrays.stream(failures).filter(Objects::nonNull).distinct().forEach(warnings::add);
        results.removeIf(entry -> !Double.isFinite(entry.score));
        results.sort(Comparator.comparingDouble(Entry::score));
        List<Entry> best = workers.map(
                "refining the best", Math.min(finalists, results.size()), k -> merged(improved(results.get(k), true)));
        for (int k = 0; k < best.size(); k++) {
            results.set(k, best.get(k));
        }
        results.sort(Comparator.comparingDouble(Entry::score));
        return results;
    }

    /** Searches briefly on the subsample, or fully; either way it is then scored on the rows that all share. */
    private Entry improved(Entry entry, boolean fully) {
        FitState choice = entry.choice;
        Workers quiet = workers.quiet();
        Estimator.Optimum optimum = choice.estimator(
                        fully ? ranking : screening, fully ? Estimator.PAIR_ROWS : SCREENING_PAIR_ROWS, seed, quiet)
                .maximise(choice.z(), fully ? 0.01 : 0.3, fully ? 60 : SCREENING_STEPS);
        // Classes of pairs differ between shapes, so all pairs count, on fewer rows.
        double pairs = choice.flips().length * (choice.flips().length - 1.0) / 2;
        boolean full = choice.method() == FitMethod.LIKELIHOOD;
        PseudoObservations rows = full ? ranking : ranking.head(Math.max(50, Estimator.PAIR_ROWS / pairs));
        double value =
                choice.estimator(rows, Double.POSITIVE_INFINITY, seed, quiet).value(optimum.z());
        // A pairwise likelihood uses each value d − 1 times, and so overfits about that much more.
        double penalty = 2.0 * choice.z().length * (full ? 1 : choice.flips().length - 1);
        return new Entry(
                entry.description, choice.at(optimum.z()), value, penalty - 2 * value, fully && optimum.converged());
    }

    private Entry merged(Entry entry) {
        FitState choice = entry.choice;
        return CandidateModels.withoutRedundantNodes(
                        choice.template().describe(),
                        choice.template().at(choice.z()).describe())
                .map(model -> FitState.of(model, catalog, choice.flips(), Optional.of(choice.method()), screening))
                .map(simpler -> improved(improved(new Entry(entry.description, simpler, 0, 0, false), false), true))
                .filter(simpler -> simpler.score <= entry.score)
                .map(this::merged)
                .orElse(entry);
    }
}
