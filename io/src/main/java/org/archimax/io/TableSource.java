package org.archimax.io;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.archimax.fault.InputException;
import org.archimax.internal.text.TextSource;
import org.archimax.internal.text.Unpacking;

/**
 * Opens a table in any of the formats, which it tells from the first bytes. Detection takes several passes, so a long
 * stream goes through a temporary file.
 */
final class TableSource implements AutoCloseable {
    /** The size of the largest table in which every cell has all its digits. */
    private static final long MAX_BYTES = 25 * Grid.MAX_CELLS;

    private static final int IN_MEMORY = 1 << 24;
    private static final List<String> OTHER_FORMATS = List.of(
            "\u00d0\u00cf\u0011\u00e0",
            "PAR1\u0015",
            "ARROW1\0",
            "\u0089HDF",
            "\u00fd7zXZ",
            "(\u00b5/\u00fd",
            "%PDF-",
            "\u001f\u008b");
    private final String name;
    private final TableOptions options;
    private final List<Path> temporary = new ArrayList<>();

    private TableSource(String name, TableOptions options) {
        this.name = name;
        this.options = options;
    }
    /** Reads a file, or anything else that can be opened. */
    static Grid read(Path path, TableOptions options) {
        try (TableSource source = new TableSource(path.toString(), options)) {
            if (Files.isRegularFile(path)) {
                return source.read(() -> Files.newInputStream(path), Files.size(path));
            }
            try (InputStream in = Files.newInputStream(path)) {
                return read(in, path.toString(), options);
            }
        } catch (IOException e) {
            throw unreadable(path.toString(), e);
        }
    }

    static Grid read(InputStream in, String name, TableOptions options) {
        try (TableSource source = new TableSource(name, options)) {
            byte[] start = in.readNBytes(IN_MEMORY);
            if (start.length < IN_MEMORY) {
                return source.read(() -> new ByteArrayInputStream(start), start.length);
            }
            Path copy = source.newFile();
            try (OutputStream out = Files.newOutputStream(copy)) {
                out.write(start);
                in.transferTo(out);
            }
            return source.read(() -> Files.newInputStream(copy), Files.size(copy));
        } catch (IOException e) {
            throw unreadable(name, e);
        }
    }

    private static InputException unreadable(String name, IOException e) {
        return new InputException(
                name + ": cannot read the table: " + TextSource.reason(e)
                        + (e instanceof CharacterCodingException
                                ? ". Save it as CSV in UTF-8, or give TableOptions.withEncoding"
                                : e instanceof Unpacking.TooLarge
                                        ? ""
                                        : e instanceof FileSystemException
                                                ? ". Check the path"
                                                : ". Check the path and the file"),
                e);
    }

    private Grid read(TextSource.Bytes packed, long size) throws IOException {
        TextSource.Bytes bytes = Unpacking.ifGzip(packed, size, MAX_BYTES);
        String magic = Unpacking.start(bytes);
        if (magic.startsWith(ExcelSheet.MAGIC) && bytes.equals(packed)) {
            return workbook(bytes);
        }
        if (magic.startsWith(ExcelSheet.MAGIC) || OTHER_FORMATS.stream().anyMatch(magic::startsWith)) {
            throw new InputException(
                    name
                            + ": this is an old or protected workbook, an archive or another binary file. Save it as CSV or .xlsx");
        }
        if (options.sheet() != null) {
            throw new InputException(
                    name + ": this is no workbook, so it has no sheets. Leave out TableOptions.withSheet");
        }
        if (magic.startsWith(NumPyArray.MAGIC)) {
            if (options.longColumns().isPresent()) {
                throw new InputException(
                        name + ": an array has no names, so it is no long table. Leave out TableOptions.withLong");
            }
            return NumPyArray.read(bytes, name, options.missingNumbers('.'));
        }
        return TableReader.read(Dialect.records(new TextSource(bytes, options.encoding()), name, options), options);
    }

    private Grid workbook(TextSource.Bytes bytes) throws IOException {
        Path copy = newFile();
        Path text = newFile();
        try (InputStream in = bytes.open();
                OutputStream out = Files.newOutputStream(copy)) {
            in.transferTo(out);
        }
        WorkbookArchive archive = new WorkbookArchive(name, copy, Unpacking.limit(Files.size(copy), MAX_BYTES));
        int width;
        try {
            width = new ExcelSheet(name, options).write(copy, archive.hasStyles(), text);
        } catch (ExcelSheet.Unreadable e) {
            width = new ExcelSheet(name, options).write(archive.inUsualForm(newFile()), archive.hasStyles(), text);
        }

        return TableReader.read(
                new Records(
                        new TextSource(() -> Files.newInputStream(text), StandardCharsets.UTF_8),
                        name,
                        ',',
                        options.skip(),
                        width),
                options.decimal() == null ? options.withDecimalMark('.') : options);
    }

    private Path newFile() throws IOException {
        Path file = Files.createTempFile("archimax", ".table");
        file.toFile().deleteOnExit();
        temporary.add(file);
        return file;
    }

    @Override
    public void close() throws IOException {
        for (Path file : temporary) {
            Files.deleteIfExists(file);
        }
    }
}
