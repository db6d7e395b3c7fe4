package org.archimax.internal.fit.diagnostics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.fit.PairFit;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.pairs.PairMeasures;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.sampling.Sampler;
import org.archimax.internal.work.Workers;
import org.archimax.model.Fitted;
import org.archimax.numerics.Ranks;
import org.archimax.numerics.Student;
import org.archimax.result.Estimate;
import org.archimax.result.Method;

/** Holds a fitted copula against the data pair by pair, and says in words where it misses them by more than chance. */
public final class PairComparison {
    /** All pairs of 50 variables. */
    private static final int MAX_PAIRS = 1225;

    /** The most pairs without a closed form whose figures are found one by one. Each takes a quadrature, or a simulation of its own. */
    private static final int MAX_DEAR_PAIRS = 45;

    private static final int MAX_TAU_ROWS = 50_000;

    /** The chance of a false warning over all pairs, for tau and for the tails. */
    private static final double FALSE_ALARM = 0.005;

    /** Smaller gaps in tau and in a tail figure are not worth a warning, however many rows prove them. */
    private static final double NOTABLE_TAU = 0.05;

    private static final double NOTABLE_TAIL = 0.1;

    /** A tail with fewer rows than this is too short for the normal approximation. */
    private static final int MIN_TAIL_ROWS = 20;

    private final CompiledModel fitted;
    private final PseudoObservations data;
    private final Precision precision;
    private final Map<Object, List<Estimate>> known = new ConcurrentHashMap<>();

    /** A figure of one pair, with the gap between data and model in its standard errors. */
    private record Gap(
            PairFit pair, Fitted.Side side, String figure, double observed, double expected, double errors) {}

    private PairComparison(CompiledModel fitted, PseudoObservations data, Workers workers) {
        this.fitted = fitted;
        this.data = data;
        this.precision = new Precision(Double.NaN, workers);
    }

    /** The pairs, each kind of miss, and the two tails. */
    public record Result(List<PairFit> pairs, List<Fitted.Miss> misses, Tail lower, Tail upper) {}

    /** The mean over the pairs of the chance that one variable lies in a 5% tail given that the other does. Ties and censoring may hide it in the data. */
    public record Tail(Estimate model, OptionalDouble data) {}

    /** Compares the pairs, and warns of those that the model misses. */
    public static Result of(
            CompiledModel fitted, PseudoObservations weighted, Workers workers, Consumer<String> warnings) {
        PairComparison comparison = new PairComparison(fitted, weighted.expanded(), workers);
        boolean exact =
                fitted.closedForm() && fitted.blocks.stream().allMatch(block -> block.prunable() || block.exact());
        boolean simulates = Sampler.method(fitted, Sampler.DEFAULT_TRUNCATION).kind() != Method.Kind.UNAVAILABLE;
        List<int[]> pairs = PseudoObservations.pairs(fitted.dimension, exact || simulates ? MAX_PAIRS : MAX_DEAR_PAIRS);
        Predicate<int[]> inexact = pair -> simulates
                && !(exact || (pairs.size() <= MAX_DEAR_PAIRS && new PairMeasures(fitted.submodel(pair)).exact()));
        Predicate<int[]> simulated =
                inexact.or(pair -> simulates && Arrays.stream(pair).anyMatch(j -> weighted.column(j).hasIntervals));
        Map<int[], List<Estimate>> figures =
                SimulatedPairs.of(fitted, pairs.stream().filter(simulated).toList(), comparison.data, true, workers);
        PseudoObservations few = comparison.data.head(MAX_TAU_ROWS);
        List<List<Gap>> gaps = workers.map(
                "comparing pairs",
                pairs.size(),
                k -> comparison.compare(
                        pairs.get(k)[0],
                        pairs.get(k)[1],
                        Optional.ofNullable(figures.get(pairs.get(k))),
                        few,
                        weighted.effectiveRows()));
        double critical = -Student.normalQuantile(FALSE_ALARM / 2 / pairs.size());
        List<Fitted.Miss> misses = new ArrayList<>();
        for (int figure : new int[] {2, 1, 0}) {
            misses(
                            gaps.stream().map(three -> three.get(figure)),
                            figure == 0 ? critical : critical + 0.5,
                            figure == 0 ? NOTABLE_TAU : NOTABLE_TAIL,
                            figure == 0 ? "the dependence" : "the joint extremes",
                            pairs.size(),
                            warnings)
                    .ifPresent(misses::add);
        }
        List<PairFit> compared = gaps.stream().map(three -> three.get(0).pair).toList();
        // The figures above have the data's ties and censoring, and the model's own tails have none.
        Map<int[], List<Estimate>> drawn = weighted.hasIntervals()
                ? SimulatedPairs.of(fitted, pairs.stream().filter(inexact).toList(), comparison.data, false, workers)
                : figures;
        List<List<Estimate>> own = pairs.stream()
                .map(pair -> drawn.containsKey(pair) ? drawn.get(pair) : comparison.exactFigures(pair[0], pair[1]))
                .toList();
        return new Result(
                compared, misses, comparison.meanTail(false, compared, own), comparison.meanTail(true, compared, own));
    }

    private Tail meanTail(boolean upper, List<PairFit> pairs, List<List<Estimate>> own) {
        boolean hidden = IntStream.range(0, data.dimension)
                .mapToObj(data::column)
                .anyMatch(column -> IntStream.range(0, data.rows)
                        .anyMatch(i -> !column.isMissing(i)
                                && column.upper[i] - column.lower[i] > PairFit.TAIL
                                && (upper ? 1 - column.upper[i] : column.lower[i]) < PairFit.TAIL));
        ToDoubleFunction<ToDoubleFunction<Estimate>> mean = part -> own.stream()
                .map(three -> three.get(upper ? 2 : 1))
                .mapToDouble(part)
                .average()
                .orElseThrow();
        return new Tail(
                new Estimate(mean.applyAsDouble(Estimate::value), mean.applyAsDouble(Estimate::standardError)),
                hidden
                        ? OptionalDouble.empty()
                        : pairs.stream()
                                .mapToDouble(upper ? PairFit::empiricalUpper : PairFit::empiricalLower)
                                .average());
    }

    private static Optional<Fitted.Miss> misses(
            Stream<Gap> gaps, double critical, double notable, String what, int compared, Consumer<String> warnings) {
        List<Gap> missed = gaps.filter(gap -> gap.errors > critical && Math.abs(gap.observed - gap.expected) >= notable)
                .sorted(Comparator.comparingDouble(gap -> -Math.abs(gap.observed - gap.expected)))
                .toList();
        if (missed.isEmpty()) {
            return Optional.empty();
        }
        List<String> worst = missed.stream()
                .limit(3)
                .map(gap -> gap.pair.first() + " and " + gap.pair.second() + " have " + gap.figure + " "
                        + twoDecimals(gap.observed) + " where it gives " + twoDecimals(gap.expected))
                .toList();
        String count = "misses " + what + " of " + missed.size() + " of the " + compared + " pairs compared";
        warnings.accept("the model " + count + " by more than chance: " + String.join("; ", worst)
                + ". Do not rely on joint figures for such pairs; fit them alone, or try another template");
        return Optional.of(new Fitted.Miss(
                missed.get(0).side,
                missed.stream()
                        .flatMap(gap -> Stream.of(gap.pair.first(), gap.pair.second()))
                        .distinct()
                        .toList(),
                count + ": " + worst.get(0)));
    }

    static String twoDecimals(double value) {
        return String.format(Locale.ROOT, "%.2f", value);
    }

    /** The gaps in tau, in the lower tail and in the upper tail. */
    private List<Gap> compare(
            int a, int b, Optional<List<Estimate>> simulated, PseudoObservations few, double effectiveRows) {
        List<Estimate> model = simulated.orElseGet(() -> exactFigures(a, b));
        PseudoObservations both = data.pair(a, b);
        double[] terms = few.concordances(a, b);
        Estimate tau = Replicates.mean(terms);
        PairFit pair = new PairFit(
                fitted.name(a),
                fitted.name(b),
                tau.value(),
                model.get(0),
                tail(both, false),
                model.get(1),
                tail(both, true),
                model.get(2));
        double rows = Math.min(data.rows, effectiveRows) * both.rows / data.rows;
        // The spread of the terms is unreliable in a short table, so the error is never taken below that of
        // independence, shrunk for strong dependence.
        double tauError = Math.max(
                2 * tau.standardError() * Math.sqrt(Math.max(1, few.rows / effectiveRows)),
                (1 - Math.pow(model.get(0).value(), 2)) * Math.sqrt(4 / (9 * rows)));
        return List.of(
                new Gap(
                        pair,
                        Fitted.Side.ALL,
                        "tau",
                        tau.value(),
                        model.get(0).value(),
                        Math.abs(tau.value() - model.get(0).value())
                                / Math.hypot(tauError, model.get(0).standardError())),
                tailGap(pair, both, false, pair.empiricalLower(), pair.fittedLower(), rows),
                tailGap(pair, both, true, pair.empiricalUpper(), pair.fittedUpper(), rows));
    }

    private static double tail(PseudoObservations pair, boolean upper) {
        return Ranks.tailConcentration(pair.column(0).u, pair.column(1).u, PairFit.TAIL, upper);
    }

    /**
     * A tail figure is a share of the rows in that tail. On the arcsine scale its error depends only on their number.
     */
    private static Gap tailGap(
            PairFit pair, PseudoObservations both, boolean upper, double observed, Estimate expected, double rows) {
        double share = IntStream.range(0, 2)
                        .mapToLong(side -> Arrays.stream(both.column(side).u)
                                .filter(u -> (upper ? 1 - u : u) <= PairFit.TAIL)
                                .count())
                        .min()
                        .orElseThrow()
                / (double) both.rows;
        double gap = Math.asin(Math.sqrt(observed)) - Math.asin(Math.sqrt(Math.min(1, expected.value())));
        return new Gap(
                pair,
                upper ? Fitted.Side.UPPER : Fitted.Side.LOWER,
                (upper ? "an upper" : "a lower") + " 5% tail concentration of",
                observed,
                expected.value(),
                share * rows >= MIN_TAIL_ROWS
                        ? Math.abs(gap) / Math.hypot(0.5 / Math.sqrt(share * rows), 2 * expected.standardError())
                        : 0);
    }

    private List<Estimate> exactFigures(int a, int b) {
        CompiledModel pair = fitted.submodel(a, b);
        return known.computeIfAbsent(pair.copulaKey(), key -> {
            PairMeasures measures = new PairMeasures(pair);
            return List.of(
                    measures.tau(precision),
                    measures.concentration(PairFit.TAIL, false, precision),
                    measures.concentration(PairFit.TAIL, true, precision));
        });
    }
}
