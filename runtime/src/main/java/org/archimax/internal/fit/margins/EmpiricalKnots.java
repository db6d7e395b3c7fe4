package org.archimax.internal.fit.margins;

import com.google.common.math.LongMath;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.ToIntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.archimax.internal.fit.data.EmpiricalDistribution;
import org.archimax.internal.margins.families.MarginFamily;
import org.archimax.model.Margin;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Vectors;

/** Thins an estimated distribution to a few hundred knots, which keep its tails and its atoms. */
final class EmpiricalKnots {
    /** The most distinct values of a column that keeps them all. */
    private static final int ALL_UP_TO = 150;

    /** The number of evenly spaced knots in the middle of a longer column. */
    private static final int BODY_STEPS = 64;

    /** From either end inwards, the ranks that are kept grow by this factor. */
    private static final double TAIL_GROWTH = 1.2;

    /** A value that holds this share of a column is always kept as an atom. */
    private static final double KEPT_ATOM = 0.002;

    /** A gap among whole numbers is real if a smooth law would leave it with a smaller probability than this. */
    private static final double REAL_GAP = 1e-4;
    /** If this many distinct values are all multiples of one number, the data are taken to be recorded in that unit. */
    private static final int MULTIPLES = 10;

    private final Margin margin;
    private final EmpiricalDistribution law;
    /** Whether the margin has whole numbers that may lie in the gaps of the data. */
    private final boolean fillsGaps;

    private final DoubleStream.Builder probabilities = DoubleStream.builder();
    private final DoubleStream.Builder quantiles = DoubleStream.builder();
    private double lastProbability;
    private double lastQuantile = Double.NaN;

    EmpiricalKnots(Margin margin, EmpiricalDistribution law) {
        this.margin = margin;
        this.law = law;
        LongStream numbers = Arrays.stream(law.left).filter(Double::isFinite).mapToLong(x -> Math.abs((long) x));
        boolean whole = margin.parameters().has(MarginFamily.STEP)
                && margin.parameters().get(MarginFamily.STEP) == 1;
        fillsGaps = whole && (law.size() < MULTIPLES || numbers.reduce(0, LongMath::gcd) == 1);
    }

    /**
     * The margin with the knots from one support to another, and on to the threshold of an upper tail, which is NaN
     * without one.
     */
    Margin between(int first, int last, double threshold) {
        // If most of a few values repeat, the column is discrete, and one that happens not to repeat is an atom too.
        boolean discrete =
                law.size() <= ALL_UP_TO && 2 * Vectors.where(law.size(), k -> law.repeats[k] > 1).length > law.size();
        kept(first, last).stream().forEach(k -> add(k, discrete, k > first ? lent(k - 1) : 0, k < last ? lent(k) : 0));
        if (threshold > lastQuantile) {
            add(law.below[last + 1], threshold);
        }
        return margin.withKnots(
                probabilities.build().toArray(), quantiles.build().toArray());
    }

    private BitSet kept(int first, int last) {
        BitSet kept = new BitSet();
        double n = Math.max(law.size(), Math.rint(law.total));
        for (double rank = 0; rank < n / 2; rank += Math.max(1, Math.min(n / BODY_STEPS, (TAIL_GROWTH - 1) * rank))) {
            kept.set(law.supportAt((Math.floor(rank) + 0.5) / n));
            kept.set(law.supportAt(1 - (Math.floor(rank) + 0.5) / n));
        }
        for (int k = first; k < last; k++) {
            kept.set(k, kept.get(k) || law.size() <= ALL_UP_TO || (law.repeats[k] > 2 && law.mass(k) >= KEPT_ATOM));
        }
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
        // An interval that leaves its lower end out starts at the next larger number, whose decimal form is longer.
        ToIntFunction<Double> digits = x -> Decimal.of(x).length();
        boolean open =
                low < high && Double.isFinite(low) && digits.applyAsInt(Math.nextDown(low)) < digits.applyAsInt(low);
        low = open ? Math.nextDown(low) : low;
        return new double[] {Double.isInfinite(low) ? high : low, Double.isInfinite(high) ? low : high};
    }

    /**
     * The probability that a value and the next one each lend to the g whole numbers between them: a quarter of an
     * observation. If both occur m times, a level law would put the 2 (m − 1) repeats on just those two with the
     * probability (2 / (g + 2))^(2 (m − 1)). Where that is tiny, they lend nothing.
     */
    private double lent(int k) {
        double gap = law.left[k + 1] - law.right[k] - 1;
        double times = Math.min(law.repeats[k], law.repeats[k + 1]);
        return fillsGaps && gap >= 1 && times > 0 && Math.pow(2 / (gap + 2), 2 * (times - 1)) > REAL_GAP
                ? Math.min(law.mass(k), law.mass(k + 1)) / times / 4
                : 0;
    }

    private void add(int k, boolean discrete, double lentBelow, double lentAbove) {
        if (law.left[k] == law.right[k] && law.repeats[k] <= 1 && !discrete) {
            double unit = Math.pow(10, Math.ceil(Math.log10(law.total)) + 2);
            add(Math.rint(unit * law.level(k)) / unit, law.left[k]);
        } else {
            if (lentBelow > 0) {
                add(law.below[k] + lentBelow, law.left[k] - 1);
            }
            add(law.below[k] + lentBelow, ends(law, k)[0]);
            add(law.below[k + 1] - lentAbove, ends(law, k)[1]);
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
