package org.archimax.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.Copula;
import org.archimax.io.internal.NameLists;
import org.archimax.model.Model;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Write the model of some variables. With --sites they may include new places.")
final class SubmodelCommand extends BaseCommand {
    @Parameters(paramLabel = "MODEL", description = "The model file, or - for standard input.")
    private String model = "";

    @Option(
            names = "--columns",
            split = ",",
            paramLabel = "NAME",
            description = "The variables; by default all, with all new places.")
    private List<String> columns = new ArrayList<>();

    @Mixin
    private SitesFlag sites = new SitesFlag();

    SubmodelCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    List<String> inputs() {
        return sites.after(List.of(model));
    }

    @Override
    void run(Archimax archimax, Destination destination) {
        boolean asJson = Ending.of(output, "yaml", "yml", "json").equals("json");
        Copula old = copula(archimax, model);
        old.repairs().forEach(terminal::warn);
        Copula whole = sites.read(
                        Stream.concat(old.variables().stream(), columns.stream())
                                .toList(),
                        terminal)
                .map(places -> {
                    List<String> wanted = NameLists.rejoined(columns, places.names());
                    return old.withPlaces(places.select(places.names().stream()
                            .filter(name -> wanted.isEmpty()
                                    || wanted.contains(name)
                                    || old.variables().contains(name))
                            .toList()));
                })
                .orElse(old);
        Model part =
                (columns.isEmpty() ? whole : whole.marginal(NameLists.rejoined(columns, whole.variables()))).model();
        List<String> added = part.variables().stream()
                .filter(name -> !old.variables().contains(name))
                .toList();
        if (!added.isEmpty()) {
            terminal.note("each new place has a uniform margin until you give it one under 'margins': "
                    + String.join(", ", added));
        }
        destination.print(asJson ? part.toJson() : part.toYaml());
    }
}
