package org.archimax.internal.fit.margins;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.fit.FitOptions;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.MarginFit;
import org.archimax.internal.fit.data.ColumnCells;
import org.archimax.internal.fit.data.EmpiricalDistribution;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.internal.text.Names;
import org.archimax.model.Margin;
import org.archimax.numerics.Decimal;

/** Completes an empirical margin so that it keeps what its column shows: whole numbers, atoms, and a cap. On request it adds generalised Pareto tails. */
final class EmpiricalMarginFit {
    /** A tail is fitted to at least this many values, in a column of four times as many. */
    private static final int MIN_EXCESSES = 10;
    /** An end value is a pile if it occurs 3 times, and 3 times as often as the next 5 values do on average. */
    private static final int PILE_REPEATS = 3;

    private static final int PILE_NEIGHBOURS = 5;
    /** Positive data press against 0 if it lies within this many lengths of their lower tail. An exponential tail leaves under 1e-6 beyond that. */
    private static final double NEAR_ZERO = 2;

    private final ColumnCells cells;
    private final EmpiricalDistribution law;
    private final MarginFamily family;
    private final FitOptions options;
    private final List<ParetoTail> tails = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private final int top;
    private Margin margin;

    EmpiricalMarginFit(ColumnCells cells, Margin given, MarginFamily family, FitOptions options) {
        this.cells = cells;
        this.law = cells.distribution();
        this.family = family;
        this.options = options;
        margin = given;
        top = law.size() - 1;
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

    static boolean affordsTails(ColumnCells cells) {
        return Arrays.stream(cells.weights().repeats).sum() >= 4 * MIN_EXCESSES;
    }

    FittedMargins.One fit() {
        double[] knots = margin.quantiles();
        if (knots.length == 0) {
            addKnots();
        } else if (family.equals(MarginFamily.EMPIRICAL_GPD)) {
            tails.add(ParetoTail.of(cells, margin, true, knots[knots.length - 1]));
            if (states(false)) {
                tails.add(ParetoTail.of(cells, margin, false, knots[0]));
            }
        }
        List<FittedParameter> fitted =
                tails.stream().flatMap(tail -> tail.estimates().stream()).toList();
        fitted.forEach(parameter -> margin = margin.with(parameter.name(), parameter.estimate()));
        return new FittedMargins.One(
                margin,
                fitted,
                warnings,
                tails.stream()
                        .map(tail -> new MarginFit.Tail(tail.upper(), tail.threshold(), tail.exceedances()))
                        .toList());
    }

    private boolean states(boolean upper) {
        return margin.parameters().has(ParetoTail.prefix(upper) + "scale")
                || margin.parameters().has(ParetoTail.prefix(upper) + "shape");
    }

    private void addKnots() {
        Parameters given = margin.parameters();
        boolean capped = isPile(law, top) || law.left[top] == family.maximum(given);
        if (capped && !given.has(MarginFamily.MAXIMUM)) {
            margin = margin.with(MarginFamily.MAXIMUM, law.left[top]);
        }
        boolean whole = cells.areWhole()
                && DoubleStream.of(family.minimum(given), family.maximum(given)).allMatch(x -> x == Math.rint(x));
        if (whole && !given.has(MarginFamily.STEP)) {
            margin = margin.with(MarginFamily.STEP, 1);
        }
        int first = 0;
        int last = top;
        if (family.equals(MarginFamily.EMPIRICAL_GPD)) {
            if (!affordsTails(cells)) {
                throw new InputException("a generalised Pareto tail for " + Names.quote(cells.name())
                        + " needs at least 40 rows. Use the empirical margin");
            }
            last = addUpperTail(capped, whole);
            first = margin.family().equals(MarginFamily.EMPIRICAL.key) ? 0 : addLowerTail(last);
        }
        margin = EmpiricalKnots.of(
                margin,
                law,
                first,
                last,
                tails.stream()
                        .filter(ParetoTail::upper)
                        .mapToDouble(ParetoTail::threshold)
                        .findAny());
        if (last == top && Double.isInfinite(law.right[top])) {
            warnings.add("the largest values of " + Names.quote(cells.name())
                    + " are censored, so its margin puts their " + Decimal.rounded(100 * law.mass(top), 2) + "% on "
                    + Decimal.of(EmpiricalKnots.ends(law, top)[0])
                    + ", which understates them. empirical-gpd or a parametric margin reaches beyond");
        }
    }

    /** Fits the upper tail if the column has one, and returns the last support before it. */
    private int addUpperTail(boolean capped, boolean whole) {
        Double stated = options.thresholds().get(cells.name());
        if (capped && !states(true) && stated == null) {
            warnings.add(Names.quote(cells.name()) + " has a cap at " + Decimal.of(law.left[top])
                    + ", so it gets no Pareto tail, and no scenario passes the cap");
            return top;
        }
        int last = stated != null
                ? (int) Arrays.stream(law.right).filter(x -> x <= stated).count() - 1
                : options.thresholdLevel().isPresent()
                        ? law.supportAt(options.thresholdLevel().getAsDouble())
                        : usualThreshold(true);
        boolean asked = stated != null || options.thresholdLevel().isPresent();
        if (last <= 0 && !asked) {
            warnings.add(
                    Names.quote(cells.name())
                            + " has too few distinct values for a Pareto tail, so its margin is empirical and never passes the record");
            margin = FittedMargins.inFamily(MarginFamily.EMPIRICAL.key, margin);
            return top;
        }
        double threshold = stated == null ? EmpiricalKnots.ends(law, last)[1] : whole ? Math.floor(stated) : stated;
        long beyond = Math.round(IntStream.range(0, cells.size())
                .filter(i -> cells.lower()[i] >= threshold && cells.upper()[i] > threshold)
                .mapToDouble(i -> cells.weights().repeats[i])
                .sum());
        if (asked && (last <= 0 || beyond < MIN_EXCESSES || top - last < ParetoTail.MIN_DISTINCT)) {
            throw new InputException("the threshold " + Decimal.of(threshold) + " of " + Names.quote(cells.name())
                    + (last <= 0
                            ? " leaves no values below it. Raise it, or choose the margin gpd"
                            : " has " + beyond + " exceedances, and a Pareto tail needs at least " + MIN_EXCESSES
                                    + " with " + ParetoTail.MIN_DISTINCT + " distinct values. Lower it"));
        }
        tails.add(ParetoTail.of(cells, margin, true, threshold));
        return last;
    }

    /** Fits the lower tail if the column has one, and returns the first support after it. */
    private int addLowerTail(int last) {
        int usual = usualThreshold(false);
        int first = options.thresholdLevel().isPresent()
                ? Math.max(law.supportAt(1 - options.thresholdLevel().getAsDouble()), Math.min(usual, MIN_EXCESSES))
                : usual;
        double threshold = EmpiricalKnots.ends(law, first)[0];
        if (!states(false) && (first >= last || hasFloor(threshold))) {
            return 0;
        }
        ParetoTail tail = ParetoTail.of(cells, margin, false, threshold);
        if (!states(false) && tail.isCliff()) {
            return 0;
        }
        tails.add(tail);
        return first;
    }

    /** Whether the data pile up at their lowest value, or press against 0, their minimum or their truncation. Values below a detection limit may reach 0. */
    private boolean hasFloor(double threshold) {
        double lowest = law.right[0];
        return isPile(law, 0)
                || lowest == family.minimum(margin.parameters())
                || margin.parameters().has(MarginFamily.TRUNCATION)
                || (lowest >= 0 && (law.left[0] <= 0 || lowest < NEAR_ZERO * (threshold - lowest)));
    }

    /** The support at which a tail of min(n / 10, 5 √n) values starts. It lies further in if censoring or ties leave too few values beyond it. */
    private int usualThreshold(boolean upper) {
        double n = Math.rint(Arrays.stream(cells.weights().repeats).sum());
        double share = (Math.max(MIN_EXCESSES, Math.floor(Math.min(n / 10, 5 * Math.sqrt(n)))) + 0.5) / n;
        int wanted = law.supportAt(upper ? 1 - share : share);
        int direction = upper ? -1 : 1;
        int k = upper ? top : 0;
        for (double values = 0, distinct = 0;
                k + direction >= 0
                        && k + direction <= top
                        && (direction * (wanted - k) > 0
                                || values < MIN_EXCESSES
                                || distinct < ParetoTail.MIN_DISTINCT);
                k += direction) {
            values += law.left[k] == law.right[k]
                    ? law.repeats[k]
                    : Double.isFinite(law.right[k] - law.left[k]) ? n * law.mass(k) : 0;
            distinct++;
        }
        return k;
    }
}
