package org.archimax.internal.fit.margins;

import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.internal.fit.data.ColumnCells;
import org.archimax.internal.fit.data.EmpiricalDistribution;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.internal.text.Names;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Vectors;

/**
 * Completes an empirical margin so that it keeps what its column shows: whole numbers, atoms, and a cap. On request it
 * adds generalised Pareto tails.
 */
record EmpiricalMarginFit(ColumnFit column, MarginFamily family) {
    /** A tail is fitted to at least this many values, in a column of four times as many. */
    private static final int MIN_EXCESSES = 10;

    /** An end value is a pile if it occurs 3 times, and 3 times as often as the next 5 values do on average. */
    private static final int PILE_REPEATS = 3;

    private static final int PILE_NEIGHBOURS = 5;

    /**
     * Positive data are taken to be bounded by 0 if their least value is less than this many times the range of their
     * lower tail. An exponential tail leaves under 1e-6 beyond that.
     */
    private static final double NEAR_ZERO = 2;

    /**
     * Whether the first or the last support is a pile of equal values, such as a floor or a cap makes, and is not just
     * the highest bar of a falling histogram.
     */
    static boolean isPile(EmpiricalDistribution law, int end) {
        int from = end == 0 ? 1 : end - PILE_NEIGHBOURS;
        return law.size() > PILE_NEIGHBOURS
                && law.repeats[end] >= PILE_REPEATS * Math.max(1, StatUtils.mean(law.repeats, from, PILE_NEIGHBOURS));
    }

    static boolean affordsTails(ColumnCells cells) {
        return cells.weights().observations() >= 4 * MIN_EXCESSES;
    }

    void fit() {
        double[] knots = column.margin.quantiles();
        if (knots.length == 0) {
            addKnots(column.law, column.margin.parameters());
        } else if (family.equals(MarginFamily.EMPIRICAL_GPD)) {
            ParetoTail.of(column, true, knots[knots.length - 1]).addTo(column);
            if (states(false)) {
                ParetoTail.of(column, false, knots[0]).addTo(column);
            }
        }
    }

    private boolean states(boolean upper) {
        return ParetoTail.stated(column.margin, upper).names().size() > 1;
    }

    private void addKnots(EmpiricalDistribution law, Parameters given) {
        int top = law.size() - 1;
        boolean capped = isPile(law, top) || law.left[top] == family.maximum(given);
        if (capped && !given.has(MarginFamily.MAXIMUM)) {
            column.margin = column.margin.with(MarginFamily.MAXIMUM, law.left[top]);
        }
        boolean whole = column.cells.areWhole()
                && DoubleStream.of(family.minimum(given), family.maximum(given)).allMatch(x -> x == Math.rint(x));
        if (whole && !given.has(MarginFamily.STEP)) {
            column.margin = column.margin.with(MarginFamily.STEP, 1);
        }
        boolean tailed = family.equals(MarginFamily.EMPIRICAL_GPD);
        if (tailed && !affordsTails(column.cells)) {
            throw new InputException("a generalised Pareto tail for " + Names.quote(column.name)
                    + " needs at least 40 rows. Use the empirical margin");
        }
        int last = tailed ? addUpperTail(law, capped, whole) : top;
        double threshold =
                column.tails.isEmpty() ? Double.NaN : column.tails.get(0).threshold();
        int first = column.margin.family().equals(MarginFamily.EMPIRICAL.key) ? 0 : addLowerTail(law, last);
        column.margin = new EmpiricalKnots(column.margin, law).between(first, last, threshold);
        if (last == top && Double.isInfinite(law.right[top])) {
            column.warnings.add("the largest values of " + Names.quote(column.name)
                    + " are censored, so its margin puts their "
                    + Decimal.rounded(100 * law.mass(top), 2) + "% on " + Decimal.of(EmpiricalKnots.ends(law, top)[0])
                    + ", which understates them. empirical-gpd or a parametric margin reaches beyond");
        }
    }

    /** Fits the upper tail if the column has one, and returns the last support before it. */
    private int addUpperTail(EmpiricalDistribution law, boolean capped, boolean whole) {
        int top = law.size() - 1;
        String name = Names.quote(column.name);
        Double stated = column.options.thresholds().get(column.name);
        OptionalDouble level = column.options.thresholdLevel();
        if (capped && !states(true) && stated == null) {
            column.warnings.add(name + " has a cap at " + Decimal.of(law.left[top])
                    + ", so it gets no Pareto tail, and no scenario passes the cap");
            return top;
        }
        int last = stated != null
                ? Vectors.where(law.size(), k -> law.right[k] <= stated).length - 1
                : level.isPresent() ? law.supportAt(level.getAsDouble()) : usualThreshold(law, true);
        boolean asked = stated != null || level.isPresent();
        if (last <= 0 && !asked) {
            column.warnings.add(
                    name
                            + " has too few distinct values for a Pareto tail, so its margin is empirical and never passes the record");
            column.changeFamily(MarginFamily.EMPIRICAL);
            return top;
        }
        double threshold = stated == null ? EmpiricalKnots.ends(law, last)[1] : whole ? Math.floor(stated) : stated;
        long beyond = column.cells.above(threshold).weights().observations();
        if (asked && (last <= 0 || beyond < MIN_EXCESSES || top - last < ParetoTail.MIN_DISTINCT)) {
            String few = " has " + beyond + " exceedances, and a Pareto tail needs at least " + MIN_EXCESSES + " with "
                    + ParetoTail.MIN_DISTINCT + " distinct values. Lower it";
            throw new InputException("the threshold " + Decimal.of(threshold) + " of " + name
                    + (last <= 0 ? " leaves no values below it. Raise it, or choose the margin gpd" : few));
        }
        ParetoTail.of(column, true, threshold).addTo(column);
        return last;
    }

    /**
     * Fits the lower tail, and returns the first support after it. There is none if the data pile up at their lowest
     * value, or come close to 0, to their minimum or to their truncation. Values below a detection limit may reach 0.
     */
    private int addLowerTail(EmpiricalDistribution law, int last) {
        int usual = usualThreshold(law, false);
        OptionalDouble level = column.options.thresholdLevel();
        int first = level.isEmpty()
                ? usual
                : Math.max(law.supportAt(1 - level.getAsDouble()), Math.min(usual, MIN_EXCESSES));
        double threshold = EmpiricalKnots.ends(law, first)[0];
        double lowest = law.right[0];
        Parameters given = column.margin.parameters();
        boolean nearZero = lowest >= 0 && (law.left[0] <= 0 || lowest < NEAR_ZERO * (threshold - lowest));
        boolean floor =
                nearZero || isPile(law, 0) || lowest == family.minimum(given) || given.has(MarginFamily.TRUNCATION);
        ParetoTail tail = states(false) || (first < last && !floor) ? ParetoTail.of(column, false, threshold) : null;
        if (tail == null || (!states(false) && tail.isCliff())) {
            return 0;
        }
        tail.addTo(column);
        return first;
    }

    /**
     * The support at which a tail of min(n / 10, 5 √n) values starts. It lies further in if censoring or ties leave too
     * few values beyond it.
     */
    private int usualThreshold(EmpiricalDistribution law, boolean upper) {
        double n = (double) column.cells.weights().observations();
        double share = (Math.max(MIN_EXCESSES, Math.floor(Math.min(n / 10, 5 * Math.sqrt(n)))) + 0.5) / n;
        int top = law.size() - 1;
        int wanted = Math.max(ParetoTail.MIN_DISTINCT, upper ? top - law.supportAt(1 - share) : law.supportAt(share));
        int depth = 0;
        for (double values = 0; depth < top && (depth < wanted || values < MIN_EXCESSES); depth++) {
            int k = upper ? top - depth : depth;
            double width = law.right[k] - law.left[k];
            values += width == 0 ? law.repeats[k] : Double.isFinite(width) ? n * law.mass(k) : 0;
        }
        return upper ? top - depth : depth;
    }
}
