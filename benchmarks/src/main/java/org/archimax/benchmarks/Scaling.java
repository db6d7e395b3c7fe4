package org.archimax.benchmarks;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.Scenarios;
import org.archimax.io.TableWriter;
import org.archimax.model.Model;
import org.archimax.numerics.Decimal;

/** How time grows with threads, rows and variables, and how long the command takes to start. */
record Scaling(Path root, Path folder, String filter) {
    /** One size for the samples of every dimension, so that none has the advantage of staying in the cache. */
    private static final int VALUES = 5_120_000;

    void run() throws IOException {
        if ("threads".contains(filter)) {
            threads();
        }
        if ("variables".contains(filter)) {
            variables();
        }
        if ("conditions".contains(filter)) {
            conditions();
        }
        if ("command".contains(filter)) {
            command();
        }
    }

    private static void threads() {
        Clock.header("Work", "One thread, a row", "Two threads, a row", "Gain");

        Model clayton = Models.nested("clayton", 5, 10);
        int rows = 204_800;
        double[][] columns = new double[50][rows];
        threads("nested Clayton 5x10, into memory", clayton, rows, copula -> copula.sampleInto(columns, 0, 1));
        threads("nested Clayton 5x10, as CSV", clayton, rows, copula -> {
            try {
                TableWriter.writeSample(copula, rows, 1, TableWriter.Format.CSV, OutputStream.nullOutputStream());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        threads(
                "extremal t 5x10, into memory",
                Models.tail("extremal-t", 5, 10),
                rows,
                copula -> copula.sampleInto(columns, 0, 1));
    }

    private static void threads(String work, Model model, int rows, Consumer<Copula> task) {
        double[] seconds = IntStream.of(1, 2)
                .mapToDouble(threads -> {
                    try (Archimax archimax = Archimax.builder().threads(threads).build()) {
                        Copula copula = archimax.copula(model);
                        return Clock.best(() -> task.accept(copula)) / rows;
                    }
                })
                .toArray();
        Clock.row(work, Clock.text(seconds[0]), Clock.text(seconds[1]), Decimal.rounded(seconds[0] / seconds[1], 3));
    }

    /** A conditional row beside a plain one, without the time that prepares the conditions. */
    private static void conditions() {
        Clock.header(
                "5x10, time for a row and ratio to a plain one",
                "plain",
                "u1=0.9",
                "u1>0.9",
                "u1>0.999999999",
                "five conditions");
        List<List<String>> cases = List.of(
                List.of("u1=0.9"),
                List.of("u1>0.9"),
                List.of("u1>0.999999999"),
                List.of("u1>0.99", "u2=0.8", "u11<0.2", "u21=0.4..0.6", "u31>0.999"));
        double[][] columns = new double[50][20_480];
        try (Archimax archimax = Archimax.builder().threads(1).build()) {
            for (String family : List.of("clayton", "gumbel", "frank", "joe", "logistic")) {
                Copula copula = archimax.copula(
                        family.equals("logistic") ? Models.tail(family, 5, 10) : Models.nested(family, 5, 10));
                ToDoubleFunction<Scenarios> time =
                        scenarios -> Clock.best(() -> scenarios.sampleInto(columns, 0, 1)) / columns[0].length;
                double plain = time.applyAsDouble(copula.scenarios());
                Clock.row(Stream.concat(
                                Stream.of(family, Clock.text(plain)),
                                cases.stream()
                                        .map(given -> Decimal.rounded(
                                                time.applyAsDouble(copula.given(given.toArray(String[]::new))) / plain,
                                                2)))
                        .toArray());
            }
        }
    }

    private static void variables() {
        Clock.header("Sectors of ten, time for a value", "d = 50", "d = 500", "d = 5,000");
        try (Archimax archimax = Archimax.builder().threads(1).build()) {
            for (String family : List.of("clayton", "logistic", "husler-reiss", "extremal-t")) {
                Clock.row(Stream.concat(
                                Stream.of(family), IntStream.of(5, 50, 500).mapToObj(count -> {
                                    Copula copula = archimax.copula(
                                            family.equals("clayton")
                                                    ? Models.nested(family, count, 10)
                                                    : Models.tail(family, count, 10));
                                    double[][] columns = new double[10 * count][VALUES / (10 * count)];
                                    return Clock.text(Clock.best(() -> copula.sampleInto(columns, 0, 1)) / VALUES);
                                }))
                        .toArray());
            }
        }
    }

    /** Whole processes, in a heap of 32 MB to show that memory does not grow with the rows. */
    private void command() throws IOException {
        Clock.header("archimax sample, nested Clayton 5x10, CSV, 32 MB heap", "One thread", "Two threads");
        Path model = Files.writeString(
                folder.resolve("model.yaml"), Models.nested("clayton", 5, 10).toYaml());
        for (long rows : new long[] {1000, 2_000_000, 20_000_000}) {
            Clock.row(Stream.concat(
                            Stream.of(rows + " rows"), IntStream.of(1, 2).mapToObj(threads -> {
                                Runnable process = () -> {
                                    if (Peers.run(
                                                    "env",
                                                    "ARCHIMAX_OPTS=-Xmx32m",
                                                    root.resolve("archimax"),
                                                    "sample",
                                                    model,
                                                    "-n",
                                                    rows,
                                                    "--seed",
                                                    1,
                                                    "--threads",
                                                    threads,
                                                    "-o",
                                                    "/dev/null")
                                            .isEmpty()) {
                                        throw new IllegalStateException("the command failed");
                                    }
                                };
                                return Clock.text(rows > 1e7 ? Clock.once(process) : Clock.best(process));
                            }))
                    .toArray());
        }
    }
}
