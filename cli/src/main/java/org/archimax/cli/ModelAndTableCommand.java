package org.archimax.cli;

import java.util.List;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.io.TableWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command that applies a model to the rows of a table. */
abstract class ModelAndTableCommand extends BaseCommand {
    @Parameters(index = "0", paramLabel = "MODEL", description = "The model file, or - for standard input.")
    private String model = "";

    @Parameters(
            index = "1",
            paramLabel = "TABLE.csv",
            description = "The rows, with columns matched by header name or else by position.")
    String rows = "";

    @Option(
            names = "--accuracy",
            paramLabel = "ERROR",
            order = 20,
            description = "The relative standard error wanted of an estimate, such as 1e-4.")
    @Nullable
    Double accuracy;

    @Mixin
    private FormatFlag format = new FormatFlag();

    ModelAndTableCommand(Terminal terminal) {
        super(terminal);
    }

    abstract void run(Copula copula, Destination destination, TableWriter.Format written);

    @Override
    final List<String> inputs() {
        return List.of(model, rows);
    }

    @Override
    final void run(Archimax archimax, Destination destination) {
        Copula plain = copula(archimax, model);
        plain.warnings().forEach(terminal::warn);
        run(accuracy == null ? plain : plain.withAccuracy(accuracy), destination, format.of(output));
    }
}
