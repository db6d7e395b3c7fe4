package org.archimax.internal.fit.margins;

import com.google.common.primitives.Doubles;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.api.Parameters;
import org.archimax.fault.InputException;
import org.archimax.fit.Cell;
import org.archimax.internal.fit.data.ColumnCells;
import org.archimax.internal.fit.data.RowWeights;
import org.archimax.internal.margins.Levels;
import org.archimax.internal.margins.MarginDistribution;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.numerics.ArrayPicks;
import org.archimax.numerics.Vectors;

/**
 * The likelihood of one column under a parametric family. Every cell counts with a probability, so the likelihood is
 * bounded, also where a density has a pole at the end of its support (Giesbrecht and Kempthorne 1976).
 *
 * <p>A value x stands for the interval x ± δ / 2 that it was rounded from, where δ is the smallest difference between
 * two values. A smallest or largest value that is repeated may be a floor or a cap of the record, so it also stands for
 * all that lies beyond it. A cell that was recorded only above a limit t has its probability divided by P(X &gt; t).
 */
final class MarginLikelihood {
    /** This many widths from the nearer extreme, density times width is within 1e-5 of an interval's probability. */
    private static final double FAR_FROM_ENDS = 100;

    /** No interval is narrower than this share of its value, so that rounding errors stay small beside its width. */
    private static final double NARROWEST = 1e-8;

    /** A probability with a smaller logarithm has lost its digits. */
    private static final double LOG_UNDERFLOW = -600;

    final RowWeights weights;
    final MarginFamily family;

    /** The smallest and the largest value between the stated bounds, which are NaN if no cell is such a value. */
    final double smallest;

    final double largest;

    /** δ. */
    final double resolution;

    private final double minimum;
    private final double maximum;

    /** How often each of those values occurs. */
    private final NavigableMap<Double, Double> repeats = new TreeMap<>();

    /** The distinct cells, and each row's place among them. */
    private final List<Recorded> distinct;

    private final int[] places;

    /**
     * A cell, cut to the values above its limit.
     *
     * @param logWidth the logarithm of the width of a value's interval
     * @param interval that interval, if its probability is needed
     */
    private record Recorded(Cell cell, double limit, double logWidth, Optional<Cell> interval) {
        double logLikelihood(MarginDistribution law) {
            boolean dense = cell.isValue() && law.mass(cell.lower()) == 0;
            double log = dense ? ofValue(law) : Levels.of(cell, law).logWeight();
            return Double.isInfinite(limit) ? log : log - Math.log(law.survival(limit));
        }

        /** The value itself must lie inside the support. */
        private double ofValue(MarginDistribution law) {
            double byMidpoint = law.logDensity(cell.lower()) + logWidth;
            if (!Double.isFinite(byMidpoint)) {
                return Double.NEGATIVE_INFINITY;
            }
            double exact = interval.isPresent() ? Levels.of(interval.get(), law).logWeight() : Double.NaN;
            return exact > LOG_UNDERFLOW ? exact : Math.min(0, byMidpoint);
        }
    }

    /** A cell without a limit has one of −∞. The fixed parameters give the stated bounds. */
    MarginLikelihood(ColumnCells cells, double[] limits, MarginFamily family, Parameters fixed) {
        weights = cells.weights();
        this.family = family;
        minimum = family.minimum(fixed);
        maximum = family.maximum(fixed);
        Map<List<Double>, Integer> seen = new LinkedHashMap<>();
        places = new int[cells.size()];
        for (int i = 0; i < places.length; i++) {
            double x = cells.lower()[i];
            places[i] = seen.computeIfAbsent(List.of(x, cells.upper()[i], limits[i]), any -> seen.size());
            if (x == cells.upper()[i] && x > minimum && x < maximum) {
                repeats.merge(x + 0, weights.repeats[i], Double::sum);
            }
        }
        double[] values = Doubles.toArray(repeats.keySet());
        smallest = values.length == 0 ? Double.NaN : values[0];
        largest = values.length == 0 ? Double.NaN : values[values.length - 1];
        resolution = IntStream.range(1, values.length)
                .mapToDouble(k -> values[k] - values[k - 1])
                .min()
                .orElse(1);
        distinct = seen.keySet().stream()
                .map(key -> recorded(key.get(0), key.get(1), key.get(2)))
                .toList();
    }

    private Recorded recorded(double lower, double upper, double limit) {
        Cell cell = new Cell(Double.isFinite(limit) ? Math.max(Math.nextUp(limit), lower) : lower, upper);
        double width = cell.isValue() ? Math.max(resolution, NARROWEST * Math.abs(upper)) : resolution;
        boolean nearEnd = Math.min(upper - smallest, largest - upper) < FAR_FROM_ENDS * width;
        boolean needed = cell.isValue() && repeats.containsKey(upper + 0) && (nearEnd || isRepeated(upper));
        return new Recorded(
                cell, limit, Math.log(width), needed ? Optional.of(interval(upper, width, limit)) : Optional.empty());
    }

    private boolean isRepeated(double x) {
        return repeats.getOrDefault(x + 0, 0.0) > 1;
    }

    /** The interval that a value stands for. It leaves out the atoms at the stated bounds. */
    private Cell interval(double x, double width, double limit) {
        double lower = x == smallest && isRepeated(x) ? Double.NEGATIVE_INFINITY : x - width / 2;
        double upper = x == largest && isRepeated(x) ? Double.POSITIVE_INFINITY : x + width / 2;
        double floor = Math.max(minimum, limit);
        return new Cell(
                lower > floor || Double.isInfinite(floor) ? lower : Math.nextUp(floor),
                upper < maximum || Double.isInfinite(maximum) ? upper : Math.nextDown(maximum));
    }

    /** The cells that say where the support starts: those above the minimum that have an upper end. */
    Stream<Cell> bounded() {
        return distinct.stream()
                .map(Recorded::cell)
                .filter(cell -> Double.isFinite(cell.upper()) && cell.upper() > minimum)
                .map(cell -> cell.isValue() && cell.upper() == smallest && isRepeated(smallest)
                        ? Cell.atMost(smallest)
                        : cell);
    }

    /** Each row's log-likelihood, which is −∞ throughout if the family refuses the parameters. */
    double[] rows(Parameters values) {
        try {
            MarginDistribution law = family.create(values);
            return ArrayPicks.of(
                    Vectors.of(distinct.size(), k -> distinct.get(k).logLikelihood(law)), places);
        } catch (InputException refused) {
            return Vectors.of(places.length, i -> Double.NEGATIVE_INFINITY);
        }
    }

    /** The log-likelihood, or −∞ if some cell is impossible. */
    double at(Parameters values) {
        double sum = weights.sum(rows(values));
        return Double.isFinite(sum) ? sum : Double.NEGATIVE_INFINITY;
    }
}
