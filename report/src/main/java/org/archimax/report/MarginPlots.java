package org.archimax.report;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.archimax.Copula;
import org.archimax.fit.Observations;
import org.archimax.numerics.ArrayPicks;

/** A column's values against its fitted margin. */
final class MarginPlots {
    private static final double SIZE = 224;
    /** Both tails are drawn in full up to so many points, and the body is thinned to about so many. */
    private static final int TAIL_POINTS = 25;

    private static final int BODY_POINTS = 100;
    /** The return levels run to so many times the length of the record. */
    private static final int BEYOND_RECORD = 10;

    private static final int LINE_POINTS = 80;

    private MarginPlots() {}

    /**
     * The quantile plot and the return-level plot, side by side. A censored column has none, because its values are no
     * fair sample.
     */
    static Optional<Picture> of(Copula copula, Observations data, String name) {
        double[] sorted = data.select(List.of(name)).complete().column(name);
        Arrays.sort(sorted);
        int n = sorted.length;
        if (n == 0 || Double.isNaN(sorted[n - 1])) {
            return Optional.empty();
        }
        int[] ranks = IntStream.range(0, n)
                .filter(i -> i < TAIL_POINTS || i >= n - TAIL_POINTS || i % Math.max(1, n / BODY_POINTS) == 0)
                .toArray();
        Picture quantiles = Chart.against(
                name + " ("
                        + Objects.requireNonNull(copula.model().margins().get(name))
                                .family() + ")",
                "model",
                "data",
                Arrays.stream(ranks)
                        .mapToDouble(i -> copula.quantile(name, (i + 1.0) / (n + 1)))
                        .toArray(),
                ArrayPicks.of(sorted, ranks),
                SIZE);
        double longest = Math.log10(BEYOND_RECORD * (n + 1.0));
        double shortest = Math.log10(2);
        double[] periods = IntStream.rangeClosed(0, LINE_POINTS)
                .mapToDouble(k -> shortest + (longest - shortest) * k / LINE_POINTS)
                .toArray();
        double[] levels = Arrays.stream(periods)
                .map(power -> copula.quantile(name, 1 - Math.pow(10, -power)))
                .toArray();
        int[] upper = Arrays.stream(ranks).filter(i -> i >= n / 2).toArray();
        double low = Math.min(levels[0], sorted[n / 2]);
        double high = Math.max(levels[LINE_POINTS], sorted[n - 1]);
        double pad = 0.05 * (high - low) + 1e-9 * Math.abs(high) + 1e-300;
        return Optional.of(Picture.grid(
                List.of(
                        quantiles,
                        new Chart(
                                        "return levels",
                                        "return period, in rows",
                                        name,
                                        shortest,
                                        longest,
                                        low - pad,
                                        high + pad)
                                .inPowersOfTen()
                                .line(periods, levels)
                                .dots(
                                        Arrays.stream(upper)
                                                .mapToDouble(i -> Math.log10((n + 1.0) / (n - i)))
                                                .toArray(),
                                        ArrayPicks.of(sorted, upper))
                                .draw(SIZE, SIZE - 8)),
                2));
    }
}
