package org.archimax.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.archimax.Archimax;
import org.archimax.fault.PluginException;
import org.archimax.laws.PluginLaws;
import org.archimax.report.Summary;
import org.archimax.result.PluginCheck;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "List the families, their parameters and capabilities, and the jar of each.")
final class PluginsCommand extends BaseCommand {
    @Option(
            names = "--check",
            paramLabel = "JAR",
            description =
                    "Check the plugins of this jar or folder: their contracts, and the laws of probability on random models. A failure gives exit status 1.")
    private @Nullable Path checked;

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
        Path jar = checked;
        if (jar == null) {
            destination.print(Summary.textOf(archimax.plugins()));
            return;
        }
        List<PluginCheck> checks = Stream.concat(archimax.checkPlugins().stream(), PluginLaws.check(archimax).stream())
                .filter(check ->
                        Files.isDirectory(jar) || check.plugin().source().equals(String.valueOf(jar.getFileName())))
                .toList();
        destination.print(Summary.textOfChecks(checks));
        destination.commit();
        if (checks.isEmpty() || !archimax.problems().isEmpty()) {
            throw new PluginException(jar + ": not every plugin could be loaded, and so checked", null);
        }
        if (checks.stream().anyMatch(check -> check.outcome() == PluginCheck.Outcome.FAILED)) {
            throw new PluginException(jar + ": some checks failed", null);
        }
    }

    @Override
    void configure() {
        Optional.ofNullable(checked).ifPresent(builder::plugins);
    }
}
