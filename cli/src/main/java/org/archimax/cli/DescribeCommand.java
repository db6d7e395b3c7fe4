package org.archimax.cli;

import java.util.ArrayList;
import java.util.List;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.io.internal.NameLists;
import org.archimax.report.Summary;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Show both trees, the dependence of the pairs, and how each operation is computed.")
final class DescribeCommand extends BaseCommand {
    @Parameters(paramLabel = "MODEL", description = "The model file, or - for standard input.")
    private String model = "";

    @Option(names = "--json", description = "Write JSON.")
    private boolean json;

    @Option(
            names = "--columns",
            split = ",",
            paramLabel = "NAME",
            description = "Describe the submodel of these variables.")
    private List<String> columns = new ArrayList<>();

    DescribeCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    List<String> inputs() {
        return List.of(model);
    }

    @Override
    void run(Archimax archimax, Destination destination) {
        Copula copula = described(archimax);
        Summary description = Summary.of(copula);
        destination.print(Ending.isJson(output, json) ? description.json() : description.text());
    }

    Copula described(Archimax archimax) {
        Copula whole = copula(archimax, model);
        Copula copula = columns.isEmpty() ? whole : whole.marginal(NameLists.rejoined(columns, whole.variables()));
        copula.warnings().forEach(terminal::warn);
        return copula;
    }
}
