package org.archimax.cli;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.archimax.fault.InputException;
import org.archimax.io.Frame;
import org.archimax.io.Table;
import org.archimax.io.TableOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that settle how a table is read, where the file itself does not. */
final class TableFlags {
    enum Answer {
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
            description = "What separates the cells: a character, tab, or spaces. Detected by default.")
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
    private @Nullable Answer header;

    @Option(names = "--skip", paramLabel = "LINES", order = 73, description = "Lines to pass over at the top.")
    private int skip;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            order = 74,
            description = "The encoding, if not UTF-8, UTF-16 or Windows-1252.")
    private @Nullable Charset encoding;

    @Option(
            names = "--na",
            paramLabel = "TEXT",
            order = 75,
            description = "This cell means missing; may be repeated. Codes such as -999 are then no longer guessed.")
    private List<String> missing = new ArrayList<>();

    @Option(
            names = "--sheet",
            paramLabel = "NAME",
            order = 76,
            description = "The sheet of a workbook; by default the first with a table.")
    private @Nullable String sheet;

    @Option(
            names = "--newest-first",
            paramLabel = "yes|no",
            order = 77,
            description = "Whether prices start with the newest row. Their dates decide by default.")
    private @Nullable Answer newestFirst;

    @Option(names = "--every-row", order = 78, description = "Keep the rows that look like totals, or are empty.")
    private boolean everyRow;

    @Option(
            names = "--long",
            paramLabel = "NAMES=VALUES",
            order = 79,
            description =
                    "The table is long: one column names the variables, one holds their values, and the others identify the row.")
    private @Nullable String longColumns;

    /** Reads a table. The columns are the variables wanted, or none for every numeric column. */
    Table read(String name, List<String> columns, Terminal terminal) {
        return read(name, TableOptions.defaults().withColumns(columns), terminal);
    }
    /** Reads a table, with these flags added to some options. */
    Table read(String name, TableOptions base, Terminal terminal) {
        TableOptions options = base.withSkippedLines(skip)
                .withMissing(missing)
                .withNotes(terminal::note)
                .withWarnings(terminal::warn);
        if (longColumns != null) {
            Map.Entry<String, String> pair = Assignments.texts("--long", List.of(longColumns))
                    .entrySet()
                    .iterator()
                    .next();
            options = options.withLong(pair.getKey(), pair.getValue());
        }
        options = sheet == null ? options : options.withSheet(sheet);
        options = newestFirst == null ? options : options.withNewestFirst(newestFirst == Answer.YES);
        options = everyRow ? options.withEveryRow() : options;
        options = delimiter == null
                ? options
                : delimiter.matches("spaces?")
                        ? options.withSpacesAsDelimiter()
                        : options.withDelimiter(separator(delimiter));
        options = decimal == null ? options : options.withDecimalMark(decimal == Mark.COMMA ? ',' : '.');
        options = header == null ? options : options.withHeader(header == Answer.YES);
        options = encoding == null ? options : options.withEncoding(encoding);
        Frame frame = terminal.frames.get(name);
        return frame != null
                ? Table.of(frame, options)
                : name.equals(BaseCommand.STANDARD)
                        ? Table.read(terminal.in(), "standard input", options)
                        : Table.read(Path.of(name), options);
    }

    private static char separator(String text) {
        if (text.equals("tab") || text.equals("\\t")) {
            return '\t';
        }
        if (text.length() != 1) {
            throw new InputException(
                    "--delimiter is '" + text + "'. Give one character, such as ';', or tab or spaces");
        }
        return text.charAt(0);
    }
}
