package org.archimax.cli;

import org.archimax.fit.FitOptions;
import org.archimax.model.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that says how many rows a year has. */
final class YearFlag {
    @Option(
            names = "--per-year",
            paramLabel = "N",
            order = 35,
            description = "The number of rows in a year, which puts return periods and amounts in years.")
    private @Nullable Double rows;

    Model in(Model model) {
        return rows == null ? model : model.toBuilder().perYear(rows).build();
    }

    FitOptions in(FitOptions options) {
        return rows == null ? options : options.withPerYear(rows);
    }
}
