package org.archimax.cli;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import java.util.Optional;
import java.nio.file.Path;
import org.archimax.io.SitesTable;
import java.util.stream.Stream;
import org.archimax.io.TableOptions;

import org.archimax.model.Sites;

/** The option that gives the places of the variables. */
final class SitesFlag {
@Option(names = "--sites", paramLabel = "FILE", order = 36, description = "A table with a row for each variable: its name, and x and y, or lon and lat in degrees.")
private @Nullable String file;

/** Some other inputs, and this one. */
List<String> after(List<String> inputs) { return Stream.concat(inputs.stream(), Stream.ofNullable(file)).toList(); }

Optional<Sites> read(List<String> variables, Terminal terminal) {
 return Optional.ofNullable(file).map(name -> SitesTable.read(Path.of(name.equals(BaseCommand.STANDARD) ? "/dev/stdin" : name), variables, TableOptions.defaults().withNotes(terminal::note)));
}
}