package org.archimax.internal.fit.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.ArchimedeanFamily;
import org.archimax.api.PairMatrixFamily;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.scoring.HeldOut;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.MatrixFit;
import org.archimax.internal.fit.search.SearchEffort;
import org.archimax.model.Node;

/**
 * Finds the best models without an affordable density, and scores them on held-out pairs. Generators and families are
 * first raced on a few pairs, each with its own best entry.
 */
final class PairContest {
    /** The race takes so many pairs of so many rows. */
    private static final int RACE_PAIRS = 12;

    private static final int RACE_ROWS = 200;

    /** Rows with intervals cost far more, so their race takes so many pairs and so many distinct rows. */
    private static final int INTERVAL_RACE_PAIRS = 4;

    private static final int INTERVAL_RACE_ROWS = 100;
    /** The shared parameters of each half come from so many pairs times rows, if the result is only to be reported. */
    private static final SearchEffort ROUGH = new SearchEffort(1e4, 0.3, 8);

    static final SearchEffort CAREFUL = new SearchEffort(5e4, 0.05, 20);
    /** If a result may be chosen, so many generators are raced with every family, and so many results are scored. */
    private static final int LEADERS = 2;

    private static final int FINALISTS = 3;
    private final CandidateRanking ranker;
    private final CandidateModels models;
    private final Orientations orientations;
    private final HeldOut split;
    private final PseudoObservations racing;
    private final SearchEffort brief;

    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Runner(Optional<ArchimedeanFamily> generator, PairMatrixFamily stdf, boolean[] flips) {}

    private record Lap(Runner runner, MatrixFit fit) {
        /** The few pairs of the race share their variables, so a parameter costs twice as much as in AIC. */
        double score() {
            return 2 * fit.optimum.z().length - fit.optimum.value();
        }
    }

    PairContest(CandidateRanking ranker, CandidateModels models, Orientations orientations, HeldOut split) {
        this.ranker = ranker;
        this.models = models;
        this.orientations = orientations;
        this.split = split;
        racing = split.data
                .head(split.data.hasIntervals() ? INTERVAL_RACE_ROWS / split.distinctShare : RACE_ROWS)
                .columns(split.columns);
        brief = new SearchEffort(
                (double) (split.data.hasIntervals() ? INTERVAL_RACE_PAIRS : RACE_PAIRS) * racing.rows,
                SearchEffort.BRIEF.tolerance(),
                SearchEffort.BRIEF.steps());
    }

    /**
     * The contestants beside the winner by likelihood. With {@code thorough}, more are scored, even families that
     * cannot follow the tree, and with more care.
     */
    List<Contestant> beside(FitState winner, List<ArchimedeanFamily> generators, boolean thorough) {
        List<Contestant> all = new ArrayList<>();
        ranker.trying(
                        "scoring matrices",
                        race(generators, thorough ? LEADERS : 1).stream()
                                .limit(thorough ? FINALISTS : 1)
                                .toList(),
                        lap -> Optional.of(scored(lap, thorough ? CAREFUL : ROUGH)))
                .forEach(all::addAll);
        List<CandidateModels.CandidateModel> others = models.slow.stream()
                .filter(stdf -> thorough
                        || stdf.hierarchical()
                        || models.tree.children().isEmpty())
                .flatMap(stdf -> Stream.of(Optional.<ArchimedeanFamily>empty(), models.generatorOf(winner))
                        .distinct()
                        .map(generator -> models.over(generator, stdf)))
                .toList();
        all.addAll(ranker.trying(
                "trying families on pairs",
                others,
                model -> Optional.of(ranker.start(model.model(), winner.flips(), FitMethod.PAIRWISE))
                        .filter(state -> state.obstacle(ranker.screening).isEmpty())
                        .map(state -> new Contestant(
                                model.description() + orientations.suffix(state.flips()),
                                () -> state,
                                state.z().length,
                                split.score(state, thorough ? CAREFUL : ROUGH, ranker.seed)))));
        return all;
    }

    /**
     * The laps from the best on. The family with the fewest parameters that does best alone runs under every generator,
     * and the other families under the best few.
     */
    private List<Lap> race(List<ArchimedeanFamily> generators, int leaders) {
        List<Lap> laps = new ArrayList<>();
        run(
                laps,
                models.matrices.stream()
                        .flatMap(stdf -> orientations.both().map(flips -> new Runner(Optional.empty(), stdf, flips))));
        laps.stream()
                .min(Comparator.comparingInt(lap -> lap.fit.optimum.z().length))
                .map(lap -> lap.runner.stdf)
                .ifPresent(pacer -> {
                    run(
                            laps,
                            generators.stream()
                                    .flatMap(generator -> orientations
                                            .both()
                                            .map(flips -> new Runner(Optional.of(generator), pacer, flips))));
                    run(
                            laps,
                            laps.stream()
                                    .map(Lap::runner)
                                    .filter(runner -> runner.generator.isPresent())
                                    .limit(leaders)
                                    .flatMap(leader -> models.matrices.stream()
                                            .filter(stdf -> !stdf.equals(pacer))
                                            .map(stdf -> new Runner(leader.generator, stdf, leader.flips))));
                });
        return laps;
    }

    private void run(List<Lap> laps, Stream<Runner> runners) {
        List<String> scored =
                Arrays.stream(split.columns).mapToObj(models.names::get).toList();
        laps.addAll(ranker.trying("trying free matrices", runners.toList(), runner -> {
            boolean[] flips = new boolean[scored.size()];
            IntStream.range(0, flips.length).forEach(k -> flips[k] = runner.flips[split.columns[k]]);
            CompiledTemplate template = new CompiledTemplate(
                    models.overMatrix(runner.generator, runner.stdf).model().toBuilder()
                            .variables(scored)
                            .build(),
                    ranker.catalog);
            return Optional.of(new Lap(
                            runner,
                            MatrixFit.of(ranker.catalog, template, flips, racing, brief, ranker.workers.quiet())))
                    .filter(lap -> Double.isFinite(lap.score()));
        }));
        laps.sort(Comparator.comparingDouble(Lap::score));
    }

    /** A lap's family as a tree of numbers and as a free matrix. */
    private List<Contestant> scored(Lap lap, SearchEffort effort) {
        List<HeldOut.Scores> scores = split.scoreAll(rows -> {
            MatrixFit.Entries entries = lap.fit
                    .on(
                            rows.columns(split.columns),
                            split.data.hasIntervals()
                                    ? new SearchEffort(
                                            (double) INTERVAL_RACE_PAIRS * rows.rows, brief.tolerance(), brief.steps())
                                    : effort)
                    .entries(columns -> models.tree);
            return List.of(
                    split.forecast(entries.asTree().model()),
                    split.forecast(entries.state().model()));
        });
        int shared = lap.fit.optimum.z().length;
        int d = models.names.size();
        return List.of(
                contestant(
                        models.over(lap.runner.generator, lap.runner.stdf),
                        lap.runner.flips,
                        shared + nodes(models.tree),
                        scores.get(0)),
                contestant(
                        models.overMatrix(lap.runner.generator, lap.runner.stdf),
                        lap.runner.flips,
                        shared + d * (d - 1) / 2,
                        scores.get(1)));
    }

    private static int nodes(Node node) {
        return 1 + node.children().stream().mapToInt(PairContest::nodes).sum();
    }

    private Contestant contestant(
            CandidateModels.CandidateModel model, boolean[] flips, int parameters, HeldOut.Scores scores) {
        return new Contestant(
                model.description() + orientations.suffix(flips),
                () -> ranker.start(model.model(), flips, FitMethod.PAIRWISE),
                parameters,
                scores);
    }
}
