package org.archimax.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fit.FitOptions;
import org.archimax.fit.Observations;
import org.archimax.io.Table;
import org.archimax.model.Model;
import org.archimax.model.Node;
import org.archimax.numerics.Draws;
import org.archimax.numerics.RandomStream;
import org.archimax.numerics.Vectors;
import org.archimax.result.Estimate;

/**
 * Scores and times the t mixture beside the parametric vine of pyvinecopulib, on one thread. Each table is ranked, with
 * its ties broken at random, and cut to 6,000 rows. The odd rows are fitted, and the even ones scored.
 */
public final class MixtureAgainstVine {
    private static final int MAX_ROWS = 6000;
    private static final int TIMED_ROWS = 20_000;
    private static final double TIMING_SECONDS = 1;

    private MixtureAgainstVine() {}

    /**
     * Prints the table. The vine's columns are empty unless the Python in {@code ARCHIMAX_PYTHON}, or else python3, has
     * pyvinecopulib.
     *
     * @param arguments the project's root, and then the data sets
     * @throws IOException if the tables for the peer cannot be written
     */
    public static void main(String[] arguments) throws IOException {
        Path script = Path.of(arguments[0], "benchmarks/peers/vine.py");
        Clock.header("Data", "Score", "Vine", "Fit", "Vine", "Sample", "Vine", "Density", "Vine");
        try (Archimax archimax = Archimax.builder().threads(1).build()) {
            for (String name : Arrays.copyOfRange(arguments, 1, arguments.length)) {
                Observations table = Table.read(Path.of(name)).observations().complete();
                double[][] odd = half(table, 0);
                double[][] even = half(table, 1);
                double[] own = mixture(archimax, table.names(), odd, even);
                Optional<double[]> vine = vine(script, odd, even);
                List<String> cells =
                        new ArrayList<>(List.of(String.valueOf(Path.of(name).getFileName())));
                for (int k = 0; k < own.length; k++) {
                    int figure = k;
                    cells.add(text(k, own[k]));
                    cells.add(vine.map(peer -> text(figure, peer[figure])).orElse(""));
                }
                Clock.row(cells.toArray());
            }
        }
    }

    private static String text(int figure, double value) {
        return figure == 0 ? String.format(Locale.ROOT, "%.3f", value) : Clock.text(value);
    }

    /** Every second row of the ranks. */
    private static double[][] half(Observations table, int first) {
        int n = table.rows();
        double[][] rows = new double[n][table.names().size()];
        for (int j = 0; j < rows[0].length; j++) {
            double[] column = table.column(table.names().get(j));
            int[] tieBreaks = Draws.permutation(new RandomStream(1, j), n);
            List<Integer> order = Vectors.list(n, i -> i).stream()
                    .sorted(Comparator.<Integer>comparingDouble(i -> column[i]).thenComparingInt(i -> tieBreaks[i]))
                    .toList();
            for (int rank = 0; rank < n; rank++) {
                rows[order.get(rank)][j] = (rank + 1.0) / (n + 1);
            }
        }
        return IntStream.iterate(first, i -> i < Math.min(n, MAX_ROWS), i -> i + 2)
                .mapToObj(i -> rows[i])
                .toArray(double[][]::new);
    }

    /** The score, and the seconds of the fit, of a row's sample and of a row's density. */
    private static double[] mixture(Archimax archimax, List<String> names, double[][] odd, double[][] even) {
        FitOptions options = FitOptions.defaults()
                .withMargins("uniform")
                .withTemplate(Model.builder().stdf(Node.of("t-mixture")).build())
                .withHeldOutScores(false);
        long start = System.nanoTime();
        Copula copula = archimax.copula(
                archimax.fit(Observations.ofRows(names, odd), options).model());
        double fit = (System.nanoTime() - start) / 1e9;
        double[][] columns = new double[names.size()][TIMED_ROWS];
        double[][] rows = copula.sample(TIMED_ROWS, 1);
        return new double[] {
            copula.logDensity(even).stream()
                    .mapToDouble(Estimate::value)
                    .average()
                    .orElseThrow(),
            fit,
            Clock.best(() -> copula.sampleInto(columns, 0, 1), TIMING_SECONDS) / TIMED_ROWS,
            Clock.best(() -> copula.logDensity(rows), TIMING_SECONDS) / TIMED_ROWS
        };
    }

    private static Optional<double[]> vine(Path script, double[][] odd, double[][] even) throws IOException {
        String python = Objects.requireNonNullElse(System.getenv("ARCHIMAX_PYTHON"), "python3");
        if (Peers.run(python, "-c", "import pyvinecopulib").isEmpty()) {
            return Optional.empty();
        }
        Path training = written(odd);
        Path scored = written(even);
        String output =
                Peers.run(python, script, training, scored).orElseThrow(() -> new IOException(script + " failed"));
        return Optional.of(output.lines().mapToDouble(Double::parseDouble).toArray());
    }

    private static Path written(double[][] rows) throws IOException {
        Path file = Files.createTempFile("archimax", ".csv");
        file.toFile().deleteOnExit();
        return Files.write(
                file,
                Arrays.stream(rows)
                        .map(row ->
                                Arrays.stream(row).mapToObj(Double::toString).collect(Collectors.joining(",")))
                        .toList());
    }
}
