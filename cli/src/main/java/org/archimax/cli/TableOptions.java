package org.archimax.cli;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.archimax.cli.output.Terminal;
import org.archimax.cli.table.Hints;
import org.archimax.cli.table.Table;
import org.archimax.cli.table.TableReader;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that settle how a table is read, where the file itself does not. */
final class TableOptions {
    enum Header {
        YES,
        NO
    }

    enum Mark {
        POINT,
        COMMA
    }

    @Option(
            names = "--delimiter",
            paramLabel = "CHAR",
            order = 70,
            description = "What separates the cells: a character, or tab. Detected by default.")
    private @Nullable String delimiter;

    @Option(
            names = "--decimal",
            paramLabel = "point|comma",
            order = 71,
            description = "The decimal mark. Detected by default.")
    private @Nullable Mark decimal;

    @Option(
            names = "--header",
            paramLabel = "yes|no",
            order = 72,
            description = "Whether the first row holds names. Detected by default.")
    private @Nullable Header header;

    @Option(names = "--skip", paramLabel = "LINES", order = 73, description = "Lines to pass over at the top.")
    private int skip;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            order = 74,
            description = "The encoding, if not UTF-8, UTF-16 or Windows-1252.")
    private @Nullable Charset encoding;

    /** Reads a table; a row that holds the expected names is its header. */
    Table read(String name, List<String> expected, Terminal terminal) {
        String separator = delimiter == null ? null : Set.of("tab", "\\t").contains(delimiter) ? "\t" : delimiter;
        if (separator != null && (separator.length() != 1 || "\"\r\n#".contains(separator))) {
            throw new InputException(
                    "--delimiter is " + Names.quote(separator) + ". Give one character, such as ';', or tab");
        }
        Hints hints = new Hints(
                separator == null ? null : separator.charAt(0),
                decimal == null ? null : decimal == Mark.COMMA ? ',' : '.',
                header == null ? null : header == Header.YES,
                skip,
                encoding,
                expected);
        return name.equals(BaseCommand.STANDARD)
                ? TableReader.read(terminal.in(), "standard input", hints, terminal::note)
                : TableReader.read(Path.of(name), hints, terminal::note);
    }
}
