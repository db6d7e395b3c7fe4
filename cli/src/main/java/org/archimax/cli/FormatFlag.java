package org.archimax.cli;

import java.util.Locale;
import org.archimax.io.TableWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that chooses how a table of numbers is written. */
final class FormatFlag {
    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            order = 89,
            description = "csv, tsv, npy, xlsx or json; by default what the output's name ends in, or else csv.")
    private TableWriter.@Nullable Format format;

    boolean isGiven() {
        return format != null;
    }

    TableWriter.Format of(String output) {
        return format != null
                ? format
                : TableWriter.Format.valueOf(
                        Ending.of(output, "csv", "tsv", "npy", "xlsx", "json").toUpperCase(Locale.ROOT));
    }
}
