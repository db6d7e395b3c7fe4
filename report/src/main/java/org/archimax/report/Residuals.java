package org.archimax.report;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fit.Observations;
import org.archimax.model.Margin;
import org.archimax.numerics.Student;

/** The Rosenblatt residuals of some columns of a table, which are independent and uniform if the model is right. */
final class Residuals {
    private final List<String> names;
    private final double[][] rows;
    /**
     * Transforms the ranks of a limited number of complete rows, spread over the table. A tied rank is an atom of its margin.
     */
    Residuals(Archimax archimax, Copula copula, Observations data, int most, long seed) {
        names = copula.variables();
        int n = data.rows();
        double[][] points = new double[Math.min(most, n)][names.size()];
        Map<String, Margin> margins = new HashMap<>();
        for (int j = 0; j < names.size(); j++) {
            double[] levels = PlotData.levels(data, names.get(j));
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
                .inDataUnits()
                .rosenblatt(points, seed)
                .rows();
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
