package org.archimax.io;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.archimax.Copula;
import org.archimax.Scenarios;
import org.archimax.fit.Observations;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;
import org.archimax.result.Prediction;

/** Writes samples and results as tables. Numbers get the shortest form that reads back the same, in every locale. */
public final class TableWriter {
    /** The layout of a file. Later releases may add constants. */
    public enum Format {
        /** Comma-separated text in UTF-8, with a header. */
        CSV,
        /** A NumPy array of doubles, row by row. */
        NPY
    }

    /** A table becomes bytes in batches of about so many cells. */
    private static final int BATCH_CELLS = 1 << 15;

    private TableWriter() {}

    /** Writes a sample of any length in constant memory, and leaves the stream open. */
    public static void writeSample(Copula copula, long rows, long seed, Format format, OutputStream out)
            throws IOException {
        writeSample(copula.scenarios(), rows, seed, format, out);
    }
    /** Writes a conditional or quasi-random sample of any length in constant memory, and leaves the stream open. */
    public static void writeSample(Scenarios scenarios, long rows, long seed, Format format, OutputStream out)
            throws IOException {
        // A model that cannot be sampled fails here, before any byte is out.
        scenarios.sample(0, seed);
        RowWriter writer = new RowWriter(scenarios.copula().variables(), rows, format, out);
        try {
            scenarios.<ByteBuffer>stream(rows, seed, block -> writer.encode(block::column, block.rows()), writer::send);
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }
    /** Writes a table of values, and leaves the stream open. A cell that is no value is written as NaN. */
    public static void writeTable(Observations table, Format format, OutputStream out) throws IOException {
        RowWriter writer = new RowWriter(table.names(), table.rows(), format, out);
        double[][] columns = table.names().stream().map(table::column).toArray(double[][]::new);
        int batch = Math.max(1, BATCH_CELLS / columns.length);
        try {
            for (int from = 0; from < table.rows(); from += batch) {
                int first = from;
                int count = Math.min(batch, table.rows() - from);
                writer.send(writer.encode(j -> Arrays.copyOfRange(columns[j], first, first + count), count));
            }
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }
    /**
     * Writes predictions as CSV: the row from 1, the variable, a column such as {@code q0.95} for each level, and
     * {@code level_std_error}.
     */
    public static void writePredictions(List<Double> levels, List<Prediction> predictions, OutputStream out)
            throws IOException {
        line(
                out,
                "row,variable,"
                        + levels.stream().map(level -> "q" + Decimal.of(level)).collect(Collectors.joining(","))
                        + ",level_std_error");
        for (Prediction cell : predictions) {
            line(
                    out,
                    (cell.row() + 1) + "," + CsvNames.escape(cell.variable()) + ","
                            + cell.quantiles().stream().map(Decimal::of).collect(Collectors.joining(",")) + ","
                            + Decimal.of(cell.levelError()));
        }
    }

    private static void line(OutputStream out, String text) throws IOException {
        out.write((text + "\n").getBytes(StandardCharsets.UTF_8));
    }

    /** Writes estimates as CSV, in a column with the name given and a column {@code std_error}. */
    public static void writeEstimates(String name, List<Estimate> estimates, OutputStream out) throws IOException {
        line(out, CsvNames.escape(name) + ",std_error");
        for (Estimate estimate : estimates) {
            line(out, Decimal.of(estimate.value()) + "," + Decimal.of(estimate.standardError()));
        }
    }
}
