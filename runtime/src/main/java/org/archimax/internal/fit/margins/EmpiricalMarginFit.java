package org.archimax.internal.fit.margins;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.fit.data.ColumnCells;
import org.archimax.internal.fit.data.EmpiricalDistribution;
import org.archimax.internal.margins.MarginFamily;
import org.archimax.internal.text.Names;
import org.archimax.model.Margin;
import org.archimax.numerics.Cholesky;
import org.archimax.numerics.Decimal;

/**
 * Completes an empirical margin so that it keeps what its column shows: whole numbers, atoms, and a cap. On request it
 * adds generalised Pareto tails.
 */
final class EmpiricalMarginFit {
    /** A tail is fitted to at least so many values, in a column of four times as many. */
    private static final int MIN_EXCESSES = 10;

    /** A tail needs at least so many distinct values. */
    private static final int MIN_DISTINCT_EXCESSES = 3;

    /**
     * An end value is a pile if it repeats at least so often, and so many times as often as the next few values do on
     * average.
     */
    private static final int PILE_REPEATS = 3;

    private static final int PILE_NEIGHBOURS = 5;

    private final ColumnCells cells;
    private final EmpiricalDistribution law;
    private final MarginFamily family;
    private final Margin given;
    private final List<FittedParameter> fitted = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private Margin margin;

    EmpiricalMarginFit(ColumnCells cells, Margin given, MarginFamily family) {
        this.cells = cells;
        this.law = cells.distribution();
        this.family = family;
        this.given = given;
        this.margin = given;
    }

    /**
     * Whether the first or the last support is a pile of equal values, as a floor or a cap makes. In a column of few
     * values, it must also be no mere step of a falling histogram.
     */
    static boolean isPile(EmpiricalDistribution law, int end) {
        int direction = end == 0 ? 1 : -1;
        double beside = IntStream.rangeClosed(1, Math.min(PILE_NEIGHBOURS, law.size() - 1))
                .mapToDouble(step -> law.repeats[end + direction * step])
                .average()
                .orElse(0);
        return law.size() > PILE_NEIGHBOURS && law.repeats[end] >= PILE_REPEATS * Math.max(1, beside);
    }

    FittedMargins.One fit() {
        boolean tails = family.equals(MarginFamily.EMPIRICAL_GPD);
        boolean lower = tails && states("lower-");
        boolean upper = tails;
        if (given.quantiles().length == 0) {
            int top = law.size() - 1;
            boolean capped = isPile(law, top) || law.left[top] == family.maximum(given.parameters());
            boolean floored = isPile(law, 0) || law.right[0] == family.minimum(given.parameters());
            if (capped && !given.parameters().has(MarginFamily.MAXIMUM)) {
                margin = margin.with(MarginFamily.MAXIMUM, law.left[top]);
            }
            lower |= tails && !floored && law.right[0] < 0;
            upper &= !capped || states("");
            if (tails && !upper) {
                warnings.add(Names.quote(cells.name()) + " has a cap at " + Decimal.of(law.left[top])
                        + ", so it gets no Pareto tail, and no scenario passes the cap");
            }
            int first = lower ? threshold(false) : 0;
            int last = upper ? threshold(true) : top;
            if (first >= last) {
                warnings.add(
                        Names.quote(cells.name())
                                + " has too few distinct values for a Pareto tail, so its margin is empirical and never passes the record");
                return new EmpiricalMarginFit(cells, withoutTails(given), MarginFamily.EMPIRICAL).fitWith(warnings);
            }
            if (isWhole() && !given.parameters().has(MarginFamily.STEP)) {
                margin = margin.with(MarginFamily.STEP, 1);
            }
            margin = EmpiricalKnots.of(margin, law, first, last);
            if (!upper && Double.isInfinite(law.right[top])) {
                warnings.add("the largest values of " + Names.quote(cells.name())
                        + " are censored, so its margin puts their " + Decimal.rounded(100 * law.mass(top), 2) + "% on "
                        + Decimal.of(EmpiricalKnots.ends(law, top)[0])
                        + ", which understates them. empirical-gpd or a parametric margin reaches beyond");
            }
        }
        double[] knots = margin.quantiles();
        if (upper) {
            fitTail("", cells, knots[knots.length - 1], family.maximum(given.parameters()));
        }
        if (lower) {
            fitTail("lower-", cells.negated(), -knots[0], -family.minimum(given.parameters()));
        }
        return new FittedMargins.One(margin, fitted, warnings);
    }

    private FittedMargins.One fitWith(List<String> earlier) {
        warnings.addAll(earlier);
        return fit();
    }

    private boolean states(String prefix) {
        return given.parameters().has(prefix + "scale") || given.parameters().has(prefix + "shape");
    }

    private static Margin withoutTails(Margin margin) {
        Margin plain = Margin.of(MarginFamily.EMPIRICAL.key());
        for (String key : margin.parameters().names()) {
            plain = MarginFamily.EMPIRICAL_GPD.parameters().contains(key)
                    ? plain
                    : plain.with(key, margin.parameters().get(key));
        }
        return plain;
    }

    /** Whether the column has values, and they, all other ends and the bounds are whole numbers. */
    private boolean isWhole() {
        return Arrays.stream(law.repeats).sum() > 0
                && Stream.of(cells.lower(), cells.upper(), new double[] {
                            family.minimum(given.parameters()), family.maximum(given.parameters())
                        })
                        .flatMapToDouble(Arrays::stream)
                        .allMatch(x -> x == Math.rint(x) && (Double.isInfinite(x) || Math.abs(x) < 0x1p52));
    }

    /** The support at which a tail starts. It lies further in if censoring or ties leave too few values beyond it. */
    private int threshold(boolean upper) {
        double n = Math.rint(Arrays.stream(cells.weights().repeats).sum());
        if (n < 4 * MIN_EXCESSES) {
            throw new InputException("a generalised Pareto tail for " + Names.quote(cells.name())
                    + " needs at least 40 rows. Use the empirical margin");
        }
        double share = (Math.max(MIN_EXCESSES, Math.floor(Math.min(n / 10, 5 * Math.sqrt(n)))) + 0.5) / n;
        int wanted = law.supportAt(upper ? 1 - share : share);
        int direction = upper ? -1 : 1;
        int k = upper ? law.size() - 1 : 0;
        for (double values = 0, distinct = 0;
                k + direction >= 0
                        && k + direction < law.size()
                        && (direction * (wanted - k) > 0 || values < MIN_EXCESSES || distinct < MIN_DISTINCT_EXCESSES);
                k += direction) {
            values += law.left[k] == law.right[k]
                    ? law.repeats[k]
                    : Double.isFinite(law.right[k] - law.left[k]) ? n * law.mass(k) : 0;
            distinct++;
        }
        return k;
    }

    /** Fits the excesses over a threshold. A rounded value stands for the step that it was rounded from. */
    private void fitTail(String prefix, ColumnCells all, double threshold, double bound) {
        Parameters fixed = Parameters.of("location", 0);
        for (String key : List.of("scale", "shape")) {
            fixed = given.parameters().has(prefix + key)
                    ? fixed.with(key, given.parameters().get(prefix + key))
                    : fixed;
        }
        if (fixed.names().size() == 3) {
            return;
        }
        double step =
                margin.parameters().has(MarginFamily.STEP) ? margin.parameters().get(MarginFamily.STEP) : 0;
        double below = prefix.isEmpty() ? step : 0;
        int[] rows = IntStream.range(0, all.size())
                .filter(i -> all.lower()[i] >= threshold && all.upper()[i] > threshold)
                .toArray();
        if (rows.length < MIN_DISTINCT_EXCESSES) {
            throw new InputException(Names.quote(cells.name())
                    + " has too few distinct extreme values for a generalised Pareto tail. Use the empirical margin");
        }
        ColumnCells excesses = new ColumnCells(
                all.name(),
                Arrays.stream(rows)
                        .mapToDouble(i ->
                                Math.max(0, all.lower()[i] - threshold - (Double.isFinite(all.upper()[i]) ? below : 0)))
                        .toArray(),
                Arrays.stream(rows)
                        .mapToDouble(i -> all.upper()[i] - threshold + step - below)
                        .toArray(),
                all.weights().select(rows));
        List<FittedParameter> estimates = new MarginLikelihood(excesses, MarginFamily.GPD, fixed).maximise();
        if (estimates.size() == 2 && excesses.allValues()) {
            estimates = endingAtBound(estimates, excesses, bound - threshold);
        }
        for (FittedParameter parameter : estimates) {
            margin = margin.with(prefix + parameter.name(), parameter.estimate());
            fitted.add(FittedMargins.renamed(parameter, prefix));
        }
    }

    /**
     * A light tail that would end past a stated bound is fitted again to end on it, so that no atom arises where the
     * data have none. A heavy tail keeps its shape, and the bound caps it.
     */
    private static List<FittedParameter> endingAtBound(List<FittedParameter> free, ColumnCells excesses, double reach) {
        double scale = free.get(0).estimate();
        double shape = free.get(1).estimate();
        if (shape >= 0 || -scale / shape <= reach) {
            return free;
        }
        double[] logs =
                Arrays.stream(excesses.lower()).map(x -> Math.log1p(-x / reach)).toArray();
        double total = excesses.weights().total();
        double bounded = Cholesky.dot(logs, excesses.weights().values, logs.length) / total;
        double error = -bounded / Math.sqrt(total);
        return List.of(
                new FittedParameter("scale", -bounded * reach, OptionalDouble.of(error * reach), false),
                new FittedParameter("shape", bounded, OptionalDouble.of(error), false));
    }
}
