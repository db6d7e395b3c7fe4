package org.archimax.cli;

import java.util.ArrayList;
import java.util.List;
import org.archimax.Archimax;
import org.archimax.fit.Observations;
import org.archimax.io.Table;
import org.archimax.io.TableOptions;
import org.archimax.io.TableWriter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description =
                "Say what is read from a table, and what is left out and why. -o writes the table as it was read.")
final class TableCommand extends BaseCommand {
    @Parameters(paramLabel = "TABLE", description = "The table, or - for standard input.")
    private String file = "";

    @Option(
            names = "--columns",
            split = ",",
            paramLabel = "NAME",
            description = "The variables; by default every numeric column.")
    private List<String> columns = new ArrayList<>();

    @Option(names = "--log-returns", description = "The data are prices: write their log returns.")
    private boolean logReturns;

    @Mixin
    private ObservationFlags flags = new ObservationFlags();

    @Mixin
    private FormatFlag format = new FormatFlag();

    TableCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    List<String> inputs() {
        return List.of(file);
    }

    @Override
    void run(Archimax archimax, Destination destination) {
        Table table = flags.read(file, TableOptions.defaults().withColumns(columns), terminal);
        String contents = table.contents().text();
        if (output.equals(STANDARD) && !format.isGiven()) {
            destination.print(contents);
            return;
        }
        Observations read = logReturns ? table.logReturns() : table.observations();
        destination.write(out -> TableWriter.writeCells(read, format.of(output), out));
        destination.commit();
        if (output.equals(STANDARD) || output.startsWith("/dev/")) {
            terminal.say(contents.stripTrailing());
            return;
        }
        try (Destination screen = open(STANDARD)) {
            screen.print(contents);
            screen.commit();
        }
    }
}
