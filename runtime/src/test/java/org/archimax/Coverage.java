package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import org.archimax.numerics.Student;
import org.archimax.result.Estimate;

/**
 * Holds errors against their 95% intervals. A score is the distance of an estimate from the truth, in its standard
 * errors.
 */
final class Coverage {
    /**
     * How many times the usual number of trials to make. {@code -Darchimax.calibration=10} gives the figures in the
     * manual.
     */
    static final int SCALE = Integer.getInteger("archimax.calibration", 1);

    /** The number of its own standard errors by which a share may miss its range. */
    private static final double SIGMAS = 2.5;

    private Coverage() {}

    static double score(Estimate estimate, double truth) {
        return estimate.value() == truth ? 0 : (estimate.value() - truth) / estimate.standardError();
    }

    /** Requires that 93% to 97% of the intervals cover. */
    static void require(List<Double> scores) {
        require("", scores, 0.97);
    }

    /**
     * Requires that at least 93% of the intervals cover, and at most some share, which is 1 for a bound. A share cannot
     * show errors that are too large in few trials, so the root mean square of the scores must be near 1 too.
     */
    static void require(String kind, List<Double> scores, double most) {
        double share = scores.stream().filter(z -> Math.abs(z) < 1.96).count() / (double) scores.size();
        double noise = SIGMAS * Math.sqrt(0.95 * 0.05 / scores.size());
        double rootMeanSquare =
                Math.sqrt(scores.stream().mapToDouble(z -> z * z).average().orElseThrow());
        if (SCALE > 1) {
            System.out.printf(
                    Locale.ROOT, "| %s | %d | %.1f%% | %.2f |%n", kind, scores.size(), 100 * share, rootMeanSquare);
        }
        assertThat(share).as("coverage of %s", kind).isBetween(0.93 - noise, most + noise);
        // Normal scores of this size would cover the largest share that is allowed.
        double least = most == 1 ? 0 : 1.96 / Student.normalQuantile((1 + most) / 2);
        assertThat(rootMeanSquare)
                .as("root mean square of %s", kind)
                .isGreaterThan(least - SIGMAS / Math.sqrt(2.0 * scores.size()));
    }

    /** Requires that at least 93% of some intervals cover. */
    static void requireCovering(String kind, List<Boolean> covers) {
        double share = covers.stream().filter(Boolean::booleanValue).count() / (double) covers.size();
        if (SCALE > 1) {
            System.out.printf(Locale.ROOT, "| %s | %d | %.1f%% | |%n", kind, covers.size(), 100 * share);
        }
        assertThat(share)
                .as("coverage of %s", kind)
                .isGreaterThan(0.93 - SIGMAS * Math.sqrt(0.95 * 0.05 / covers.size()));
    }
}
