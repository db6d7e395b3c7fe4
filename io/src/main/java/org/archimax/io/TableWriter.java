package org.archimax.io;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.archimax.Copula;
import org.archimax.numerics.Decimal;
import org.archimax.result.Estimate;

/** Writes samples and results as tables. Numbers get the shortest form that reads back the same, in every locale. */
public final class TableWriter {
    /** The layout of a file. Later releases may add constants. */
    public enum Format {
        /** Comma-separated text in UTF-8, with a header. */
        CSV,
        /** A NumPy array of doubles, row by row. */
        NPY
    }

    private TableWriter() {}

    /** Writes a sample of any length in constant memory, and leaves the stream open. */
    public static void writeSample(Copula copula, long rows, long seed, Format format, OutputStream out)
            throws IOException {
        new SampleWriter(copula, out, format == Format.NPY).write(rows, seed);
    }

    /** Writes estimates as CSV, in a column with the name given and a column {@code std_error}. */
    public static void writeEstimates(String name, List<Estimate> estimates, OutputStream out) throws IOException {
        out.write((CsvNames.escape(name) + ",std_error\n").getBytes(StandardCharsets.UTF_8));
        for (Estimate estimate : estimates) {
            out.write((Decimal.of(estimate.value()) + "," + Decimal.of(estimate.standardError()) + "\n")
                    .getBytes(StandardCharsets.UTF_8));
        }
    }
}
