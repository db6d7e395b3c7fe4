package org.archimax.internal.fit.margins;

import java.util.Arrays;
import java.util.List;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.margins.MarginFamily;
import org.archimax.internal.text.Names;
import org.archimax.model.Margin;

/** Completes empirical margins: a few hundred order statistics at most, and generalised Pareto tails on request. */
public final class EmpiricalKnots {
    private static final int ALL_UP_TO = 150;
    private static final int BODY_STEPS = 64;
    /** Towards either end, the ranks that are kept close in by this factor. */
    private static final double TAIL_GROWTH = 1.2;

    private static final int MIN_EXCESSES = 10;

    private EmpiricalKnots() {}

    /** Fills in whatever an empirical margin leaves out. The data are sorted. */
    public static Margin complete(
            String variable, Margin given, boolean withTails, double[] sorted, List<FittedParameter> fitted) {
        Margin margin = given;
        int n = sorted.length;
        boolean lowerTail = withTails
                && (given.parameters().has("lower-scale")
                        || given.parameters().has("lower-shape")
                        || (given.quantiles().length == 0 && sorted[0] < 0));
        if (given.quantiles().length == 0) {
            int excesses = Math.max(MIN_EXCESSES, Math.min(n / 10, (int) (5 * Math.sqrt(n))));
            if (withTails && n < 4 * excesses) {
                throw new InputException("a generalised Pareto tail for " + Names.quote(variable)
                        + " needs at least 40 rows. Use the empirical margin");
            }
            margin = knots(given, sorted, lowerTail ? excesses : 0, n - 1 - (withTails ? excesses : 0));
        }
        double[] knots = margin.quantiles();
        if (withTails) {
            double threshold = knots[knots.length - 1];
            margin = tail(variable, margin, "", Arrays.stream(sorted).map(x -> x - threshold), fitted);
        }
        return lowerTail
                ? tail(variable, margin, "lower-", Arrays.stream(sorted).map(x -> knots[0] - x), fitted)
                : margin;
    }

    private static Margin knots(Margin margin, double[] sorted, int first, int last) {
        int n = sorted.length;
        TreeSet<Integer> wanted = new TreeSet<>(List.of(first, last));
        double widest = n <= ALL_UP_TO ? 1 : (double) n / BODY_STEPS;
        for (double rank = 0; rank < n / 2.0; rank += Math.max(1, Math.min(widest, (TAIL_GROWTH - 1) * rank))) {
            wanted.add((int) rank);
            wanted.add(n - 1 - (int) rank);
        }
        // A run of equal values keeps both its ends, and so its mass.
        TreeSet<Integer> kept = new TreeSet<>();
        for (int index : wanted.subSet(first, true, last, true)) {
            int from = index;
            int to = index;
            while (from > 0 && sorted[from - 1] == sorted[index]) {
                from--;
            }
            while (to < n - 1 && sorted[to + 1] == sorted[index]) {
                to++;
            }
            kept.addAll(List.of(from, to));
        }
        double unit = Math.pow(10, Math.ceil(Math.log10(n)) + 2);
        return margin.withKnots(
                kept.stream()
                        .mapToDouble(i -> Math.rint(unit * (i + 1) / (n + 1)) / unit)
                        .toArray(),
                kept.stream().mapToDouble(i -> sorted[i]).toArray());
    }

    private static Margin tail(
            String variable, Margin margin, String prefix, DoubleStream differences, List<FittedParameter> fitted) {
        Parameters fixed = Parameters.of("location", 0);
        for (String key : List.of("scale", "shape")) {
            fixed = margin.parameters().has(prefix + key)
                    ? fixed.with(key, margin.parameters().get(prefix + key))
                    : fixed;
        }
        if (fixed.names().size() == 3) {
            return margin;
        }
        double[] excesses = differences.filter(excess -> excess > 0).sorted().toArray();
        if (excesses.length < MIN_EXCESSES / 2) {
            throw new InputException(Names.quote(variable)
                    + " has too few distinct extreme values for a generalised Pareto tail. Use the empirical margin");
        }
        Margin result = margin;
        for (FittedParameter parameter : new MarginLikelihood(variable, MarginFamily.GPD, fixed, excesses).maximise()) {
            result = result.with(prefix + parameter.name(), parameter.estimate());
            fitted.add(MarginLikelihood.renamed(parameter, variable, prefix));
        }
        return result;
    }
}
