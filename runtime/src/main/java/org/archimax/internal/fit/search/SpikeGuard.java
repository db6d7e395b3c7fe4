package org.archimax.internal.fit.search;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.archimax.api.NestedLogistic;
import org.archimax.fit.FitMethod;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.compiled.CompiledTemplate;
import org.archimax.internal.evaluation.RowLikelihood;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.internal.work.Workers;

/**
 * Runs a search, and keeps it from ending on a spike.
 *
 * <p>Two columns often have equal ranks in some row. A family that tends to a copula with mass on the diagonal, as
 * extremal t does for ν → 0, then has an unbounded pseudo-likelihood. If a search ends on such a ridge, it is repeated
 * in a box that leaves the ridge out. The ridge is kept only if it is far better by the likelihood of the rank
 * intervals, which is bounded. The search is also repeated if {@link RowSpikes} finds a ridge through single rows.
 */
public final class SpikeGuard {
    /** A density has a ridge if it falls by this factor within one rank, or within this distance, of the diagonal. */
    private static final double LOG_RIDGE_RATIO = Math.log(1.5);

    private static final double SMALLEST_OFFSET = 0.02;

    /** Data count as singular if the ridge gains this much log-likelihood, which chance does not give. */
    private static final double SINGULAR_GAIN = 10;

    /** Each cut halves the way from a spike to the first guess, so few are ever needed. */
    private static final int MOST_CUTS = 4;

    /**
     * The end of a search.
     *
     * @param data the data that the estimator works on
     * @param warning what the user should know, if there was a ridge
     */
    public record Result(
            FitState state,
            PseudoObservations data,
            Estimator estimator,
            Estimator.Optimum optimum,
            Optional<String> warning) {}

    private final SearchEffort effort;
    private final long seed;
    private final Workers workers;
    private final double offset;

    private SpikeGuard(SearchEffort effort, long seed, Workers workers, double rows) {
        this.effort = effort;
        this.seed = seed;
        this.workers = workers;
        offset = Math.max(SMALLEST_OFFSET, 1 / (rows + 1));
    }

    /** Searches from a state. */
    public static Result search(
            FitState from, PseudoObservations data, SearchEffort effort, long seed, Workers workers) {
        SpikeGuard guard = new SpikeGuard(effort, seed, workers, data.effectiveRows());
        Result found = guard.guardedAgainstDiagonal(from, data);
        for (int cut = 0; cut < MOST_CUTS; cut++) {
            FitState state = found.state;
            Optional<FitState> narrowed = RowSpikes.avoiding(
                    found, rows -> state.estimator(rows, effort.pairRows(), seed, workers), () -> guess(state, data));
            if (narrowed.isEmpty()) {
                break;
            }
            found = guard.plain(
                    narrowed.get(),
                    data,
                    Optional.of(
                            "the likelihood has a spike at single rows, which says nothing of the others. The search was stopped short of it; a family with fewer parameters may suit better"));
        }
        return found;
    }

    private static double[] guess(FitState state, PseudoObservations data) {
        return FitState.of(state.template(), state.flips(), Optional.of(state.method()), data)
                .z();
    }

    private Result plain(FitState from, PseudoObservations data, Optional<String> warning) {
        Estimator estimator = from.estimator(data, effort.pairRows(), seed, workers);
        Estimator.Optimum optimum = estimator.maximise(from.z(), effort.tolerance(), effort.steps());
        return new Result(from.at(optimum.z()), data, estimator, optimum, warning);
    }

    private Result guardedAgainstDiagonal(FitState from, PseudoObservations data) {
        Result first = plain(from, data, Optional.empty());
        boolean byLikelihood = from.method() == FitMethod.LIKELIHOOD || from.method() == FitMethod.PAIRWISE;
        if (!byLikelihood || !hasRidge(from.template(), first.optimum.z())) {
            return first;
        }
        double[] guess = guess(from, data);
        Optional<FitState> narrowed = withoutRidge(first.state, guess);
        // Without a parameter to blame, the ridge is that of strong dependence.
        if (narrowed.isEmpty()) {
            return first;
        }
        Result regular = plain(narrowed.get(), data, Optional.empty());
        if (IntStream.range(0, guess.length)
                .anyMatch(k -> regular.state.template().atBoundary(regular.state.z(), k)
                        && !from.template().atBoundary(regular.state.z(), k))) {
            return decide(
                    first,
                    new Result(
                            regular.state,
                            data,
                            regular.estimator,
                            regular.optimum,
                            Optional.of(
                                    "the likelihood rises towards a copula with mass on the diagonal, which the data do not support. The search was stopped short of it; another family may suit better")),
                    data);
        }
        return decide(first, regular, data);
    }

    private Result decide(Result ridge, Result regular, PseudoObservations data) {
        PseudoObservations bounded = withEqualRanksAsIntervals(data, ridge.state.flips());
        Result singular = plain(
                ridge.state,
                bounded,
                Optional.of(
                        "many rows have equal ranks in two columns, so the model has mass on or near the diagonal. Those ranks count as intervals"));
        double penalty = ridge.state.method() == FitMethod.PAIRWISE ? data.dimension - 1 : 1;
        return singular.optimum.value() - singular.estimator.value(regular.state.z()) > SINGULAR_GAIN * penalty
                ? singular
                : regular;
    }

    /**
     * Whether the density of some class of pairs peaks on the diagonal more sharply than ranks can resolve. Only a
     * block with a general ℓ can do that for a few rows while it fits the others.
     */
    private boolean hasRidge(CompiledTemplate template, double[] z) {
        CompiledModel model = template.validAt(z).orElse(null);
        if (model == null || model.blocks.stream().allMatch(block -> block.generator instanceof NestedLogistic)) {
            return false;
        }
        double[] first = {0.5, 0.5};
        double[] second = {0.5, 0.5 + offset};
        TupleCells probe = new TupleCells(
                new RankedColumn[] {new RankedColumn(first, first), new RankedColumn(second, second)},
                TupleCells::batchesOf);
        return TupleClass.pairs(model, 1).stream()
                .map(pairs -> probe.logLikelihoods(new RowLikelihood(pairs.submodel(model)), workers))
                .anyMatch(logs -> logs[0] - logs[1] > LOG_RIDGE_RATIO);
    }

    /**
     * Finds a coordinate whose return to the first guess removes the ridge, and cuts the box where the ridge begins.
     */
    private Optional<FitState> withoutRidge(FitState ridge, double[] guess) {
        CompiledTemplate template = ridge.template();
        for (int k = 0; k < guess.length; k++) {
            double[] z = ridge.z().clone();
            double bad = z[k];
            double good = guess[k];
            z[k] = good;
            if (hasRidge(template, z)) {
                continue;
            }
            for (int step = 0; step < 12; step++) {
                z[k] = (good + bad) / 2;
                if (hasRidge(template, z)) {
                    bad = z[k];
                } else {
                    good = z[k];
                }
            }
            return Optional.of(ridge.restartedWithin(k, good, guess));
        }
        return Optional.empty();
    }

    /** Widens each value that equals another of its row, once the flips are undone, to the interval of its ranks. */
    private static PseudoObservations withEqualRanksAsIntervals(PseudoObservations data, boolean[] flips) {
        PseudoObservations turned = data.flipped(flips);
        double halfRank = 0.5 / (data.effectiveRows() + 1);
        RankedColumn[] columns = new RankedColumn[data.dimension];
        for (int j = 0; j < columns.length; j++) {
            RankedColumn column = turned.column(j);
            double[] lower = column.lower.clone();
            double[] upper = column.upper.clone();
            Map<Double, Double> weightOfLevel = new HashMap<>();
            IntStream.range(0, data.rows)
                    .forEach(i -> weightOfLevel.merge(column.u[i], data.weights.values[i], Double::sum));
            for (int i = 0; i < data.rows; i++) {
                int row = i;
                if (lower[i] == upper[i]
                        && IntStream.range(0, columns.length)
                                        .filter(other ->
                                                Math.abs(turned.column(other).u[row] - column.u[row]) < halfRank / 2)
                                        .count()
                                > 1) {
                    double reach = halfRank * weightOfLevel.getOrDefault(column.u[i], 1.0);
                    lower[i] = Math.max(0, lower[i] - reach);
                    upper[i] = Math.min(1, upper[i] + reach);
                }
            }
            columns[j] = new RankedColumn(lower, upper);
        }
        return new PseudoObservations(columns, data.weights).flipped(flips);
    }

    /** The likelihood at a state, over all pairs if it is pairwise. On a ridge, equal ranks count as intervals. */
    public static double boundedValue(FitState state, PseudoObservations data, long seed, Workers workers) {
        boolean ridge = new SpikeGuard(SearchEffort.BRIEF, seed, workers, data.effectiveRows())
                .hasRidge(state.template(), state.z());
        return state.estimator(
                        ridge ? withEqualRanksAsIntervals(data, state.flips()) : data,
                        Double.POSITIVE_INFINITY,
                        seed,
                        workers)
                .value(state.z());
    }
}
