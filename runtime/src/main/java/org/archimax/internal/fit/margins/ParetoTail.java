package org.archimax.internal.fit.margins;

import java.util.List;
import java.util.Optional;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.fit.FittedParameter;
import org.archimax.fit.MarginFit;
import org.archimax.internal.fit.data.ColumnCells;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.internal.fit.search.IntervalScale;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.internal.text.Names;
import org.archimax.model.Margin;
import org.archimax.numerics.Vectors;

/**
 * A generalised Pareto law for the excesses of a column over a threshold. A lower tail is the upper tail of the negated
 * column.
 *
 * @param likelihood the fit by likelihood, unless the margin states the whole tail
 * @param estimates what the margin takes, which is empty in the same case
 */
record ParetoTail(MarginFit.Tail place, Optional<ParametricMarginFit> likelihood, Optional<MarginEstimates> estimates) {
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

    /** Fits what a margin leaves out of one tail. A whole number stands for the step that it was rounded from. */
    static ParetoTail of(ColumnFit column, boolean upper, double threshold) {
        double from = upper ? threshold : -threshold;
        ColumnCells tail = (upper ? column.cells : column.cells.negated()).above(from);
        MarginFit.Tail place =
                new MarginFit.Tail(upper, threshold, tail.weights().observations());
        Parameters given = column.margin.parameters();
        Parameters fixed = stated(column.margin, upper);
        if (fixed.names().size() == 3) {
            return new ParetoTail(place, Optional.empty(), Optional.empty());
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
        MarginEstimates asked = column.asAsked(fit);
        double shape = fixed.names().size() == 1 && excesses.allValues()
                ? asked.values().get("shape")
                : 0;
        boolean endsPastBound = shape < 0 && -asked.values().get("scale") / shape > bound - from;
        return new ParetoTail(
                place,
                Optional.of(fit),
                Optional.of(endsPastBound ? new EndingAtBound(excesses, bound - from) : asked));
    }

    private static String prefix(boolean upper) {
        return upper ? "" : "lower-";
    }

    void addTo(ColumnFit column) {
        column.tails.add(place);
        estimates.ifPresent(found -> {
            column.add(found, prefix(place.upper()));
            column.checkEnd(
                    likelihood.orElseThrow(), found, place.upper(), x -> place.threshold() + (place.upper() ? x : -x));
        });
    }

    /**
     * Whether the density does not fall towards the end, as at the edge of a uniform law. The record is then the end.
     */
    boolean isCliff() {
        return likelihood.filter(fit -> fit.values().get("shape") <= -1).isPresent();
    }

    /**
     * A light tail that would end past a stated bound is fitted again to end on it, so that no atom arises where the
     * data have none. A heavy tail keeps its shape, and the bound caps it.
     *
     * @param reach the distance from the threshold to the bound
     */
    private record EndingAtBound(ColumnCells excesses, double reach) implements MarginEstimates {
        @Override
        public Parameters values() {
            RowWeights weights = excesses.weights();
            double shape = weights.sum(Vectors.map(excesses.lower(), x -> Math.log1p(-x / reach))) / weights.total;
            return Parameters.of("scale", -shape * reach).with("shape", shape);
        }

        @Override
        public List<FittedParameter> parameters() {
            return MarginFamily.GPD.parameters.subList(1, 3).stream()
                    .map(own -> {
                        double x = values().get(own.name());
                        double error = Math.abs(x) / Math.sqrt(excesses.weights().total);
                        return IntervalScale.ofMargin(own).parameter(own.name(), x, error, own.range(), false);
                    })
                    .toList();
        }

        /** The stated bound is the end of the tail. */
        @Override
        public MarginEstimates withShapeZero() {
            return this;
        }
    }
}
