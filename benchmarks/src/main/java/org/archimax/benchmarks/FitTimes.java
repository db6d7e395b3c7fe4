package org.archimax.benchmarks;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.fit.FitOptions;
import org.archimax.fit.Observations;
import org.archimax.io.TableWriter;
import org.archimax.numerics.Decimal;

/**
 * How long fits take. The variable ARCHIMAX_DATA may name a folder of further tables, and ARCHIMAX_BASELINE the command
 * of another release.
 */
record FitTimes(Path root, Path folder, String filter) {
    void run() throws IOException {
        if ("automatic".contains(filter)) {
            automatic();
        }
        if ("growth".contains(filter)) {
            growth();
        }
    }

    /** Whole processes on all cores. */
    private void automatic() throws IOException {
        Clock.header("archimax fit", "Time", "Log-likelihood", "Baseline's time", "Its log-likelihood", "Ratio");
        Path wide = folder.resolve("simulated-1000x100.csv");
        wide.toFile().deleteOnExit();
        try (Archimax archimax = Archimax.create();
                OutputStream out = Files.newOutputStream(wide)) {
            TableWriter.writeSample(
                    archimax.copula(Models.nested("clayton", 10, 10)), 1000, 1, TableWriter.Format.CSV, out);
        }
        List<Path> tables = new ArrayList<>(List.of(wide));
        String data = System.getenv("ARCHIMAX_DATA");
        if (data != null) {
            try (Stream<Path> files = Files.list(Path.of(data))) {
                files.sorted().forEach(tables::add);
            }
        }
        for (Path table : tables) {
            Run ours = Run.of(root.resolve("archimax").toString(), table);
            Optional<Run> theirs =
                    Optional.ofNullable(System.getenv("ARCHIMAX_BASELINE")).map(command -> Run.of(command, table));
            Clock.row(
                    table.getFileName(),
                    Clock.text(ours.seconds),
                    ours.logLikelihood,
                    theirs.map(run -> Clock.text(run.seconds)).orElse(""),
                    theirs.map(Run::logLikelihood).orElse(""),
                    theirs.map(run -> Decimal.rounded(run.seconds / ours.seconds, 2))
                            .orElse(""));
        }
    }

    private record Run(double seconds, String logLikelihood) {
        static Run of(String command, Path table) {
            long start = System.nanoTime();
            Matcher found = Pattern.compile("Log-likelihood ([-\\d.]+)")
                    .matcher(Peers.run(command, "fit", table).orElseThrow());
            return new Run((System.nanoTime() - start) / 1e9, found.find() ? found.group(1) : "");
        }
    }

    /** One thread, warm. The memory is all that the fit allocates, which bounds what it holds. */
    private static void growth() {
        Clock.header(
                "Template fit of nested Clayton in sectors of ten",
                "Parameters",
                "One likelihood",
                "Time",
                "Allocated");
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        try (Archimax archimax = Archimax.builder().threads(1).build()) {
            for (int[] size : new int[][] {{10_000, 2}, {100_000, 2}, {10_000, 20}}) {
                Copula truth = archimax.copula(Models.nested("clayton", size[1], 10));
                double[][] columns = new double[10 * size[1]][size[0]];
                truth.sampleInto(columns, 0, 1);
                Observations data = Observations.ofColumns(truth.variables(), columns);
                FitOptions options = FitOptions.defaults().withTemplate(Models.template(truth.model()));
                double seconds = Clock.best(() -> archimax.fit(data, options));
                long before = threads.getCurrentThreadAllocatedBytes();
                int parameters = archimax.fit(data, options).parameters().size();
                long allocated = threads.getCurrentThreadAllocatedBytes() - before;
                double[][] rows = truth.sample(size[0], 1);
                Clock.row(
                        size[0] + " rows, " + columns.length + " columns",
                        parameters,
                        Clock.text(Clock.best(() -> truth.logDensity(rows))),
                        Clock.text(seconds),
                        allocated / 1_000_000 + " MB");
            }
        }
    }
}
