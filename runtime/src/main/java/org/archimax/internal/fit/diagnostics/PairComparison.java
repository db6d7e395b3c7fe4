package org.archimax.internal.fit.diagnostics;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.fit.PairFit;
import org.archimax.internal.compiled.CompiledModel;
import org.archimax.internal.evaluation.effort.Precision;
import org.archimax.internal.evaluation.effort.Replicates;
import org.archimax.internal.evaluation.pairs.PairMeasures;
import org.archimax.internal.fit.data.PseudoObservations;
import org.archimax.internal.fit.data.RankedColumn;
import org.archimax.internal.fit.search.Simulator;
import org.archimax.internal.fit.search.Tuning;
import org.archimax.internal.work.Workers;
import org.archimax.model.Fitted;
import org.archimax.numerics.Ranks;
import org.archimax.numerics.Student;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/** Compares a fitted copula with the data pair by pair, and says in words where they differ significantly. */
public final class PairComparison {
    /** All pairs of 50 variables, and of 10 where each takes a quadrature of its own. */
    private static final int MAX_PAIRS = 1225;

    private static final int MAX_EXPENSIVE_PAIRS = 45;

    /** The probability of a false warning over all pairs, for tau and for the tails. */
    private static final double FALSE_ALARM = 0.005;

    /** Smaller gaps in tau and in a tail figure are not reported, even if they are significant. */
    private static final double NOTABLE_TAU = 0.05;

    private static final double NOTABLE_TAIL = 0.1;

    /** A tail with fewer rows than this is too short for the normal approximation. */
    private static final int MIN_TAIL_ROWS = 20;

    public final List<PairFit> pairs = new ArrayList<>();
    final List<Fitted.Miss> misses = new ArrayList<>();
    final List<String> warnings = new ArrayList<>();
    private final PseudoObservations data;

    /** Each pair's figures, which are exact where the model allows. */
    private final List<Figures> own;

    /**
     * A model's figures for one pair, as the data's ties and censoring would show them. A tail figure is the
     * probability that one variable lies in a 5% tail given that the other does. The last two are the model's own, with
     * no ties or censoring.
     */
    record Figures(Estimate tau, Estimate lower, Estimate upper, Estimate ownLower, Estimate ownUpper) {}

    /** A figure of one pair, with the difference between data and model in standard errors. */
    private record Gap(PairFit pair, Fitted.Side side, double observed, double expected, double errors) {
        double size() {
            return Math.abs(observed - expected);
        }

        String inWords(String figure) {
            String values = String.format(Locale.ROOT, " %.2f where it gives %.2f", observed, expected);
            return pair.first() + " and " + pair.second() + " have " + figure + values;
        }
    }

    public PairComparison(CompiledModel fitted, PseudoObservations weighted, Workers workers) {
        data = weighted.expanded();
        boolean closed =
                fitted.closedForm() && Iterables.all(fitted.stdfBlocks, block -> block.prunable() || block.exact());
        boolean simulates = Simulator.obstacle(fitted).isEmpty();
        List<int[]> chosen =
                PseudoObservations.pairs(fitted.dimension, closed || simulates ? MAX_PAIRS : MAX_EXPENSIVE_PAIRS);
        boolean exact = closed
                || (chosen.size() <= MAX_EXPENSIVE_PAIRS
                        && Iterables.all(chosen, pair -> new PairMeasures(fitted.submodel(pair)).exact()));
        List<Figures> drawn = simulates && (data.hasIntervals() || !exact)
                ? SimulatedPairs.of(fitted, chosen, data, workers.quiet())
                : null;
        own = drawn == null || exact ? exact(fitted, chosen, workers.quiet()) : drawn;
        List<Figures> expected = drawn == null ? own : drawn;
        IntFunction<List<Gap>> ofPair =
                k -> compare(fitted.names, chosen.get(k), expected.get(k), weighted.effectiveRows());
        List<Gap> gaps = Lists.newArrayList(Iterables.concat(workers.map("comparing pairs", chosen.size(), ofPair)));
        gaps.stream().filter(gap -> gap.side == Fitted.Side.ALL).forEach(gap -> pairs.add(gap.pair));
        Stream.of(Fitted.Side.UPPER, Fitted.Side.LOWER, Fitted.Side.ALL).forEach(side -> noteMisses(gaps, side));
    }

    private static List<Figures> exact(CompiledModel fitted, List<int[]> chosen, Workers workers) {
        Precision precision = new Precision(Double.NaN, workers);
        Map<Object, Figures> known = new ConcurrentHashMap<>();
        return workers.map("", chosen.size(), k -> {
            CompiledModel pair = fitted.submodel(chosen.get(k));
            return known.computeIfAbsent(pair.copulaKey(), key -> {
                PairMeasures measures = new PairMeasures(pair);
                Estimate lower = measures.concentration(PairFit.TAIL, false, precision);
                Estimate upper = measures.concentration(PairFit.TAIL, true, precision);
                return new Figures(measures.tau(precision), lower, upper, lower, upper);
            });
        });
    }

    /** The gaps in tau and in both tails. */
    private List<Gap> compare(List<String> names, int[] columns, Figures model, double effectiveRows) {
        PseudoObservations both = data.pair(columns[0], columns[1]);
        PseudoObservations few = data.head(Tuning.MAX_TAU_ROWS);
        Estimate tau = Replicates.mean(few.concordances(columns[0], columns[1]));
        double lower = Ranks.tailConcentration(both.column(0).u, both.column(1).u, PairFit.TAIL, false);
        double upper = Ranks.tailConcentration(both.column(0).u, both.column(1).u, PairFit.TAIL, true);
        String first = names.get(columns[0]);
        PairFit pair = new PairFit(
                first, names.get(columns[1]), tau.value(), model.tau, lower, model.lower, upper, model.upper);
        double rows = Math.min(data.rows, effectiveRows) * both.rows / data.rows;
        double fitted = model.tau.value();
        // In a short table the spread is unreliable, so the error is at least (1 − τ²) times that under independence.
        double spread = 2 * tau.standardError() * Math.sqrt(Math.max(1, few.rows / effectiveRows));
        double error = Math.hypot(
                Math.max(spread, (1 - fitted * fitted) * Math.sqrt(4 / (9 * rows))), model.tau.standardError());
        Gap ofTau = new Gap(pair, Fitted.Side.ALL, tau.value(), fitted, Math.abs(tau.value() - fitted) / error);
        return List.of(ofTau, tailGap(pair, both, false, rows), tailGap(pair, both, true, rows));
    }

    /**
     * A tail figure is a share of the rows in that tail. On the arcsine scale its error depends only on their number.
     */
    private static Gap tailGap(PairFit pair, PseudoObservations both, boolean upper, double rows) {
        double observed = upper ? pair.empiricalUpper() : pair.empiricalLower();
        Estimate model = upper ? pair.fittedUpper() : pair.fittedLower();
        double inTail =
                rows * Doubles.min(Vectors.of(2, j -> StatUtils.mean(SimulatedPairs.inTail(both.column(j).u, upper))));
        double gap = Math.abs(Math.asin(Math.sqrt(observed)) - Math.asin(Math.sqrt(Math.min(1, model.value()))));
        double errors =
                inTail < MIN_TAIL_ROWS ? 0 : gap / Math.hypot(0.5 / Math.sqrt(inTail), 2 * model.standardError());
        return new Gap(pair, upper ? Fitted.Side.UPPER : Fitted.Side.LOWER, observed, model.value(), errors);
    }

    private void noteMisses(List<Gap> gaps, Fitted.Side side) {
        boolean ofTau = side == Fitted.Side.ALL;
        // The tail figures are skewed, and so get half a standard error more.
        double critical = (ofTau ? 0 : 0.5) - Student.normalQuantile(FALSE_ALARM / 2 / pairs.size());
        List<Gap> missed = gaps.stream()
                .filter(gap ->
                        gap.side == side && gap.errors > critical && gap.size() >= (ofTau ? NOTABLE_TAU : NOTABLE_TAIL))
                .sorted(Comparator.comparingDouble(Gap::size).reversed())
                .toList();
        if (missed.isEmpty()) {
            return;
        }
        String figure =
                ofTau ? "tau" : (side == Fitted.Side.UPPER ? "an upper" : "a lower") + " 5% tail concentration of";
        List<String> worst =
                missed.stream().limit(3).map(gap -> gap.inWords(figure)).toList();
        String count = "misses the " + (ofTau ? "dependence" : "joint extremes") + " of " + missed.size() + " of the "
                + pairs.size() + " pairs compared";
        warnings.add("the model " + count + " by more than chance: " + String.join("; ", worst)
                + ". Do not rely on joint figures for such pairs; fit them alone, or try another template");
        Set<String> names = new LinkedHashSet<>();
        missed.forEach(gap -> names.addAll(List.of(gap.pair.first(), gap.pair.second())));
        misses.add(new Fitted.Miss(side, List.copyOf(names), count + ": " + worst.get(0)));
    }

    /** The mean over the pairs of the model's own figure for one tail. */
    Estimate meanTail(boolean upper) {
        List<Estimate> all = Lists.transform(own, upper ? Figures::ownUpper : Figures::ownLower);
        int n = all.size();
        return new Estimate(
                Vectors.sum(n, k -> all.get(k).value()) / n,
                Vectors.sum(n, k -> all.get(k).standardError()) / n);
    }

    /** The same for the data, unless its tail has too few rows, or ties or censoring hide it. */
    OptionalDouble observedTail(boolean upper) {
        Predicate<RankedColumn> hides = column -> Vectors.any(
                data.rows,
                i -> !column.isMissing(i)
                        && column.upper[i] - column.lower[i] > PairFit.TAIL
                        && (upper ? 1 - column.upper[i] : column.lower[i]) < PairFit.TAIL);
        DoubleStream all = pairs.stream().mapToDouble(upper ? PairFit::empiricalUpper : PairFit::empiricalLower);
        boolean tooFew = data.rows * PairFit.TAIL < MIN_TAIL_ROWS;
        return tooFew || Vectors.any(data.dimension, j -> hides.test(data.column(j)))
                ? OptionalDouble.empty()
                : all.average();
    }
}
