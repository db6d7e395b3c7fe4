package org.archimax.internal.fit.diagnostics;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.archimax.fit.Observations;
import org.archimax.internal.text.Names;
import org.archimax.model.Fitted;
import org.archimax.numerics.Decimal;
import org.archimax.numerics.Vectors;

/**
 * Finds the few values that lie so far beyond all others that they decide a tail alone. Let x₁ ≥ x₂ ≥ … be the
 * distances of the most extreme values from the median. In a Pareto tail of any index, the terms i log(xᵢ / xᵢ₊₁) are
 * independent and exponential (Rényi 1953), so the ratio of one to the mean of k later ones has an F law. Lighter tails
 * give smaller ratios.
 */
public final class Outliers {
    /** The probability of a false warning for one Pareto tail. */
    private static final double FALSE_ALARM = 1e-3;

    /** The most values that are suspected together, and the most and the fewest terms that they are compared with. */
    private static final int MAX_SUSPECTS = 3;

    private static final int MAX_TERMS = 40;
    private static final int MIN_TERMS = 5;

    /** A value decides a tail only if it is this many times as far from the median as the next one. */
    private static final double LEAST_RATIO = 2;

    private Outliers() {}

    /** The doubts about both tails of one column. */
    public static List<Fitted.Doubt> of(Observations table, String name) {
        double[] x = table.column(name);
        double[] sorted = Arrays.stream(x).filter(Double::isFinite).sorted().toArray();
        return Stream.of(true, false)
                .flatMap(upper -> doubt(table, name, sorted, upper).stream())
                .toList();
    }

    private static Optional<Fitted.Doubt> doubt(Observations table, String name, double[] sorted, boolean upper) {
        int n = sorted.length;
        int count = Math.min(MAX_TERMS + MAX_SUSPECTS, n / 4);
        IntToDoubleFunction extreme = i -> sorted[upper ? n - i : i - 1];
        IntToDoubleFunction distance = i -> Math.abs(extreme.applyAsDouble(i) - sorted[n / 2]);
        double[] terms = Vectors.of(
                count, k -> (k + 1) * Math.log(distance.applyAsDouble(k + 1) / distance.applyAsDouble(k + 2)));
        for (int suspects = Math.min(MAX_SUSPECTS, count - MIN_TERMS); suspects >= 1; suspects--) {
            double[] later = Arrays.copyOfRange(terms, suspects, count);
            // Heavy ties, as in counts, leave too few terms to compare with.
            boolean continuous = 2 * Vectors.where(later.length, k -> later[k] > 0).length > later.length;
            double probability = Math.pow(1 + terms[suspects - 1] / StatUtils.sum(later), -later.length);
            if (continuous
                    && probability < FALSE_ALARM / MAX_SUSPECTS
                    && terms[suspects - 1] > suspects * Math.log(LEAST_RATIO)) {
                double next = extreme.applyAsDouble(suspects + 1);
                return Optional.of(Fitted.Doubt.ofMargins(
                        upper ? Fitted.Side.UPPER : Fitted.Side.LOWER, List.of(name), text(table, name, upper, next)));
            }
        }
        return Optional.empty();
    }

    private static String text(Observations table, String name, boolean upper, double next) {
        double[] x = table.column(name);
        List<String> values = Arrays.stream(Vectors.where(x.length, i -> upper ? x[i] > next : x[i] < next))
                .mapToObj(i -> Decimal.of(x[i]) + " (" + table.location(i) + ")")
                .toList();
        return "the " + (upper ? "upper" : "lower") + " tail of " + Names.quote(name) + " rests on "
                + String.join(" and ", values) + ", far beyond the next value, " + Decimal.of(next)
                + ". Check that this is no error in the data";
    }
}
