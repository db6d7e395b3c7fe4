package org.archimax.cli;

import java.util.Locale;
import org.archimax.io.TableWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that chooses how a table of numbers is written. */
final class FormatFlag {
    @Option(
            names = "--format",
            paramLabel = "csv|npy",
            order = 89,
            description = "The format; csv unless the output file ends in .npy.")
    private TableWriter.@Nullable Format format;

    TableWriter.Format of(String output) {
        return format != null
                ? format
                : output.toLowerCase(Locale.ROOT).endsWith(".npy") ? TableWriter.Format.NPY : TableWriter.Format.CSV;
    }
}
