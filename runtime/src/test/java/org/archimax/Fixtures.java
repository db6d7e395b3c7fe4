package org.archimax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.model.Model;
import org.archimax.result.Estimate;

/** What the tests share. */
final class Fixtures {
    static final Archimax ARCHIMAX = Archimax.create();
    static final Path ROOT = Path.of(System.getProperty("archimax.root", ".."));

    private Fixtures() {}

    /** The copula of a model in flow style, without the outer braces. */
    static Copula copula(String yaml) {
        return ARCHIMAX.copula(Model.parse("{" + yaml + "}"));
    }

    static Model resource(String name) {
        return Model.read(Fixtures.class.getResourceAsStream("/reference/" + name), name);
    }

    static List<Path> paperModels() throws IOException {
        try (Stream<Path> files = Files.list(ROOT.resolve("examples/models"))) {
            return files.sorted().toList();
        }
    }

    static double[][] columns(Copula copula, int rows, long seed) {
        double[][] columns = new double[copula.variables().size()][rows];
        copula.sampleInto(columns, 0, seed);
        return columns;
    }

    static double[] filled(int d, double value) {
        return DoubleStream.generate(() -> value).limit(d).toArray();
    }

    /** Asserts that the share of rows below a point, or above it, is within five standard errors of a probability. */
    static void assertShare(double[][] columns, double[] point, boolean above, Estimate probability) {
        int n = columns[0].length;
        long hits = IntStream.range(0, n)
                .filter(i -> IntStream.range(0, point.length).allMatch(j -> columns[j][i] > point[j] == above))
                .count();
        double p = probability.value();
        assertThat((double) hits / n)
                .as("share %s %s", above ? "above" : "below", Arrays.toString(point))
                .isCloseTo(
                        p, within(5 * Math.hypot(Math.sqrt(p * (1 - p) / n), probability.standardError()) + 2.0 / n));
    }

    /** Asserts that values lie strictly inside (0, 1) and pass the Kolmogorov–Smirnov test at about 1e-6. */
    static void assertUniform(double[] column) {
        double[] sorted = Arrays.stream(column).sorted().toArray();
        int n = sorted.length;
        assertThat(sorted[0]).isPositive();
        assertThat(sorted[n - 1]).isLessThan(1);
        assertThat(IntStream.range(0, n)
                        .mapToDouble(i -> Math.abs(sorted[i] - (i + 0.5) / n))
                        .max()
                        .orElseThrow())
                .isLessThan(2.7 / Math.sqrt(n));
    }

    static void assertWithinError(Estimate estimate, double truth, double slack) {
        assertThat(estimate.value()).as("%s", estimate).isCloseTo(truth, within(5 * estimate.standardError() + slack));
    }
}
