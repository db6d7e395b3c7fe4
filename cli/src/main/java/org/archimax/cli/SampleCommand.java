package org.archimax.cli;

import java.util.List;
import java.util.Locale;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.io.TableWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Draw rows from a model, in its margins' units.")
final class SampleCommand extends BaseCommand {

    @Parameters(paramLabel = "MODEL", description = "The model file, or - for standard input.")
    private String model = "";

    @Option(
            names = {"-n", "--rows"},
            paramLabel = "N",
            required = true,
            converter = RowCountConverter.class,
            description = "How many rows.")
    private long rows;

    @Option(names = "--seed", paramLabel = "S", description = "The seed. Without it, one is chosen and printed.")
    private @Nullable Long seed;

    @Option(
            names = "--format",
            paramLabel = "csv|npy",
            description = "The format; csv unless the output file ends in .npy.")
    private TableWriter.@Nullable Format format;

    @Option(names = "--uniform", description = "Ignore the margins, and write values in (0, 1).")
    private boolean uniform;

    @Option(
            names = "--truncation",
            paramLabel = "POINTS",
            description = "Poisson points for each row if a plugin can only draw W; 1000 by default.")
    private @Nullable Integer truncation;

    SampleCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    List<String> inputs() {
        return List.of(model);
    }

    @Override
    void configure() {
        if (truncation != null) {
            builder.truncation(truncation);
        }
    }

    @Override
    void run(Archimax archimax, Destination destination) {
        Copula full = archimax.copula(model(model));
        Copula copula = uniform ? full.uniform() : full;
        warnIfApproximate(copula);
        TableWriter.Format byEnding =
                output.toLowerCase(Locale.ROOT).endsWith(".npy") ? TableWriter.Format.NPY : TableWriter.Format.CSV;
        destination.write(
                out -> TableWriter.writeSample(copula, rows, seed(seed), format == null ? byEnding : format, out));
    }
}
