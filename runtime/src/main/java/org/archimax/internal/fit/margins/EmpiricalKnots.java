package org.archimax.internal.fit.margins;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.internal.fit.data.EmpiricalDistribution;
import org.archimax.model.Margin;
import org.archimax.numerics.Decimal;

/** Thins an estimated distribution to a few hundred knots, which keep its tails and its atoms. */
final class EmpiricalKnots {
    /** A column with at most so many distinct values keeps them all. */
    private static final int ALL_UP_TO = 150;

    /** The middle of a longer column gets so many evenly spaced knots. */
    private static final int BODY_STEPS = 64;

    /** From either end inwards, the ranks that are kept grow by this factor. */
    private static final double TAIL_GROWTH = 1.2;

    /** A value that holds this share of a column is always kept as an atom. */
    private static final double KEPT_ATOM = 0.002;

    private final EmpiricalDistribution law;
    private final DoubleStream.Builder probabilities = DoubleStream.builder();
    private final DoubleStream.Builder quantiles = DoubleStream.builder();
    private double lastProbability;
    private double lastQuantile = Double.NaN;

    private EmpiricalKnots(EmpiricalDistribution law) {
        this.law = law;
    }

    /** A margin with the knots from one support to another. */
    static Margin of(Margin margin, EmpiricalDistribution law, int first, int last) {
        // If most of a few distinct values repeat, the column is discrete, and one that happens not to repeat is an
        // atom too.
        boolean discrete = law.size() <= ALL_UP_TO
                && 2 * Arrays.stream(law.repeats).filter(count -> count > 1).count() > law.size();
        EmpiricalKnots knots = new EmpiricalKnots(law);
        kept(law, first, last).stream().forEach(k -> knots.add(k, discrete));
        return margin.withKnots(
                knots.probabilities.build().toArray(), knots.quantiles.build().toArray());
    }

    private static BitSet kept(EmpiricalDistribution law, int first, int last) {
        BitSet kept = new BitSet();
        double n = Math.max(law.size(), Math.rint(law.total));
        for (double rank = 0; rank < n / 2; rank += Math.max(1, Math.min(n / BODY_STEPS, (TAIL_GROWTH - 1) * rank))) {
            kept.set(law.supportAt((Math.floor(rank) + 0.5) / n));
            kept.set(law.supportAt(1 - (Math.floor(rank) + 0.5) / n));
        }
        IntStream.range(0, law.size())
                .filter(k -> law.size() <= ALL_UP_TO || (law.repeats[k] > 2 && law.mass(k) >= KEPT_ATOM))
                .forEach(kept::set);
        kept.clear(0, first);
        kept.clear(last, law.size());
        kept.set(first);
        kept.set(last);
        return kept;
    }

    /**
     * The finite ends of a support. One without an upper end starts just past a censored value, which stands for it.
     */
    static double[] ends(EmpiricalDistribution law, int k) {
        double low = law.left[k];
        double high = law.right[k];
        // An interval that leaves its lower end out is held as starting at the next larger number, which has the longer
        // decimal form.
        low = low < high
                        && Double.isFinite(low)
                        && Decimal.of(Math.nextDown(low)).length()
                                < Decimal.of(low).length()
                ? Math.nextDown(low)
                : low;
        return new double[] {Double.isInfinite(low) ? high : low, Double.isInfinite(high) ? low : high};
    }

    private void add(int k, boolean discrete) {
        if (law.left[k] == law.right[k] && law.repeats[k] <= 1 && !discrete) {
            double unit = Math.pow(10, Math.ceil(Math.log10(law.total)) + 2);
            add(Math.rint(unit * law.level(k)) / unit, law.left[k]);
        } else {
            add(law.below[k], ends(law, k)[0]);
            add(law.below[k + 1], ends(law, k)[1]);
        }
    }

    private void add(double probability, double quantile) {
        // Sums of masses carry rounding in their last digits, which a model file need not show.
        double rising = Math.max(lastProbability, Math.rint(1e13 * probability) / 1e13);
        if (rising > lastProbability || quantile != lastQuantile) {
            probabilities.add(rising);
            quantiles.add(quantile);
        }
        lastProbability = rising;
        lastQuantile = quantile;
    }
}
