package org.archimax.laws;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;

/** Compares results with each other and with samples, within their stated errors. */
final class Agreement {
    /**
     * The standard errors by which two results may differ. Chance exceeds it about once in 10⁹ comparisons, or once in
     * 10⁵ where the error is itself estimated from 16 repeats.
     */
    static final double SIGNIFICANT_Z = 6;

    /** A standard error of 0 promises nine digits, which is a relative error of at most this. */
    static final double NINE_DIGITS = 5e-9;

    /** Under uniformity, √n times the Kolmogorov–Smirnov distance exceeds this with a probability of 1e-9. */
    private static final double KOLMOGOROV_LIMIT = 3.3;

    private Agreement() {}

    static void require(boolean holds, String failure) {
        if (!holds) {
            throw new AssertionError(failure);
        }
    }

    static String text(Estimate estimate) {
        return Decimal.of(estimate.value()) + " +- " + Decimal.rounded(estimate.standardError(), 2);
    }

    /** How far a result may lie from the truth. */
    static double allowance(Estimate estimate) {
        return SIGNIFICANT_Z * estimate.standardError() + NINE_DIGITS * Math.abs(estimate.value()) + Double.MIN_NORMAL;
    }

    /** Requires two sums of results to be equal. Results of one model share their draws, so their errors are added. */
    static void requireEqual(String what, List<Estimate> left, List<Estimate> right, double slack) {
        ToDoubleFunction<List<Estimate>> sum =
                terms -> terms.stream().mapToDouble(Estimate::value).sum();
        Function<List<Estimate>, String> text =
                terms -> terms.stream().map(Agreement::text).collect(Collectors.joining(" plus "));
        double allowed = slack
                + Stream.concat(left.stream(), right.stream())
                        .mapToDouble(Agreement::allowance)
                        .sum();
        require(
                Math.abs(sum.applyAsDouble(left) - sum.applyAsDouble(right)) <= allowed,
                what + ": " + text.apply(left) + " against " + text.apply(right));
    }

    static void requireEqual(String what, Estimate left, Estimate right, double slack) {
        requireEqual(what, List.of(left), List.of(right), slack);
    }

    /** Requires a count among some independent rows to suit a probability, by Bernstein's inequality. */
    static void requireFrequency(String what, Estimate probability, int count, int rows) {
        double share = (double) count / rows;
        double nearest = Math.max(
                probability.value() - allowance(probability),
                Math.min(probability.value() + allowance(probability), share));
        double allowed = SIGNIFICANT_Z * Math.sqrt(Math.max(0, nearest * (1 - nearest)) / rows)
                + SIGNIFICANT_Z * SIGNIFICANT_Z / 3 / rows;
        require(
                Math.abs(share - nearest) <= allowed,
                what + " is " + text(probability) + ", but " + count + " of " + rows + " rows lie there");
    }

    /** Requires some values to be uniform on (0, 1), where each may be off by some slack. */
    static void requireUniform(String what, double[] values, double slack) {
        double[] sorted = Arrays.stream(values).sorted().toArray();
        int n = sorted.length;
        double distance = IntStream.range(0, n)
                .mapToDouble(i -> Math.abs(sorted[i] - (i + 0.5) / n))
                .max()
                .orElseThrow();
        require(
                sorted[0] > 0 && sorted[n - 1] < 1 && distance <= KOLMOGOROV_LIMIT / Math.sqrt(n) + slack,
                what + " are not uniform: " + n + " of them lie between " + sorted[0] + " and " + sorted[n - 1]
                        + ", and their cdf is off by " + Decimal.rounded(distance, 2));
    }
}
