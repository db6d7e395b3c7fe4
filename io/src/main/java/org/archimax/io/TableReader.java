package org.archimax.io;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.archimax.fault.InputException;
import org.archimax.internal.text.Names;
import org.archimax.internal.text.TextSource;
import org.jspecify.annotations.Nullable;

/** Reads a delimited file into columns. */
final class TableReader {
    static final long MAX_CELLS = 200_000_000;
    private static final Pattern TOTAL = Pattern.compile("(?i)(grand )?(totals?|sum|mean|average):?");

    private final String file;
    private final Layout layout;
    private final char mark;
    private final List<Column> columns = new ArrayList<>();
    private final IntStream.Builder lines = IntStream.builder();
    private long cells;
    /** The first of some rows that are passed over if no data follow them. */
    private Records.@Nullable Row footer;

    private TableReader(String file, Layout layout, char mark) {
        this.file = file;
        this.layout = layout;
        this.mark = mark;
        for (int c = 0; c < layout.width; c++) {
            columns.add(new Column(c, layout.names.isEmpty() ? "" : layout.names.get(c)));
        }
    }

    /** Reads a file, or anything else that can be opened. */
    static Table read(Path path, TableOptions options) {
        try {
            if (Files.isRegularFile(path)) {
                return read(() -> Files.newInputStream(path), path.toString(), options);
            }
            try (InputStream in = Files.newInputStream(path)) {
                return read(in, path.toString(), options);
            }
        } catch (IOException e) {
            throw unreadable(path.toString(), e);
        }
    }

    /** Reads a stream. Detection takes several passes, so a long one goes through a temporary file. */
    static Table read(InputStream in, String name, TableOptions options) {
        try {
            byte[] start = in.readNBytes(1 << 24);
            if (start.length < 1 << 24) {
                return read(() -> new ByteArrayInputStream(start), name, options);
            }
            Path copy = Files.createTempFile("archimax", ".csv");
            copy.toFile().deleteOnExit();
            try (OutputStream out = Files.newOutputStream(copy)) {
                out.write(start);
                in.transferTo(out);
            }
            return read(() -> Files.newInputStream(copy), name, options);
        } catch (IOException e) {
            throw unreadable(name, e);
        }
    }

    private static InputException unreadable(String name, IOException e) {
        return new InputException(
                name + ": cannot read the table: " + TextSource.reason(e)
                        + (e instanceof CharacterCodingException
                                ? ". Save it as CSV in UTF-8, or give --encoding"
                                : ". Check the path"),
                e);
    }

    private static Table read(TextSource.Bytes bytes, String file, TableOptions options) throws IOException {
        try (InputStream in = bytes.open()) {
            String magic = new String(in.readNBytes(6), StandardCharsets.ISO_8859_1);
            if (Stream.of("PK\3\4", "\u00d0\u00cf\u0011\u00e0", "\u001f\u008b", "\u0093NUMPY")
                    .anyMatch(magic::startsWith)) {
                throw new InputException(
                        file + ": this is a workbook, an archive or another binary file. Save or unpack it as CSV");
            }
        }
        TextSource text = new TextSource(bytes, options.encoding());
        Records records = Dialect.records(text, file, options);
        Layout layout = new Layout(records, options);
        if (!layout.passedOver.isEmpty()) {
            options.note(file + ": passed over line "
                    + Names.list(layout.passedOver.stream().map(String::valueOf).toList()) + " above the data");
        }
        if (options.encoding() == null
                && text.charset().name().equals("windows-1252")
                && layout.names.stream().anyMatch(name -> !name.matches("\\p{ASCII}*"))) {
            options.note(file + ": read as Windows-1252; if the names look wrong, give --encoding");
        }
        TableReader reader = new TableReader(
                file, layout, options.decimal() != null ? options.decimal() : Dialect.decimalMark(records, layout));
        records.scan(reader::add);
        if (reader.footer != null) {
            options.note(file + ": passed over the text or totals from line " + reader.footer.line() + " on");
        }
        return new Table(file, reader.columns, reader.lines.build().toArray(), !layout.names.isEmpty(), options);
    }

    private boolean add(Records.Row row) {
        if (row.line() < layout.firstDataLine || row.isComment()) {
            return true;
        }
        if (isFooter(row)) {
            footer = footer == null ? row : footer;
            return true;
        }
        if (footer != null) {
            // Data follow, so it was no footer.
            Records.Row stray = footer;
            footer = null;
            store(stray);
        }
        store(row);
        return true;
    }

    /** A remark with nothing beside it, or a row of totals. */
    private boolean isFooter(Records.Row row) {
        String first = row.cell(0);
        boolean remark = layout.width > 1
                && CellText.isWord(first)
                && first.matches("\\p{L}[^\\r\\n]*")
                && row.cells().stream().skip(1).allMatch(String::isEmpty)
                && (row.cells().size() == 1 || !columns.get(0).isText() || first.contains(" "));
        return cells > 0
                && (footer == null
                        ? remark || TOTAL.matcher(first).matches()
                        : remark && footer.cells().size() == row.cells().size());
    }

    private void store(Records.Row row) {
        List<String> found = row.cells();
        if (found.size() < layout.width || found.stream().skip(layout.width).anyMatch(cell -> !cell.isEmpty())) {
            throw new InputException(file + ":" + row.line() + ": this row has " + found.size() + " cells, but "
                    + (layout.names.isEmpty() ? "the others have " : "the header has ") + layout.width + ", so column "
                    + (Math.min(found.size(), layout.width) + 1) + " is "
                    + (found.size() < layout.width ? "missing" : "extra")
                    + ". Check its delimiters and quotes, or give --delimiter");
        }
        cells += layout.width;
        if (cells > MAX_CELLS) {
            throw new InputException(file + ":" + row.line()
                    + ": the table is past the limit of 200,000,000 cells. Keep fewer rows or columns");
        }
        for (Column column : columns) {
            column.add(found.get(column.index), mark);
        }
        lines.add((int) Math.min(Integer.MAX_VALUE, row.line()));
    }
}
