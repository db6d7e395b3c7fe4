package org.archimax.internal.fit.diagnostics;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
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
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Ranks;
import org.archimax.numerics.Student;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/** Holds a fitted copula against the data pair by pair, and says in words where it misses them by more than chance. */
public final class PairComparison {
    /** All pairs of 50 variables, and of 10 where each takes a quadrature of its own. */
    private static final int MAX_PAIRS = 1225;

    private static final int MAX_DEAR_PAIRS = 45;

    /** The chance of a false warning over all pairs, for tau and for the tails. */
    private static final double FALSE_ALARM = 0.005;

    /** Smaller gaps in tau than this, and in a tail figure than twice this, are not worth a warning, however many rows prove them. */
    private static final double NOTABLE_TAU = 0.05;

    /** A tail with fewer rows than this is too short for the normal approximation. */
    private static final int MIN_TAIL_ROWS = 20;

    /** The number of other rows that a simulated row is compared with. More would lower tau's error by little. */
    private static final int LAGS = 4;

    /** The sides of the three figures: tau, and the chance that one variable lies in a 5% tail given that the other does. */
    private static final List<Fitted.Side> SIDES = List.of(Fitted.Side.ALL, Fitted.Side.LOWER, Fitted.Side.UPPER);

    public final List<PairFit> pairs = new ArrayList<>();
    final List<Fitted.Miss> misses = new ArrayList<>();
    final List<String> warnings = new ArrayList<>();
    private final PseudoObservations data;

    /** For each pair, the model's three figures with the data's ties and censoring, and then its two tail figures without. */
    private final List<List<Estimate>> expected;

    /** A figure of one pair, with the standard errors that lie between data and model. */
    private record Gap(PairFit pair, double observed, double expected, double errors) {}

    /** Compares the pairs. */
    public PairComparison(CompiledModel fitted, PseudoObservations weighted, Workers workers) {
        data = weighted.expanded();
        boolean closed =
                fitted.closedForm() && Iterables.all(fitted.blocks, block -> block.prunable() || block.exact());
        boolean simulates = Simulator.obstacle(fitted).isEmpty();
        List<int[]> chosen =
                PseudoObservations.pairs(fitted.dimension, closed || simulates ? MAX_PAIRS : MAX_DEAR_PAIRS);
        boolean exact = closed
                || (chosen.size() <= MAX_DEAR_PAIRS
                        && Iterables.all(chosen, pair -> new PairMeasures(fitted.submodel(pair)).exact()));
        expected = simulates && (data.hasIntervals() || !exact)
                ? simulated(fitted, chosen, workers.quiet())
                : exact(fitted, chosen, workers.quiet());
        List<List<Gap>> gaps = workers.map(
                "comparing pairs",
                chosen.size(),
                k -> compare(fitted, chosen.get(k), expected.get(k), weighted.effectiveRows()));
        gaps.forEach(three -> pairs.add(three.get(0).pair));
        Stream.of(2, 1, 0).forEach(figure -> noteMisses(Lists.transform(gaps, three -> three.get(figure)), figure));
    }

    private static List<List<Estimate>> exact(CompiledModel fitted, List<int[]> chosen, Workers workers) {
        Precision precision = new Precision(Double.NaN, workers);
        Map<Object, List<Estimate>> known = new ConcurrentHashMap<>();
        return workers.map(
                "",
                chosen.size(),
                k -> known.computeIfAbsent(fitted.submodel(chosen.get(k)).copulaKey(), key -> {
                    PairMeasures measures = new PairMeasures(fitted.submodel(chosen.get(k)));
                    Estimate lower = measures.concentration(PairFit.TAIL, false, precision);
                    Estimate upper = measures.concentration(PairFit.TAIL, true, precision);
                    return List.of(measures.tau(precision), lower, upper, lower, upper);
                }));
    }

    /** Each figure is the inner product of two columns of signs or indicators over their size, so a pair costs little. */
    private List<List<Estimate>> simulated(CompiledModel fitted, List<int[]> chosen, Workers workers) {
        Simulator simulator = new Simulator(fitted);
        int n = Simulator.BATCH_ROWS;
        int count = Math.max(8, Math.min(64, Tuning.SIMULATED_ROWS_PER_ROW * data.rows / n));
        List<double[][]> batches = workers.map("", count, batch -> {
            double[][] own = simulator.draw(n, new RandomStream("pairs".hashCode(), batch));
            double[][] shown = data.coarsened(own);
            return Vectors.columns(5, figure -> {
                double[][] marks = Vectors.columns(own.length, j -> marks(figure < 3 ? shown[j] : own[j], figure));
                double[] sizes = Vectors.of(own.length, j -> Math.max(1, Vectors.dot(marks[j], marks[j])));
                return Vectors.of(chosen.size(), k -> {
                    int a = chosen.get(k)[0];
                    int b = chosen.get(k)[1];
                    return Vectors.dot(marks[a], marks[b])
                            / (figure == 0 ? Math.sqrt(sizes[a] * sizes[b]) : (sizes[a] + sizes[b]) / 2);
                });
            });
        });
        return Vectors.list(
                chosen.size(),
                k -> Vectors.list(5, figure -> Replicates.mean(Vectors.of(count, r -> batches.get(r)[figure][k]))));
    }

    /** For tau, the signs of the differences between rows. For a tail, 1 in the rows that lie in it. */
    private static double[] marks(double[] u, int figure) {
        int n = u.length;
        return figure == 0
                ? Vectors.of(LAGS * n, k -> Math.signum(u[k % n] - u[(k + 1 + k / n) % n]))
                : Vectors.map(u, x -> (figure % 2 == 0 ? 1 - x : x) <= PairFit.TAIL ? 1 : 0);
    }

    /** The gaps in tau, in the lower tail and in the upper tail. */
    private List<Gap> compare(CompiledModel fitted, int[] columns, List<Estimate> model, double effectiveRows) {
        PseudoObservations both = data.pair(columns[0], columns[1]);
        PseudoObservations few = data.head(Tuning.MAX_TAU_ROWS);
        Estimate tau = Replicates.mean(few.concordances(columns[0], columns[1]));
        double[] u = both.column(0).u;
        double[] v = both.column(1).u;
        double[] own = Vectors.of(3, k -> k == 0 ? tau.value() : Ranks.tailConcentration(u, v, PairFit.TAIL, k == 2));
        String first = fitted.name(columns[0]);
        PairFit pair = new PairFit(
                first, fitted.name(columns[1]), own[0], model.get(0), own[1], model.get(1), own[2], model.get(2));
        double rows = Math.min(data.rows, effectiveRows) * both.rows / data.rows;
        return Vectors.list(3, k -> {
            double value = model.get(k).value();
            if (k == 0) {
                // The spread is unreliable in a short table, so the error is at least that of independence, shrunk for
                // strong dependence.
                double error = 2 * tau.standardError() * Math.sqrt(Math.max(1, few.rows / effectiveRows));
                error = Math.max(error, (1 - value * value) * Math.sqrt(4 / (9 * rows)));
                return new Gap(
                        pair,
                        own[k],
                        value,
                        Math.abs(own[k] - value)
                                / Math.hypot(error, model.get(k).standardError()));
            }
            // A tail figure is a share of the rows in that tail. On the arcsine scale its error depends only on their
            // number.
            double inTail = Math.min(StatUtils.mean(marks(u, k)), StatUtils.mean(marks(v, k))) * rows;
            double gap = Math.abs(Math.asin(Math.sqrt(own[k])) - Math.asin(Math.sqrt(Math.min(1, value))));
            double error = Math.hypot(0.5 / Math.sqrt(inTail), 2 * model.get(k).standardError());
            return new Gap(pair, own[k], value, inTail >= MIN_TAIL_ROWS ? gap / error : 0);
        });
    }

    private void noteMisses(List<Gap> gaps, int figure) {
        double critical = (figure == 0 ? 0 : 0.5) - Student.normalQuantile(FALSE_ALARM / 2 / gaps.size());
        List<Gap> missed = gaps.stream()
                .filter(gap -> gap.errors > critical
                        && Math.abs(gap.observed - gap.expected) >= (figure == 0 ? 1 : 2) * NOTABLE_TAU)
                .sorted(Comparator.comparingDouble(gap -> -Math.abs(gap.observed - gap.expected)))
                .toList();
        String name = figure == 0 ? "tau" : (figure == 2 ? "an upper" : "a lower") + " 5% tail concentration of";
        List<String> worst = Lists.transform(
                missed,
                gap -> String.format(
                        Locale.ROOT,
                        "%s and %s have %s %.2f where it gives %.2f",
                        gap.pair.first(),
                        gap.pair.second(),
                        name,
                        gap.observed,
                        gap.expected));
        String count = "misses the " + (figure == 0 ? "dependence" : "joint extremes") + " of " + missed.size()
                + " of the " + gaps.size() + " pairs compared";
        if (!missed.isEmpty()) {
            warnings.add("the model " + count + " by more than chance: " + String.join("; ", Iterables.limit(worst, 3))
                    + ". Do not rely on joint figures for such pairs; fit them alone, or try another template");
            Set<String> names = new LinkedHashSet<>();
            missed.forEach(gap -> names.addAll(List.of(gap.pair.first(), gap.pair.second())));
            misses.add(new Fitted.Miss(SIDES.get(figure), List.copyOf(names), count + ": " + worst.get(0)));
        }
    }

    /** The mean over the pairs of the model's own figure for one tail. */
    Estimate meanTail(boolean upper) {
        List<Estimate> all = Lists.transform(expected, five -> five.get(upper ? 4 : 3));
        int n = all.size();
        return new Estimate(
                Vectors.sum(n, k -> all.get(k).value()) / n,
                Vectors.sum(n, k -> all.get(k).standardError()) / n);
    }

    /** The same for the data, unless ties or censoring hide it. */
    OptionalDouble observedTail(boolean upper) {
        Predicate<RankedColumn> hides = column -> Vectors.any(
                data.rows,
                i -> !column.isMissing(i)
                        && column.upper[i] - column.lower[i] > PairFit.TAIL
                        && (upper ? 1 - column.upper[i] : column.lower[i]) < PairFit.TAIL);
        DoubleStream all = pairs.stream().mapToDouble(upper ? PairFit::empiricalUpper : PairFit::empiricalLower);
        return Vectors.any(data.dimension, j -> hides.test(data.column(j))) ? OptionalDouble.empty() : all.average();
    }
}
