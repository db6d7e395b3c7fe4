package org.archimax.cli;

import java.util.List;
import org.archimax.Archimax;
import org.archimax.api.Parameter;
import org.archimax.cli.output.Destination;
import org.archimax.cli.output.Terminal;
import org.archimax.cli.output.TextTable;
import org.archimax.result.PluginInfo;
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
        List<PluginInfo> plugins = archimax.plugins();
        families(destination, "Archimedean families (frailty:)", plugins, "generator");
        destination.print("Frailty samplers\n");
        TextTable samplers = new TextTable("ll");
        plugins.stream()
                .filter(plugin -> plugin.kind().equals("frailty"))
                .forEach(plugin -> samplers.add(plugin.name(), "[" + plugin.source() + "]"));
        destination.print(samplers + "\n");
        families(destination, "d-norm families (stdf:)", plugins, "stdf");
    }

    private static void families(Destination out, String title, List<PluginInfo> plugins, String kind) {
        out.print(title + "\n");
        for (PluginInfo plugin :
                plugins.stream().filter(plugin -> plugin.kind().equals(kind)).toList()) {
            out.print("  " + plugin.name()
                    + (plugin.aliases().isEmpty() ? "" : " (" + String.join(", ", plugin.aliases()) + ")") + "  ["
                    + plugin.source() + "]\n");
            if (!plugin.description().isEmpty()) {
                out.print("    " + plugin.description() + "\n");
            }
            for (Parameter parameter : plugin.parameters()) {
                out.print("    " + parameter.name() + " in " + parameter.range()
                        + (parameter.takesMatrix() ? " or a matrix" : "")
                        + (parameter.group().equals(parameter.name()) ? "" : ", instead of " + parameter.group()) + ": "
                        + parameter.help() + "\n");
            }
            out.print("    offers: " + String.join(", ", plugin.capabilities()) + "\n");
        }
        out.print("\n");
    }
}
