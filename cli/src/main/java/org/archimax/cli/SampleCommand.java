package org.archimax.cli;

import java.util.List;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.Scenarios;
import org.archimax.io.TableWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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

    @Mixin
    private FormatFlag format = new FormatFlag();

    @Mixin
    private ScenarioFlags flags = new ScenarioFlags();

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
    List<?> settings() {
        return truncation == null ? List.of() : List.of(truncation);
    }

    @Override
    void configure() {
        if (truncation != null) {
            builder.truncation(truncation);
        }
    }

    @Override
    void run(Archimax archimax, Destination destination) {
        Scenarios scenarios = scenarios(archimax);
        warnAbout(scenarios);
        long chosen = seed(seed);
        destination.write(out -> TableWriter.writeSample(scenarios, rows, chosen, format.of(output), out));
    }

    Scenarios scenarios(Archimax archimax) {
        Copula full = copula(archimax, model);
        return flags.of(uniform ? full.uniform() : full);
    }
}
