package org.archimax.cli;

import java.util.List;
import org.archimax.Archimax;
import org.archimax.report.Summary;
import picocli.CommandLine.Command;

@Command(description = "List the families, their parameters and capabilities, and the jar of each.")
final class PluginsCommand extends BaseCommand {
    PluginsCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    List<String> inputs() {
        return List.of();
    }

    @Override
    void run(Archimax archimax, Destination destination) {
        Ending.of(output, "txt");
        destination.print(Summary.textOf(archimax.plugins()));
    }
}
