package org.archimax.internal.fit.margins;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.fit.FittedParameter;
import org.archimax.internal.fit.data.ColumnCells;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.internal.text.Names;
import org.archimax.model.Margin;
import org.archimax.numerics.Cholesky;

/** A generalised Pareto law for the excesses of a column over a threshold. A lower tail is the upper tail of the negated column. */
record ParetoTail(boolean upper, double threshold, long exceedances, List<FittedParameter> estimates) {
    /** A tail needs at least this many distinct values. */
    static final int MIN_DISTINCT = 3;

    /** Fits what a margin leaves out of one tail. A rounded value stands for the step that it was rounded from. */
    static ParetoTail of(ColumnCells column, Margin margin, boolean upper, double threshold) {
        ColumnCells all = upper ? column : column.negated();
        double from = upper ? threshold : -threshold;
        Parameters given = margin.parameters();
        Parameters fixed = Parameters.of("location", 0);
        for (String key : List.of("scale", "shape")) {
            fixed = given.has(prefix(upper) + key) ? fixed.with(key, given.get(prefix(upper) + key)) : fixed;
        }
        int[] rows = IntStream.range(0, all.size())
                .filter(i -> all.lower()[i] >= from && all.upper()[i] > from)
                .toArray();
        long count = Math.round(
                Arrays.stream(rows).mapToDouble(i -> all.weights().repeats[i]).sum());
        if (fixed.names().size() == 3) {
            return new ParetoTail(upper, threshold, count, List.of());
        }
        double step = given.has(MarginFamily.STEP) ? given.get(MarginFamily.STEP) : 0;
        double below = upper ? step : 0;
        ColumnCells excesses = new ColumnCells(
                all.name(),
                Arrays.stream(rows)
                        .mapToDouble(
                                i -> Math.max(0, all.lower()[i] - from - (Double.isFinite(all.upper()[i]) ? below : 0)))
                        .toArray(),
                Arrays.stream(rows)
                        .mapToDouble(i -> all.upper()[i] - from + step - below)
                        .toArray(),
                all.weights().select(rows));
        ParametricMarginFit fit = rows.length < MIN_DISTINCT
                ? null
                : new ParametricMarginFit(
                        new MarginLikelihood(excesses, i -> Double.NEGATIVE_INFINITY, MarginFamily.GPD), fixed);
        if (fit == null || Double.isInfinite(fit.value)) {
            throw new InputException(
                    Names.quote(all.name())
                            + " has too few distinct extreme values for this generalised Pareto tail. Use the empirical margin");
        }
        List<FittedParameter> estimates = fit.estimates();
        double bound = upper ? MarginFamily.EMPIRICAL.maximum(given) : -MarginFamily.EMPIRICAL.minimum(given);
        return new ParetoTail(
                upper,
                threshold,
                count,
                (estimates.size() == 2 && excesses.allValues()
                                ? endingAtBound(estimates, excesses, bound - from)
                                : estimates)
                        .stream()
                                .map(parameter -> FittedMargins.renamed(parameter, prefix(upper)))
                                .toList());
    }

    /** What stands before the keys of a tail. */
    static String prefix(boolean upper) {
        return upper ? "" : "lower-";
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
