package org.archimax.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.archimax.io.SitesTable;
import org.archimax.io.TableOptions;
import org.archimax.model.Sites;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that gives the places of the variables. */
final class SitesFlag {
    @Option(
            names = "--sites",
            paramLabel = "FILE",
            order = 36,
            description = "A table with a row for each variable: its name, and x and y, or lon and lat in degrees.")
    private @Nullable String file;

    /** Some other inputs, and this one. */
    List<String> after(List<String> inputs) {
        return Stream.concat(inputs.stream(), Stream.ofNullable(file)).toList();
    }

    Optional<Sites> read(List<String> variables, Terminal terminal) {
        TableOptions options = TableOptions.defaults().withNotes(terminal::note);
        return Optional.ofNullable(file)
                .map(name -> Optional.ofNullable(terminal.frames.get(name))
                        .map(frame -> SitesTable.of(frame, variables, options))
                        .orElseGet(() -> SitesTable.read(
                                Path.of(name.equals(BaseCommand.STANDARD) ? "/dev/stdin" : name), variables, options)));
    }
}
