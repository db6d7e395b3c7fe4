package org.archimax.report;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fit.Observations;
import org.archimax.model.Margin;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Student;
import org.archimax.numerics.Vectors;

/** The Rosenblatt residuals of some columns of a table, which are independent and uniform if the model is right. */
final class Residuals {
    /**
     * A tie of up to this share of the rows is broken at random, which no picture could show. Conditioning on the
     * interval of each tie would take a box probability for every row.
     */
    private static final double SMALL_TIE = 0.05;

    /** The relative error of an estimated residual, which is enough for a picture. */
    private static final double ACCURACY = 0.05;

    private final List<String> names;
    private final double[][] rows;
    /**
     * Transforms the ranks of a limited number of complete rows, spread over the table. A tied rank is an atom of its
     * margin.
     */
    Residuals(Archimax archimax, Copula copula, Observations data, int most, long seed) {
        names = copula.variables();
        int n = data.rows();
        double[][] points = new double[Math.min(most, n)][names.size()];
        Map<String, Margin> margins = new HashMap<>();
        for (int j = 0; j < names.size(); j++) {
            double[] levels = withSmallTiesBroken(PlotData.levels(data, names.get(j)), new RandomStream(seed, j));
            margins.put(
                    names.get(j),
                    Margin.of("empirical")
                            .withKnots(
                                    IntStream.rangeClosed(0, n + 1)
                                            .mapToDouble(i -> i / (n + 1.0))
                                            .toArray(),
                                    DoubleStream.concat(DoubleStream.of(0, 1), Arrays.stream(levels))
                                            .sorted()
                                            .toArray()));
            for (int i = 0; i < points.length; i++) {
                points[i][j] = levels[(int) ((long) i * n / points.length)];
            }
        }
        rows = archimax.copula(
                        copula.uniform().model().toBuilder().margins(margins).build())
                .withAccuracy(ACCURACY)
                .inDataUnits()
                .rosenblatt(points, seed)
                .rows();
    }

    private static double[] withSmallTiesBroken(double[] levels, RandomGenerator random) {
        Map<Double, Long> counts =
                Arrays.stream(levels).boxed().collect(Collectors.groupingBy(level -> level, Collectors.counting()));
        return Vectors.map(levels, level -> {
            double others = counts.getOrDefault(level, 1L) - 1.0;
            return others < SMALL_TIE * levels.length
                    ? level + (random.nextDouble() - 0.5) * others / (levels.length + 1)
                    : level;
        });
    }

    /** The residuals as a table. */
    Observations table() {
        return Observations.ofRows(names, rows);
    }
    /**
     * The sums of squares of the residuals' normal scores, against the chi-squared law that they should have. Both are
     * shown as roots.
     */
    Picture distances() {
        double[] observed = Arrays.stream(rows)
                .mapToDouble(row -> Math.sqrt(Arrays.stream(row)
                        .map(Student::normalQuantile)
                        .map(z -> z * z)
                        .sum()))
                .sorted()
                .toArray();
        RandomGenerator random = new SplittableRandom(1);
        int many = 100;
        double[] simulated = DoubleStream.generate(() -> Math.sqrt(DoubleStream.generate(random::nextGaussian)
                        .limit(names.size())
                        .map(z -> z * z)
                        .sum()))
                .limit((long) many * (rows.length + 1))
                .sorted()
                .toArray();
        return Chart.against(
                "Length of the residuals' normal scores",
                "if the model is right",
                "data",
                IntStream.range(0, rows.length)
                        .mapToDouble(i -> simulated[many * (i + 1)])
                        .toArray(),
                observed,
                380);
    }
}
