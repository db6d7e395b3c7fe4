package org.archimax.internal.risk;

import java.math.BigDecimal;
import java.util.List;
import java.util.function.DoubleFunction;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Scratch;
import org.archimax.numerics.Vectors;

/**
 * Finds sample quantiles of a sum exactly, in little memory. A pass over a sixteenth of the rows gives a bracket around
 * each quantile, and the full pass keeps only the sums inside the brackets.
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record QuantilePass(WeightedSum sum, double[] lower, double[] upper) implements SamplePass<Bracket[]> {
    /** A sample up to this size needs no brackets. */
    private static final long KEEP_ALL = 4096;

    private static final int GROWTH = 16;

    /**
     * The half-width of a bracket in standard deviations. If it misses the quantile, the search repeats with a wider
     * one.
     */
    private static final double MARGIN = 6;

    @Override
    public Bracket[] of(Batch batch) {
        Bracket[] brackets = new Bracket[lower.length];
        try (Scratch scratch = Scratch.open()) {
            double[] sums = scratch.doubles(batch.rows());
            sum.writeChecked(batch, sums);
            for (int k = 0; k < brackets.length; k++) {
                brackets[k] = new Bracket(lower[k], upper[k]);
                brackets[k].addAll(sums, batch.weights(), batch.rows());
            }
        }
        return brackets;
    }

    @Override
    public Bracket[] merge(Bracket[] first, Bracket[] second) {
        for (int k = 0; k < first.length; k++) {
            first[k].merge(second[k]);
        }
        return first;
    }

    /** For each sum, its quantile at each level. */
    static List<List<Quantile>> find(SampleSource source, List<WeightedSum> sums, double[] levels, long rows) {
        return find(source, sums, levels, rows, Quantile.REACH);
    }

    private static List<List<Quantile>> find(
            SampleSource source, List<WeightedSum> sums, double[] levels, long rows, double reach) {
        for (double margin = MARGIN; ; margin *= 4) {
            List<List<Quantile>> pilot = rows > KEEP_ALL
                    ? find(source, sums, levels, rows / GROWTH, margin + reach / Math.sqrt(GROWTH))
                    : List.of();
            List<QuantilePass> passes = Vectors.list(
                    sums.size(),
                    s -> new QuantilePass(
                            sums.get(s),
                            Vectors.of(
                                    levels.length,
                                    k -> pilot.isEmpty()
                                            ? Double.NEGATIVE_INFINITY
                                            : pilot.get(s).get(k).lower()),
                            Vectors.of(
                                    levels.length,
                                    k -> pilot.isEmpty()
                                            ? Double.POSITIVE_INFINITY
                                            : pilot.get(s).get(k).upper())));
            List<List<Quantile>> found = source.reduceAll(passes, rows).stream()
                    .map(brackets -> Vectors.list(levels.length, k -> lookUp(brackets[k], levels[k], rows, reach)))
                    .toList();
            if (found.stream()
                    .flatMap(List::stream)
                    .noneMatch(one ->
                            Double.isNaN(one.value()) || Double.isNaN(one.lower()) || Double.isNaN(one.upper()))) {
                return found;
            }
        }
    }

    private static Quantile lookUp(Bracket bracket, double level, long rows, double reach) {
        // In binary arithmetic, 1000 (1 − 0.9) would be less than 100.
        double tail = BigDecimal.ONE
                .subtract(new BigDecimal(Decimal.of(level)))
                .multiply(BigDecimal.valueOf(rows))
                .doubleValue();
        DoubleFunction<Bracket.Found> quantiles = bracket.quantiles();
        Bracket.Found centre = quantiles.apply(tail);
        double variance = Math.max(Double.MIN_NORMAL, centre.squaredWeights() - tail * tail / rows);
        // A count of very few rows is far from normal, so a bracket takes in some rows more.
        double extra = reach > Quantile.REACH ? 2 * centre.squaredWeights() / tail : 0;
        double distance = reach * (Math.sqrt(variance) + extra);
        return new Quantile(
                centre.value(),
                quantiles.apply(tail + distance).value(),
                quantiles.apply(tail - distance).value(),
                tail,
                variance);
    }
}
