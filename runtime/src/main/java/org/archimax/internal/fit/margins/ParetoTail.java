package org.archimax.internal.fit.margins;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.OptionalDouble;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.MarginFit;
import org.archimax.internal.fit.data.ColumnCells;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.internal.text.Names;
import org.archimax.model.Margin;
import org.archimax.numerics.Vectors;

/** A generalised Pareto law for the excesses of a column over a threshold. A lower tail is the upper tail of the negated column. */
record ParetoTail(MarginFit.Tail place, List<FittedParameter> estimates) {
    /** A tail needs at least this many distinct values. */
    static final int MIN_DISTINCT = 3;

    /** What a margin fixes of the law of one tail's excesses, whose location is 0. */
    static Parameters stated(Margin margin, boolean upper) {
        Parameters given = margin.parameters();
        Parameters fixed = Parameters.of("location", 0);
        for (String key : List.of("scale", "shape")) {
            fixed = given.has(prefix(upper) + key) ? fixed.with(key, given.get(prefix(upper) + key)) : fixed;
        }
        return fixed;
    }

    /** Fits what a margin leaves out of one tail. A rounded value stands for the step that it was rounded from. */
    static ParetoTail of(ColumnFit column, boolean upper, double threshold) {
        double from = upper ? threshold : -threshold;
        ColumnCells tail = (upper ? column.cells : column.cells.negated()).above(from);
        MarginFit.Tail place =
                new MarginFit.Tail(upper, threshold, tail.weights().observations());
        Parameters given = column.margin.parameters();
        Parameters fixed = stated(column.margin, upper);
        if (fixed.names().size() == 3) {
            return new ParetoTail(place, List.of());
        }
        double step = given.has(MarginFamily.STEP) ? given.get(MarginFamily.STEP) : 0;
        double below = upper ? step : 0;
        double[] lower = Vectors.of(
                tail.size(), i -> Math.max(0, tail.lower()[i] - from - (Double.isFinite(tail.upper()[i]) ? below : 0)));
        ColumnCells excesses = new ColumnCells(
                tail.name(), lower, Vectors.map(tail.upper(), x -> x - from + step - below), tail.weights());
        double[] limits = Vectors.of(tail.size(), i -> Double.NEGATIVE_INFINITY);
        ParametricMarginFit fit =
                tail.size() < MIN_DISTINCT ? null : new ParametricMarginFit(excesses, limits, MarginFamily.GPD, fixed);
        if (fit == null || Double.isInfinite(fit.value)) {
            throw new InputException(
                    Names.quote(tail.name())
                            + " has too few distinct extreme values for this generalised Pareto tail. Use the empirical margin");
        }
        double bound = upper ? MarginFamily.EMPIRICAL.maximum(given) : -MarginFamily.EMPIRICAL.minimum(given);
        return new ParetoTail(place, endingAtBound(fit.estimates(), excesses, bound - from));
    }

    private static String prefix(boolean upper) {
        return upper ? "" : "lower-";
    }

    void addTo(ColumnFit column) {
        column.tails.add(place);
        column.add(Lists.transform(estimates, parameter -> FittedMargins.renamed(parameter, prefix(place.upper()))));
    }

    /** Whether the density does not fall towards the end, as at the edge of a uniform law. The record is then the end. */
    boolean isCliff() {
        return estimates.stream().anyMatch(FittedParameter::atBoundary);
    }

    /**
     * A light tail that would end past a stated bound is fitted again to end on it, so that no atom arises where the
     * data have none. A heavy tail keeps its shape, and the bound caps it.
     */
    private static List<FittedParameter> endingAtBound(List<FittedParameter> free, ColumnCells excesses, double reach) {
        double shape = free.size() == 2 && excesses.allValues() ? free.get(1).estimate() : 0;
        if (shape >= 0 || -free.get(0).estimate() / shape <= reach) {
            return free;
        }
        RowWeights weights = excesses.weights();
        double bounded = weights.sum(Vectors.map(excesses.lower(), x -> Math.log1p(-x / reach))) / weights.total;
        double error = -bounded / Math.sqrt(weights.total);
        return List.of(
                new FittedParameter("scale", -bounded * reach, OptionalDouble.of(error * reach), false),
                new FittedParameter("shape", bounded, OptionalDouble.of(error), false));
    }
}
