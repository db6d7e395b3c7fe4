package org.archimax.cli;

import java.util.List;
import org.archimax.fit.FitOptions;
import org.archimax.fit.MissingMethod;
import org.archimax.fit.Observations;
import org.archimax.fit.TieMethod;
import org.archimax.io.Table;
import org.archimax.io.TableOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The options that say what a table of observations means. Fitting it and measuring that fit's uncertainty share them.
 */
final class DataFlags {

    @Option(
            names = "--weights",
            paramLabel = "COLUMN",
            order = 42,
            description = "The weights of the rows: counts if all are whole numbers, and otherwise relative.")
    private @Nullable String weights;

    @Option(
            names = "--missing",
            paramLabel = "drop|use",
            order = 43,
            description = "Drop incomplete rows from the copula's fit (default), or use what they hold.")
    private MissingMethod missing = MissingMethod.DROP;

    @Option(
            names = "--ties",
            paramLabel = "average|intervals",
            order = 44,
            description =
                    "Give tied values their average rank, or the interval of their ranks. By default, heavy ties get intervals.")
    private @Nullable TieMethod ties;

    @Option(names = "--log-returns", order = 45, description = "The data are prices: use their log returns.")
    boolean logReturns;

    @Option(
            names = "--tail",
            paramLabel = "P",
            order = 46,
            description = "Fit the copula to a tail: values below each column's P-quantile count as censored there.")
    private @Nullable Double tail;

    @Mixin
    private ObservationFlags table = new ObservationFlags();

    /** Reads the named columns, or with no names every numeric one. */
    Observations read(String name, List<String> columns, Terminal terminal) {
        TableOptions options = TableOptions.defaults().withColumns(columns);
        Table read = table.read(name, weights == null ? options : options.withWeights(weights), terminal);
        return logReturns ? read.logReturns() : read.observations();
    }

    /** The options of a fit with these methods for ties and missing cells, and with the tail on one side. */
    FitOptions options(boolean lower) {
        FitOptions options = FitOptions.defaults().withMissing(missing);
        if (tail != null) {
            options = lower ? options.withLowerTail(tail) : options.withUpperTail(tail);
        }
        return ties == null ? options : options.withTies(ties);
    }
}
