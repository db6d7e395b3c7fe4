package org.archimax.benchmarks;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import org.archimax.numerics.Decimal;

/** Times warm code by its best run, as the peers are timed. */
final class Clock {
    /** The usual time for one figure, half of which is warm-up. */
    static final double SECONDS = 4;

    private Clock() {}

    /** The least seconds that one run takes. */
    static double best(Runnable work) {
        return best(work, SECONDS);
    }

    /** The same, from runs that last about the given time. */
    static double best(Runnable work, double seconds) {
        double best = Double.POSITIVE_INFINITY;
        long end = System.nanoTime() + (long) (1e9 * seconds);
        for (int runs = 0; runs < 2 || System.nanoTime() < end; runs++) {
            best = Math.min(best, once(work));
        }
        return best;
    }

    static double once(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e9;
    }

    static String text(double seconds) {
        int thousands = (int) Math.max(-3, Math.min(0, Math.floor(Math.log10(seconds) / 3)));
        return Decimal.rounded(seconds / Math.pow(1000, thousands), 3) + " "
                + List.of("s", "ms", "us", "ns").get(-thousands);
    }

    /** Prints one row of a Markdown table. */
    static void row(Object... cells) {
        System.out.println(Arrays.stream(cells).map(String::valueOf).collect(Collectors.joining(" | ", "| ", " |")));
    }

    static void header(String... titles) {
        System.out.println();
        row((Object[]) titles);
        row(Collections.nCopies(titles.length, "---").toArray());
    }
}
