package org.archimax.cli;

import org.archimax.Copula;
import org.archimax.fit.Observations;
import org.archimax.io.Table;
import org.archimax.io.TableWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Rearrange each column of scenarios to the model's dependence, keeping its values exactly.")
final class ReorderCommand extends ModelAndTableCommand {
    @Option(names = "--seed", paramLabel = "S", description = "The seed. Without it, one is chosen and printed.")
    private @Nullable Long seed;

    @Mixin
    private TableFlags table = new TableFlags();

    ReorderCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    void run(Copula copula, Destination destination, TableWriter.Format format) {
        Table read = table.read(rows, copula.variables(), terminal);
        Observations scenarios = read.observations();
        if (!read.otherColumns().isEmpty()) {
            terminal.warn("the model has no variable " + String.join(", ", read.otherColumns())
                    + ", so the result leaves that out");
        }
        warnAbout(copula.scenarios());
        Observations reordered = copula.reorder(scenarios, seed(seed));
        destination.write(out -> TableWriter.writeTable(reordered, format, out));
    }
}
