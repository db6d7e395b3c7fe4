package org.archimax.internal.fit.scoring;

import com.google.common.primitives.Doubles;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.search.FitState;
import org.archimax.internal.fit.search.SearchEffort;
import org.archimax.internal.fit.search.SpikeGuard;
import org.archimax.internal.fit.search.TupleCells;
import org.archimax.internal.work.Workers;
import org.archimax.numerics.Columns;
import org.archimax.result.Estimate;

/**
 * Two-fold cross-validation: each half of the rows is scored by a model that was fitted to the other half. A wide or
 * long table is scored on a part. Thread-safe.
 */
public final class HeldOut {
    /** Halves of a shorter table say nothing. */
    private static final int MIN_ROWS = 40;
    /**
     * The rows that are scored, within these limits, times the pairs come to about the budget. A row with intervals
     * costs some twenty times as much.
     */
    private static final int FEWEST_ROWS = 400;

    private static final int MOST_ROWS = 10_000;
    private static final double PAIR_ROWS = 2.5e5;
    private static final double INTERVAL_PAIR_ROWS = 2.5e4;

    /** Columns are given up first, until the budget allows so many rows. */
    private static final int AMPLE_ROWS = 1000;

    private static final int MAX_COLUMNS = 32;
    private static final int MAX_INTERVAL_COLUMNS = 10;
    /** The columns that are scored, spread evenly over the table. */
    public final int[] columns;
    /** All columns of the rows that are used. */
    public final PseudoObservations data;

    /** About the share of a pair's rows that differ, and so cost time. */
    public final double distinctShare;

    private final Workers workers;

    /**
     * Each row's mean log-likelihood over the pairs, and that of all scored columns together where the model affords
     * one.
     */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    public record Scores(double[] pairs, Optional<double[]> joint) {
        private Scores followedBy(Scores other) {
            return new Scores(
                    Doubles.concat(pairs, other.pairs),
                    joint.flatMap(early -> other.joint.map(late -> Doubles.concat(early, late))));
        }
    }

    private HeldOut(PseudoObservations all, Workers workers) {
        this.workers = workers;
        int count = Math.min(
                all.dimension,
                all.hasIntervals()
                        ? MAX_INTERVAL_COLUMNS
                        : Math.min(MAX_COLUMNS, (int) Math.sqrt(2 * PAIR_ROWS / Math.min(all.rows, AMPLE_ROWS))));
        columns = IntStream.range(0, count).map(k -> k * all.dimension / count).toArray();
        PseudoObservations probe = all.columns(0, all.dimension - 1).head(FEWEST_ROWS);
        distinctShare = (double) TupleCells.of(probe).distinctRows() / probe.rows;
        double budget = all.hasIntervals() ? INTERVAL_PAIR_ROWS / distinctShare : PAIR_ROWS;
        data = all.head(Math.max(FEWEST_ROWS, Math.min(MOST_ROWS, budget / (count * (count - 1.0) / 2))));
    }

    /** The split of some data, unless they have too few rows. */
    public static Optional<HeldOut> of(PseudoObservations weighted, Workers workers) {
        PseudoObservations all = weighted.weights.counts ? weighted.expanded() : weighted;
        return all.effectiveRows() < MIN_ROWS ? Optional.empty() : Optional.of(new HeldOut(all, workers));
    }

    /** The first or the second half of the rows, with all columns. */
    public PseudoObservations half(int which) {
        return which == 0 ? data.slice(0, data.rows / 2) : data.slice(data.rows / 2, data.rows);
    }

    /**
     * The scores of several models. The function fits them to some rows of all columns, and gives their forecasts for
     * the scored ones.
     */
    public List<Scores> scoreAll(Function<PseudoObservations, List<Forecast>> fit) {
        List<List<Scores>> halves = workers.map("scoring held-out rows", 2, which -> {
            PseudoObservations scored = half(which).columns(columns);
            boolean values = Arrays.stream(columns).allMatch(j -> data.column(j).allValues);
            return fit.apply(half(1 - which)).stream()
                    .map(forecast -> new Scores(
                            forecast.ofPairs(scored, workers), values ? forecast.ofAll(scored) : Optional.empty()))
                    .toList();
        });
        return IntStream.range(0, halves.get(0).size())
                .mapToObj(k -> halves.get(0).get(k).followedBy(halves.get(1).get(k)))
                .toList();
    }

    /** The scores of one template, whose search on each half starts from a state. */
    public Scores score(FitState state, SearchEffort effort, long seed) {
        return scoreAll(rows -> List.of(forecast(SpikeGuard.search(state, rows, effort, seed, workers.quiet())
                        .state()
                        .model())))
                .get(0);
    }

    /** The forecast of a model of all columns for the scored ones. */
    public Forecast forecast(CompiledModel whole) {
        return new ModelForecast(whole.dimension == columns.length ? whole : whole.submodel(columns), workers);
    }

    /** By how much one model's scores exceed another's. */
    public Estimate lead(double[] first, double[] second) {
        double[] difference = new double[first.length];
        Columns.subtract(first, second, difference, first.length);
        return data.mean(difference);
    }
}
