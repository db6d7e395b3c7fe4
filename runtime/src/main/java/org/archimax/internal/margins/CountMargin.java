package org.archimax.internal.margins;

import com.google.common.base.Suppliers;
import java.util.function.DoubleFunction;
import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.BetaDistribution;

/** A distribution on the whole numbers from 0 up. */
public final class CountMargin implements MarginDistribution {
    /** The most entries of the table of the cdf in which samples look up their values. */
    private static final int MAX_TABLE = 1 << 16;

    /** The probabilities that samples stay between. */
    private static final double EDGE = 0x1p-53;

    /** The share of the mean that the rest of its sum may hold. A plugin's 1 − cdf has few more digits. */
    private static final double NEGLIGIBLE_TERM = 1e-11;

    /** The number of equal cells from which the search for a level starts. Most hold one value only. */
    private static final int GUIDE_CELLS = 1024;

    private final DoubleUnaryOperator cdf;
    private final DoubleUnaryOperator survival;
    private final DoubleUnaryOperator mass;
    private final Supplier<Double> mean;
    private final Supplier<Double> tailIndex;

    /** A value near the centre, from which the search for a quantile starts. */
    private final double centre;

    private final double largest;
    private final Supplier<double[]> table = Suppliers.memoize(this::tabulate);
    private final Supplier<int[]> guide = Suppliers.memoize(this::firstEntries);
    private final Supplier<Double> smallest = Suppliers.memoize(() -> quantile(EDGE));

    /** The three functions are called only for whole numbers of 0 or more. */
    private CountMargin(
            DoubleUnaryOperator cdf,
            DoubleUnaryOperator survival,
            DoubleUnaryOperator mass,
            double mean,
            double largest) {
        this(cdf, survival, mass, mean, largest, () -> mean, () -> 0.0);
    }

    private CountMargin(
            DoubleUnaryOperator cdf,
            DoubleUnaryOperator survival,
            DoubleUnaryOperator mass,
            double centre,
            double largest,
            Supplier<Double> mean,
            Supplier<Double> tailIndex) {
        this.centre = centre;
        this.tailIndex = tailIndex;
        this.cdf = cdf;
        this.survival = survival;
        this.mass = mass;
        this.mean = mean;
        this.largest = largest;
    }

    /** A plugin's count. Its quantiles are found from its cdf, as those of the built-in counts are. */
    static CountMargin of(PluginMargin law) {
        return new CountMargin(
                law::cdf,
                law::survival,
                law::mass,
                1,
                Double.POSITIVE_INFINITY,
                Suppliers.memoize(() -> meanOf(law)),
                () -> law.tailIndex(true));
    }

    /** Σ P(X &gt; k), or NaN if the terms have not become negligible at the end of a table's length. */
    private static double meanOf(PluginMargin law) {
        double first = Math.max(0, Math.floor(law.quantile(EDGE)));
        double sum = first;
        for (int k = 0; k < MAX_TABLE; k++) {
            double term = law.survival(first + k);
            sum += term;
            if (term * (1 + k) < NEGLIGIBLE_TERM * sum) {
                return sum;
            }
        }
        return Double.NaN;
    }

    public static CountMargin bernoulli(double p) {
        return new CountMargin(k -> k < 1 ? 1 - p : 1, k -> k < 1 ? p : 0, k -> k == 0 ? 1 - p : k == 1 ? p : 0, p, 1);
    }

    /**
     * At most k events happen if the time of event k + 1, which has a gamma law, is past the mean. Unlike the library's
     * Poisson law, this form takes counts beyond the range of an int.
     */
    public static CountMargin poisson(double mean) {
        DoubleFunction<MarginDistribution> arrival = k -> LargeGamma.orOrdinary(k + 1);
        return new CountMargin(
                k -> arrival.apply(k).survival(mean),
                k -> arrival.apply(k).cdf(mean),
                k -> Math.exp(arrival.apply(k).logDensity(mean)),
                mean,
                Double.POSITIVE_INFINITY);
    }

    /** The law with variance mean + mean² / size, through the beta law. The library's own takes only a whole size. */
    public static CountMargin negativeBinomial(double mean, double size) {
        double q = mean / (size + mean);
        DoubleFunction<BetaDistribution> beta = k -> BetaDistribution.of(k + 1, size);
        return new CountMargin(
                k -> beta.apply(k).survivalProbability(q),
                k -> beta.apply(k).cumulativeProbability(q),
                k -> beta.apply(k).density(q) * size / (size + mean) / (size + k),
                mean,
                Double.POSITIVE_INFINITY);
    }

    @Override
    public double cdf(double x) {
        return x < 0 ? 0 : Double.isInfinite(x) ? 1 : cdf.applyAsDouble(Math.floor(x));
    }

    @Override
    public double survival(double x) {
        return x < 0 ? 1 : Double.isInfinite(x) ? 0 : survival.applyAsDouble(Math.floor(x));
    }

    @Override
    public double below(double x) {
        return cdf(Math.ceil(x) - 1);
    }

    @Override
    public double mass(double x) {
        return x >= 0 && x == Math.rint(x) && Double.isFinite(x) ? mass.applyAsDouble(x) : 0;
    }

    @Override
    public boolean smoothBetween(double a, double b) {
        return false;
    }

    @Override
    public double logDensity(double x) {
        return Double.NEGATIVE_INFINITY;
    }

    @Override
    public double quantile(double p) {
        if (p == 1) {
            return largest;
        }
        DoublePredicate reached = k -> p < 0.5 ? cdf(k) >= p : survival(k) <= 1 - p;
        double low = -1;
        double high = Math.ceil(centre);
        while (!reached.test(high)) {
            low = high;
            high = 2 * high + 1;
        }
        for (double middle = Math.floor((low + high) / 2);
                middle > low && middle < high;
                middle = Math.floor((low + high) / 2)) {
            if (reached.test(middle)) {
                high = middle;
            } else {
                low = middle;
            }
        }
        return high;
    }

    private double[] tabulate() {
        double first = smallest.get();
        return IntStream.range(0, (int) Math.min(MAX_TABLE, quantile(1 - EDGE) - first + 1))
                .mapToDouble(k -> cdf(first + k))
                .toArray();
    }

    @Override
    public void quantiles(double[] values, int n) {
        double[] levels = table.get();
        double first = smallest.get();
        int[] starts = guide.get();
        for (int i = 0; i < n; i++) {
            double p = values[i];
            int k = starts[(int) (p * GUIDE_CELLS)];
            while (k < levels.length && levels[k] < p) {
                k++;
            }
            values[i] = k < levels.length && p >= EDGE ? first + k : quantile(p);
        }
    }

    @Override
    public double mean() {
        return mean.get();
    }

    @Override
    public double tailIndex(boolean upper) {
        return upper ? tailIndex.get() : 0;
    }

    /** For each cell, the first entry of the table that reaches it. */
    private int[] firstEntries() {
        double[] levels = table.get();
        int[] starts = new int[GUIDE_CELLS + 1];
        for (int cell = 0, k = 0; cell <= GUIDE_CELLS; cell++) {
            while (k < levels.length && levels[k] < (double) cell / GUIDE_CELLS) {
                k++;
            }
            starts[cell] = k;
        }
        return starts;
    }
}
